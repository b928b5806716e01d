package textgrid

import (
	"cmp"
	"io"
	"math"
	"slices"
	"strings"

	"github.com/demshep/demshep/core/internal/crs"
	"github.com/demshep/demshep/core/internal/raster"
	"github.com/demshep/demshep/core/internal/text"
)

// columns say where a table holds its points.
type columns struct {
	x, y, z   int
	delimiter byte
	firstLine int      // of the points
	header    []string // or nil
	width     int
	degrees   bool
}

var heightNames = []string{"z", "elevation", "elev", "height", "h", "altitude", "alt", "hoehe", "höhe", "cota", "altura", "altitud", "dem", "dtm", "dsm", "value", "band1", "depth"}

// openXYZ reads a table of points, if the first lines are one.
func (g *grid) openXYZ(head []text.Line) (found bool, err error) {
	var best columns
	var bestRows []text.Record
	most := 0
	for _, delimiter := range []byte(text.Delimiters) {
		rows := split(head, delimiter)
		c, points := findColumns(rows)
		// Between equals, a space is the least likely delimiter: "1, 2, 3" has one too.
		if points > most || points > 0 && points == most && best.delimiter == ' ' && strings.Contains(head[len(head)-1].Text, ", ") {
			best, bestRows, most, best.delimiter = c, rows, points, delimiter
		}
	}
	if most < 2 {
		return false, nil
	}
	if err := cmp.Or(g.nameColumns(&best), g.chooseDecimal(bestRows, best.delimiter)); err != nil {
		return true, err
	}
	var p points
	defer p.spool.close()
	if err := g.withLines(func(lines *text.Lines) error { return g.readPoints(lines, best, &p) }); err != nil {
		return true, err
	}
	g.description.Driver, g.load = "XYZ", func() error { return nil }
	if err := g.arrange(&p); err != nil {
		return true, err
	}
	if b := raster.BoundsOf(g.description.Grid); best.degrees && max(-b.West, b.East) <= 361 && max(-b.South, b.North) <= 91 {
		g.description.CRS = crs.Degrees
	}
	return true, nil
}

// findColumns finds the first row of points and the header above it, and counts the rows of that kind.
func findColumns(rows []text.Record) (c columns, points int) {
	for i, row := range rows {
		numbers, missing := countNumbers(row)
		if numbers < 2 || numbers+missing < 3 || skipped(row) {
			continue
		}
		points++
		if points > 1 {
			continue
		}
		c.firstLine, c.width = row.Number, numbers
		for _, above := range slices.Backward(rows[:i]) {
			cells := above.Cells
			count, _ := countNumbers(above)
			if len(cells) == len(row.Cells) && count == len(cells)-1 && c.header == nil && !skipped(above) {
				c.firstLine = above.Number // a point with a faulty cell, which is refused when it is read
				continue
			}
			if len(cells) > len(row.Cells) && strings.TrimSpace(cells[0]) == "#" {
				cells = cells[1:] // "# x y z", as numpy and GMT write it
			}
			if len(cells) >= 3 && slices.ContainsFunc(cells, func(cell string) bool { return text.Tidy(cell) != "" }) && c.header == nil {
				c.header = cells
			}
		}
	}
	return c, points
}

// countNumbers counts the cells that hold a number, and those that say that it is missing.
func countNumbers(row text.Record) (numbers, missing int) {
	for _, cell := range row.Cells {
		value, ok := (&grid{decimal: '.'}).number(cell)
		switch {
		case ok && math.IsNaN(value):
			missing++
		case ok:
			numbers++
		}
	}
	return numbers, missing
}

// nameColumns goes by the header. Without one that names x and y, the first three columns are x, y and z.
func (g *grid) nameColumns(c *columns) error {
	names := make([]string, len(c.header))
	for i, name := range c.header {
		names[i] = text.Essence(name)
	}
	among := func(wanted []string) int {
		return slices.IndexFunc(names, func(name string) bool { return slices.Contains(wanted, name) })
	}
	for _, family := range text.Families {
		c.x, c.y, c.degrees = among(family.X), among(family.Y), family.Degrees
		if c.x < 0 || c.y < 0 {
			continue
		}
		var others []int
		for i, name := range names {
			if i != c.x && i != c.y && name != "" {
				others = append(others, i)
			}
		}
		for _, name := range heightNames {
			if i := slices.Index(names, name); i >= 0 {
				others = []int{i}
				break
			}
		}
		if len(others) != 1 {
			return g.fault(c.firstLine-1, "names the columns %s, and it is not clear which holds the heights; name that one z", text.Excerpt(strings.Join(c.header, ",")))
		}
		c.z = others[0]
		return nil
	}
	c.x, c.y, c.z, c.degrees = 0, 1, 2, false
	if c.width > 3 || len(c.header) == c.width {
		g.messages.Warn("%s has no header that names x and y, so its first three columns are taken for x, y and z", g.name)
	}
	return nil
}

func (g *grid) readPoints(lines *text.Lines, c columns, p *points) error {
	records := text.Records{Name: g.name, Delimiter: c.delimiter, NextLine: lines.Next}
	width := 0
	for {
		row, err := records.Next()
		if err == io.EOF {
			return nil
		} else if err != nil {
			return err
		}
		if row.Number < c.firstLine || skipped(row) || slices.Equal(row.Cells, c.header) {
			continue
		}
		for len(row.Cells) > 0 && row.Cells[len(row.Cells)-1] == "" {
			row.Cells = row.Cells[:len(row.Cells)-1]
		}
		width = cmp.Or(width, max(len(row.Cells), len(c.header), 3))
		if c.delimiter == ' ' && len(row.Cells) <= max(c.x, c.y, c.z) || len(row.Cells) > width {
			return g.fault(row.Number, "has %d cells where the table has %d columns; correct it, and put NA for a void", len(row.Cells), width)
		}
		var point [3]float64
		for k, column := range [...]int{c.x, c.y, c.z} {
			cell, ok := "", false
			if column < len(row.Cells) {
				cell = row.Cells[column]
			}
			point[k], ok = g.number(cell)
			if !ok || k < 2 && !raster.Finite(point[k]) {
				return g.fault(row.Number, "has %s for %c, which is not a number; correct it, or remove the line", text.Excerpt(cell), "xyz"[k])
			}
		}
		if err := p.add(point[0], point[1], point[2], row.Number); err != nil {
			return err
		}
		if len(p.xs)+len(p.ys) > mostCoordinates {
			return g.notAGrid(row.Number)
		}
	}
}
