package table

import (
	"fmt"
	"io"
	"math"
	"slices"
	"strings"

	"github.com/demshep/demshep/core/internal/job"
	"github.com/demshep/demshep/core/internal/text"
	"github.com/demshep/demshep/internal/vector/rowwise"
)

var shapeNames = map[rowwise.Shape]string{
	rowwise.NoShape:    "a table",
	rowwise.Point:      "points",
	rowwise.OtherShape: "lines or polygons",
	rowwise.AnyShape:   "any geometry",
}

// chooseLayer returns the layer that was named, or else the only one that suits.
func (o opening) chooseLayer(layers []rowwise.Layer) (int, error) {
	var list strings.Builder
	for _, layer := range layers {
		fmt.Fprintf(&list, "\n  %s (%s)", layer.Name, shapeNames[layer.Shape])
	}
	switch {
	case len(layers) == 0:
		return 0, job.Errorf(job.CodeInput, "%s holds no vector layer; give a file of points", o.Name)
	case o.Layer != "":
		named := slices.IndexFunc(layers, func(layer rowwise.Layer) bool { return layer.Name == o.Layer })
		if named < 0 {
			return 0, job.Errorf(job.CodeInput, "%s has no layer %q; choose one with --layer from:%s",
				o.Name, o.Layer, list.String())
		}
		return named, nil
	case len(layers) == 1:
		return 0, nil
	}
	preferences := [][]rowwise.Shape{{rowwise.Point, rowwise.AnyShape}, {rowwise.NoShape}}
	if o.Lines {
		preferences = slices.Insert(preferences, 0, []rowwise.Shape{rowwise.OtherShape, rowwise.AnyShape})
	}
	for _, shapes := range preferences {
		var candidates []int
		for i, layer := range layers {
			if slices.Contains(shapes, layer.Shape) && layer.Features != 0 {
				candidates = append(candidates, i)
			}
		}
		if len(candidates) == 1 {
			return candidates[0], nil
		}
		if len(candidates) > 1 {
			break
		}
	}
	return 0, job.Errorf(job.CodeInput, "%s has %d layers; choose one with --layer from:%s",
		o.Name, len(layers), list.String())
}

func (o opening) layerTable(vector rowwise.Vector) (*Table, error) {
	if o.Encoding != "" {
		return nil, job.Errorf(job.CodeUsage, "--encoding is for delimited text, and GDAL decodes %s itself; leave "+
			"it out (a shapefile's encoding goes in its .cpg file)", o.Name)
	}
	layers := vector.Layers()
	chosen, err := o.chooseLayer(layers)
	if err != nil {
		return nil, err
	}
	vector.Select(chosen)
	features := &featureReader{name: o.Name, vector: vector, total: layers[chosen].Features}
	t := &Table{
		Name:    o.Name,
		Files:   append(vector.Files(), o.Name),
		Style:   Style{Delimiter: ',', Decimal: '.'},
		Vector:  vector,
		Layer:   layers[chosen],
		IsLayer: true,
		unit:    "feature",
		next:    features.next,
		done:    features.done,
		close:   func() { _ = vector.Close() }, // it was only read
	}
	// GeoPackage must name a CRS, and has two for saying that there is none.
	if strings.Contains(strings.ToLower(t.Layer.CRS), `["undefined `) {
		t.Layer.CRS = ""
	}
	if t.Layer.Shape == rowwise.NoShape || len(o.wanted) > 0 {
		return t, o.adoptFields(t)
	}
	t.Columns = t.Layer.Columns
	return t, nil
}

// A featureReader counts the features of a layer as it reads them.
type featureReader struct {
	name        string
	vector      rowwise.Vector
	read, total int // total is -1 if it is unknown
}

func (r *featureReader) next() (Row, error) {
	row, err := r.vector.Next()
	if err == io.EOF {
		return row, err
	}
	if err != nil {
		return row, job.Errorf(job.CodeIO, "%s cannot be read after feature %d (%w); it is cut short or damaged, "+
			"so fetch or make it again", r.name, r.read, err)
	}
	r.read++
	if row.Shape != rowwise.Point {
		row.X = math.NaN()
		row.Y = math.NaN()
		row.Z = math.NaN()
	}
	return row, nil
}

func (r *featureReader) done() float64 {
	if r.total <= 0 {
		return 0
	}
	return float64(r.read) / float64(r.total)
}

// adoptFields finds the coordinates among a layer's fields. A spreadsheet's real header may be one of its rows.
func (o opening) adoptFields(t *Table) error {
	head, err := readHead(t.next, Size)
	if err != nil {
		return err
	}
	t.unit = "row"
	t.Layer.CRS = ""
	head = slices.Insert(head, 0, Row{Cells: t.Layer.Columns})
	found := o.findLayout(head)
	if found.merit == 0 {
		return o.noCoordinates(t, 1, strings.Join(t.Layer.Columns, ","))
	}
	t.IsLayer = found.start == 1
	return o.adopt(t, found, text.Replay(head[found.start:], t.next))
}
