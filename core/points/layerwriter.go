package points

import (
	"fmt"
	"slices"
	"strconv"

	"github.com/demshep/demshep/core/internal/table"
	"github.com/demshep/demshep/internal/vector"
)

// startLayer creates the vector file. Features are copied where they can be, which keeps their ids and types.
func (d *destination) startLayer(s schema) (Writer, error) {
	isSheet := d.format.IsSheet()
	plan := LayerPlan{CRS: d.crs, Points: !isSheet}
	var writer Writer = d.layer
	taken := s.columns
	if s.features != nil && (isSheet || s.coordinates == nil || s.hasGeometry) {
		plan.Copy = s.features
	} else {
		plan.Columns = fieldNames(s.columns)
		plan.Numeric, plan.Integer = s.numeric, s.integer
		taken = plan.Columns
		if s.coordinates != nil && !s.coordinates.IsWKT() {
			writer = cellWriter{Writer: writer, coordinates: *s.coordinates}
		}
	}
	if isSheet && s.coordinates == nil {
		plan.Added = []string{freeName("x", taken, 0), freeName("y", taken, 0)}
		writer = sheetWriter{Writer: writer}
	}
	if s.draped {
		plan.Geometry = vector.LineString.WithZ()
	} else {
		plan.Added = slices.Concat(plan.Added, ColumnNames(d.products, taken, d.format.LongestName()))
	}
	d.layer.KeepFormulas = d.job.KeepFormulas
	return writer, d.layer.Create(plan)
}

// fieldNames gives each column a name, and no name twice, as formats with fields need.
func fieldNames(columns []string) []string {
	var names []string
	for i, name := range columns {
		if name == "" {
			name = fmt.Sprint("column_", i+1)
		}
		names = append(names, freeName(name, names, 0))
	}
	return names
}

// A cellWriter spells coordinates as plain numbers, however their cells had them.
type cellWriter struct {
	Writer
	coordinates table.Pair
}

func (w cellWriter) Write(row Row, added []float64) error {
	plain := func(value float64) string {
		if row.Shape != Point {
			return ""
		}
		return strconv.FormatFloat(value, 'f', -1, 64)
	}
	row.Cells[w.coordinates.X] = plain(row.X)
	row.Cells[w.coordinates.Y] = plain(row.Y)
	return w.Writer.Write(row, added)
}

// A sheetWriter puts a feature's coordinates before the added values, since a spreadsheet has no geometry.
type sheetWriter struct{ Writer }

func (w sheetWriter) Write(row Row, added []float64) error {
	return w.Writer.Write(row, append([]float64{row.X, row.Y}, added...))
}
