package pointfile

import (
	"io"
	"math"
	"slices"

	"github.com/demshep/demshep/core/internal/geometry"
	"github.com/demshep/demshep/core/internal/job"
	"github.com/demshep/demshep/core/internal/table"
	"github.com/demshep/demshep/core/internal/text"
	"github.com/demshep/demshep/internal/vector/rowwise"
)

const (
	// sampledRows at the start of a table show which of its columns hold numbers, and how those are written.
	sampledRows = 200
	// rowsBetweenChecks take a few hundredths of a second.
	rowsBetweenChecks = 1 << 16
)

// readTable reads a table whose cells hold the coordinates. sheet is empty for delimited text.
func (r *reader) readTable(name, sheet string) error {
	t, err := table.Open(r.ctx, r.host, table.Request{
		Name:       name,
		Stdin:      r.Stdin,
		Columns:    r.Columns,
		Layer:      sheet,
		Encoding:   r.Encoding,
		Geographic: r.Geographic,
		Heights:    true,
		Monitor:    r.monitor,
	})
	if err != nil {
		return err
	}
	defer t.Close()
	if t.Coordinates == nil {
		return job.Errorf(job.CodeUsage, "%s is a vector file, and this program lends demshep no features with "+
			"heights; use CSV", name)
	}
	r.Files = append(r.Files, t.Files...)
	r.usedColumns = true
	head, err := readHead(t)
	if err != nil {
		return err
	}
	c := &collector{Layer: Layer{Name: t.Name, Degrees: t.Coordinates.Degrees}}
	if len(head) == 0 {
		return r.finish(c)
	}
	c.source, err = r.chooseColumn(offerOf(t, head))
	if err != nil {
		return err
	}
	if err := r.readRows(c, t, head); err != nil {
		return err
	}
	if t.Remarks > 0 {
		job.Note(r.monitor, "%d comment lines of %s, which start with #, are left out", t.Remarks, t.Name)
	}
	return r.finish(c)
}

func readHead(t *table.Table) (head []table.Row, err error) {
	for len(head) < sampledRows {
		row, err := t.Next()
		if err == io.EOF {
			break
		}
		if err != nil {
			return nil, err
		}
		head = append(head, row)
	}
	return head, nil
}

// offerOf lists where a table's heights may be.
func offerOf(t *table.Table, head []table.Row) offer {
	o := offer{name: t.Name, mayHaveZ: t.Coordinates.IsWKT(), numbered: true}
	for index, name := range t.Columns {
		if index == t.Coordinates.X || index == t.Coordinates.Y {
			continue
		}
		holdsNumber := func(row table.Row) bool {
			_, _, isNumber := text.ParseNumber(row.Cells[index], t.Style.Decimal)
			return isNumber
		}
		o.columns = append(o.columns, column{index: index, name: name, numeric: slices.ContainsFunc(head, holdsNumber)})
	}
	return o
}

// chooseColumn takes the column that the request names for tables, or else chooses as for any layer.
func (r *reader) chooseColumn(o offer) (source, error) {
	if r.HeightColumn == "" {
		return r.chooseSource(o)
	}
	named, found := o.find(r.HeightColumn)
	if !found {
		return named, job.Errorf(job.CodeInput, "%s has no column %q besides its coordinates; end --columns with one "+
			"of: %s", o.name, r.HeightColumn, listed(o.choices()))
	}
	return named, nil
}

// readRows adds the rows of the head, and then all others.
func (r *reader) readRows(c *collector, t *table.Table, head []table.Row) error {
	next := text.Replay(head, t.Next)
	for count := 1; ; count++ {
		row, err := next()
		if err == io.EOF {
			return nil
		}
		if err != nil {
			return err
		}
		if err := c.addRow(t, row); err != nil {
			return err
		}
		t.Release(row)
		if count%rowsBetweenChecks == 0 {
			if err := r.goOn(c, t.Done()); err != nil {
				return err
			}
		}
	}
}

func (c *collector) addRow(t *table.Table, row table.Row) error {
	height := math.NaN()
	if c.source.column != inGeometry {
		var isHeight bool
		cell := row.Cells[c.source.column]
		height, isHeight = parseHeight(cell, t.Style.Decimal)
		if !isHeight {
			return job.Errorf(job.CodeInput, "%s has %s in the column %q, which is not a height; correct or empty "+
				"it, or choose another --z-field", t.Where(row), text.Excerpt(cell), c.source.name)
		}
	}
	c.shapes.Reset()
	switch {
	case row.Shape == rowwise.NoShape:
	case t.Coordinates.IsWKT():
		if err := t.AddShapes(&c.shapes, row); err != nil {
			return job.Errorf(job.CodeInput, "%s cannot be used (%v); mend or remove it", t.Where(row), err)
		}
	default:
		c.shapes.Points = append(c.shapes.Points, geometry.Point{X: row.X, Y: row.Y, Z: math.NaN()})
	}
	return c.addShapes(height)
}
