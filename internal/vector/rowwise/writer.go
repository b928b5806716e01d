package rowwise

import (
	"cmp"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/demshep/demshep/internal/vector"
)

// A writer gathers rows into batches. A batch's columns are those for the cells, and then those for the added values.
type writer struct {
	file      vector.Writer
	plan      LayerPlan
	cellTypes []vector.FieldType // for the leading cells of a row, which are written and not copied
	batch     vector.Batch
	bytes     int   // of the batch's geometry
	err       error // the first failure, after which nothing is written
}

// Create starts a file of one layer. The plan's Copy, if it has one, must come from [Open] on the same host.
func Create(host vector.Host, path string, plan LayerPlan) (Writer, error) {
	layer := vector.Plan{
		Driver:   plan.Driver,
		Name:     plan.Name,
		Options:  slices.Clone(plan.Options),
		Geometry: vector.NoGeometry,
		CRS:      plan.CRS,
	}
	source, _ := plan.Copy.(*reader)
	switch {
	case plan.Geometry != 0:
		layer.Geometry = plan.Geometry
	case plan.Points && source != nil:
		layer.Geometry = source.layer.Geometry
	case plan.Points:
		layer.Geometry = vector.Point
	}
	if source == nil {
		layer.Fields = cellFields(plan)
	} else if err := planCopy(host, &layer, source); err != nil {
		return nil, err
	}
	w := &writer{plan: plan, cellTypes: layer.WrittenTypes()}
	for _, name := range plan.Added {
		layer.Fields = append(layer.Fields, vector.Field{Name: name, Type: vector.Real})
	}
	var err error
	w.file, err = vector.Create(host, path, layer)
	if err != nil {
		return nil, err
	}
	if source != nil {
		source.copier = w
	}
	w.startBatch()
	return w, nil
}

func cellFields(plan LayerPlan) []vector.Field {
	var fields []vector.Field
	for i, name := range plan.Columns {
		field := vector.Field{Name: name, Type: vector.String}
		if slices.Contains(plan.Numeric, i) {
			field.Type = vector.Real
		}
		if slices.Contains(plan.Integer, i) {
			field.Type = vector.Integer64
		}
		if slices.Contains(plan.Flags, i) {
			field.Type = vector.Integer
		}
		fields = append(fields, field)
	}
	return fields
}

// planCopy gives a layer the source's fields. The source's ids stay ids where the format can name a column for them,
// and elsewhere become the first field.
func planCopy(host vector.Host, layer *vector.Plan, source *reader) (err error) {
	layer.Copy = source.file
	if showsIDs(source.layer) {
		layer.KeepIDs, err = vector.TakesOption(host, layer.Driver, vector.IDOption)
		if layer.KeepIDs {
			layer.Options = append(layer.Options, vector.IDOption+"="+source.layer.IDColumn)
		} else {
			layer.Fields = append(layer.Fields, vector.Field{Name: source.layer.IDColumn, Type: vector.Integer64})
		}
	}
	for i, original := range source.layer.Fields {
		field := vector.Field{Name: original.Name, Original: i + 1}
		// GDAL's KML writer drops dates without a word.
		isDate := slices.Contains([]vector.FieldType{vector.Date, vector.Time, vector.DateTime}, original.Type)
		if isDate && layer.Driver == "LIBKML" {
			field.Type = vector.String
		}
		layer.Fields = append(layer.Fields, field)
	}
	return err
}

func (w *writer) startBatch() {
	w.bytes = 0
	w.batch = vector.Batch{Columns: make([]vector.Column, len(w.cellTypes)+len(w.plan.Added))}
}

func (w *writer) Write(row Row, added []float64) error {
	w.batch.IDs = append(w.batch.IDs, int64(row.Number))
	geometry := w.geometry(row)
	w.batch.Geometries = append(w.batch.Geometries, geometry)
	w.bytes += len(geometry)
	for k, kind := range w.cellTypes {
		addCell(&w.batch.Columns[k], kind, row.Cells[k])
	}
	for k, value := range added {
		w.batch.Columns[len(w.cellTypes)+k].AddReal(value, math.IsNaN(value))
	}
	if w.batch.Len() == vector.BatchSize || w.bytes >= vector.BatchBytes {
		w.flush()
	}
	return w.err
}

// geometry returns nothing for a feature that has none, or that keeps its original's.
func (w *writer) geometry(row Row) []byte {
	switch {
	case w.plan.Geometry != 0:
		return row.Geometry
	case w.plan.Copy == nil && w.plan.Points && row.Shape == Point:
		return pointWKB(row.X, row.Y)
	}
	return nil
}

// addCell leaves a field of numbers null if the cell holds no number.
func addCell(column *vector.Column, kind vector.FieldType, cell string) {
	switch kind {
	case vector.Integer, vector.Integer64:
		value, err := strconv.ParseInt(strings.TrimSpace(cell), 10, 64)
		column.AddInteger(value, err != nil)
	case vector.Real:
		value, err := strconv.ParseFloat(strings.TrimSpace(cell), 64)
		column.AddReal(value, err != nil)
	default:
		column.AddText(cell, cell == "")
	}
}

func (w *writer) flush() {
	if w.err == nil && w.batch.Len() > 0 {
		w.err = w.file.Write(w.batch)
	}
	w.startBatch()
}

func (w *writer) Close() error {
	w.flush()
	return cmp.Or(w.err, w.file.Close())
}
