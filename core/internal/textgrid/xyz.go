package textgrid

import (
	"io"
	"math"
	"slices"
	"strings"

	"github.com/demshep/demshep/core/internal/crs"
	"github.com/demshep/demshep/core/internal/raster"
	"github.com/demshep/demshep/core/internal/text"
)

// A tableReader is one pass through an XYZ table.
type tableReader struct {
	table
	grid                 *grid
	coordinates, heights spelling
	points               points
	last                 ending // of the cells that end the rows
}

// openTable reads all of a table, since only its points tell where the grid lies.
func (g *grid) openTable(t table, head []text.Line) error {
	if err := g.findColumns(&t, head); err != nil {
		return err
	}
	r := &tableReader{table: t, grid: g, coordinates: spelling{decimal: '.'}, heights: spelling{decimal: '.'}}
	defer r.points.close()
	if err := r.readWithRightMarks(); err != nil {
		return err
	}
	if err := g.arrange(&r.points); err != nil {
		return err
	}
	g.description.Driver = "XYZ"
	g.band.Unit = t.unit
	// A grid reaches half a cell beyond its points.
	const mostLongitude, mostLatitude = 361, 91
	b := raster.BoundsOf(g.description.Grid)
	if t.degrees && max(-b.West, b.East) <= mostLongitude && max(-b.South, b.North) <= mostLatitude {
		g.description.CRS = crs.Degrees
	}
	return nil
}

// readWithRightMarks reads the file again if its numbers turn out to have another decimal mark than the point.
func (r *tableReader) readWithRightMarks() error {
	if err := r.grid.withLines(r.readPoints); err != nil {
		return err
	}
	forCoordinates, err := r.grid.chooseDecimal(&r.coordinates, &r.heights, r.delimiter, math.Inf(1))
	if err != nil {
		return err
	}
	forHeights, err := r.grid.chooseDecimal(&r.heights, &r.coordinates, r.delimiter, highestGround)
	if err != nil || r.coordinates.readRightly(forCoordinates) && r.heights.readRightly(forHeights) {
		return err
	}
	r.coordinates = spelling{decimal: forCoordinates}
	r.heights = spelling{decimal: forHeights}
	r.points.close()
	r.points = points{}
	return r.grid.withLines(r.readPoints)
}

func (r *tableReader) readPoints(source *lineSource) error {
	// The lines above the points are passed over whole, since a title may leave a quote open.
	nextLine := func() (text.Line, error) {
		for {
			line, err := source.next()
			if err != nil || line.Number >= r.firstLine {
				return line, err
			}
		}
	}
	records := text.Records{Name: r.grid.name, Delimiter: r.delimiter, NextLine: nextLine}
	for {
		row, err := records.Next()
		if err == io.EOF {
			return r.grid.checkEnding(&r.last, source.unended, r.heights.decimal)
		}
		if err != nil {
			return err
		}
		if skipped(row) {
			continue
		}
		if source.unended != 0 && len(row.Cells) <= max(r.x, r.y, r.z) && !r.holdsNoPoint(row) {
			return r.grid.fault(row.Number, "breaks off after %d of its %d cells; the file is cut short, so fetch or "+
				"make it again", len(row.Cells), r.width)
		}
		if err := r.addPoint(row); err != nil && !r.holdsNoPoint(row) {
			return err
		}
	}
}

// holdsNoPoint tells a rule, or a line from above the points, as files that were joined have in their middle.
func (r *tableReader) holdsNoPoint(row text.Record) bool {
	for _, above := range r.rows {
		if above.Number < r.firstLine && slices.Equal(above.Cells, row.Cells) {
			return true
		}
	}
	return strings.Trim(strings.Join(row.Cells, ""), "-=_+` ") == ""
}

func (r *tableReader) addPoint(row text.Record) error {
	cells := withoutEmptyEnd(row.Cells, 0)
	if !r.fits(row, len(cells)) {
		return r.grid.fault(row.Number,
			"has %d cells where the table has %d columns; correct it, and put NA for a void", len(cells), r.width)
	}
	notANumber := func(column int, axis string) error {
		return r.grid.fault(row.Number, "has %s for %s, which is not a number; correct it, or remove the line",
			text.Excerpt(cellAt(cells, column)), axis)
	}
	x, _ := r.coordinates.read(cellAt(cells, r.x), row.Number)
	if !raster.Finite(x) {
		return notANumber(r.x, "x")
	}
	y, _ := r.coordinates.read(cellAt(cells, r.y), row.Number)
	if !raster.Finite(y) {
		return notANumber(r.y, "y")
	}
	z, ok := r.heights.read(cellAt(cells, r.z), row.Number)
	if !ok {
		return notANumber(r.z, "z")
	}
	r.last.add(row.Cells[len(row.Cells)-1])
	if err := r.points.add(point{x: x, y: y, z: z, line: row.Number}); err != nil {
		return err
	}
	if r.points.tooScattered() {
		return r.grid.notAGrid(row.Number)
	}
	return nil
}

// fits tells whether the cells of a row are surely in their columns. filled counts them without any empty ones at the
// end. Spaces and commas also occur inside numbers, where they make more cells.
func (t *table) fits(row text.Record, filled int) bool {
	switch {
	case filled > t.width:
		// A further column may be empty in the first rows, and then they have its delimiter too.
		first := t.rows[slices.IndexFunc(t.rows, looksLikePoint)]
		return t.delimiter != ' ' && len(row.Cells) <= len(first.Cells)
	case t.delimiter == ' ' && filled <= max(t.x, t.y, t.z):
		return false // Between spaces an empty cell cannot be seen, so the others would move into its column.
	case t.headerLine == 0 && t.splitsNumbers():
		return filled < 3 || len(row.Cells) >= t.width
	}
	return true
}
