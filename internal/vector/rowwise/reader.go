package rowwise

import (
	"io"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/demshep/demshep/internal/vector"
)

// A reader hands out the features of one batch after another.
type reader struct {
	file        vector.File
	description vector.Description
	layer       vector.Layer // the selected one

	batch vector.Batch
	next  int   // the index in the batch of the next row
	err   error // what follows the batch, if that is not another batch

	count    int     // of the rows so far
	released int     // the number of the last feature that the caller has done with
	copier   *writer // nil, or the writer whose waiting rows are copies of kept features
}

// Open opens a vector file.
func Open(host vector.Host, name string) (Vector, error) {
	file, err := host.OpenFeatures(name)
	if err != nil {
		return nil, err
	}
	return &reader{file: file, description: file.Describe()}, nil
}

func (r *reader) Files() []string { return slices.Clone(r.description.Files) }

func (r *reader) Layers() []Layer {
	var layers []Layer
	for _, layer := range r.description.Layers {
		var columns []string
		if showsIDs(layer) {
			columns = append(columns, layer.IDColumn)
		}
		for _, field := range layer.Fields {
			columns = append(columns, field.Name)
		}
		layers = append(layers, Layer{
			Name:     layer.Name,
			Columns:  columns,
			Shape:    shapeOfLayer(layer.Geometry),
			HasZ:     layer.Geometry.HasZ(),
			CRS:      layer.CRS,
			Features: layer.Features,
		})
	}
	return layers
}

// showsIDs tells whether a layer has a column of feature ids that is not among its fields too.
func showsIDs(layer vector.Layer) bool {
	isIDColumn := func(field vector.Field) bool { return field.Name == layer.IDColumn }
	return layer.IDColumn != "" && !slices.ContainsFunc(layer.Fields, isIDColumn)
}

func (r *reader) Select(layer int) {
	r.layer = r.description.Layers[layer]
	selection := vector.Selection{Layer: layer, Keep: true}
	for i := range r.layer.Fields {
		selection.Fields = append(selection.Fields, i)
	}
	r.err = r.file.Select(selection)
}

func (r *reader) Next() (Row, error) {
	for r.next == r.batch.Len() {
		if r.err != nil {
			return Row{}, r.err
		}
		r.next = 0
		r.batch, r.err = r.readBatch()
	}
	r.count++
	row := Row{Number: r.count, Cells: make([]string, 0, len(r.layer.Fields)+1)}
	if showsIDs(r.layer) {
		row.Cells = append(row.Cells, strconv.FormatInt(r.batch.IDs[r.next], 10))
	}
	for k, field := range r.layer.Fields {
		row.Cells = append(row.Cells, cell(field, &r.batch.Columns[k], r.next))
	}
	row.setGeometry(r.batch.Geometries[r.next])
	r.next++
	return row, nil
}

func (r *reader) readBatch() (vector.Batch, error) {
	// Copies are written before their originals go. The writer keeps any error for its own caller.
	if r.copier != nil {
		r.copier.flush()
	}
	if err := r.file.Release(int64(r.released)); err != nil {
		return vector.Batch{}, err
	}
	batch, err := r.file.Read(r.nextCount())
	if err == nil && batch.Len() == 0 {
		err = io.EOF
	}
	return batch, err
}

// nextCount returns how many features to read at once. Lines may be long, so it goes by the size of the last ones.
func (r *reader) nextCount() int {
	const firstLines, mostLines = 64, 1024
	if r.layer.Geometry.Flat() != vector.LineString {
		return vector.BatchSize
	}
	bytes := 1
	for _, geometry := range r.batch.Geometries {
		bytes += len(geometry)
	}
	return min(max(r.batch.Len()*vector.BatchBytes/bytes, firstLines), mostLines)
}

func (r *reader) Release(number int) { r.released = max(r.released, min(number, r.count)) }

func (r *reader) Close() error { return r.file.Close() }

// cell differs from GDAL's own text in keeping every digit of a number, and in writing dates as ISO 8601 does.
func cell(field vector.Field, column *vector.Column, i int) string {
	switch {
	case column.Null[i]:
		return ""
	case field.Type.IsInteger():
		return strconv.FormatInt(column.Integers[i], 10)
	case field.Type == vector.Real:
		return realText(column.Reals[i], field.Single)
	case field.Type == vector.Date, field.Type == vector.DateTime:
		return strings.ReplaceAll(column.Texts[i], "/", "-")
	}
	return column.Texts[i]
}

// A number outside this range is written with an exponent, since it would be mostly zeros.
const (
	smallestPlain = 1e-6
	largestPlain  = 1e20
)

func realText(value float64, single bool) string {
	bits := 64
	if single {
		bits = 32
	}
	format := byte('f')
	if size := math.Abs(value); size < smallestPlain || size > largestPlain {
		format = 'g'
	}
	return strconv.FormatFloat(value, format, -1, bits)
}
