package textgrid

import (
	"io"
	"math"
	"os"
	"strings"

	"github.com/demshep/demshep/core/internal/raster"
	"github.com/demshep/demshep/core/internal/text"
)

// A body is the rows of heights under an Esri or GRASS header.
type body struct {
	grid        *grid
	headerLines int
	delimiter   byte
	null        string   // the header's word or number for a void
	nullValue   float64  // what is stored for it
	header      spelling // of the header's numbers
}

// openHeaded places a grid by its header. Its cells wait until they are wanted.
func (g *grid) openHeaded(h header, first head) error {
	rows := first.lines[h.lines:]
	b := &body{grid: g, headerLines: h.lines, null: h.get("null").value, header: spelling{decimal: '.'}}
	columns, _, _ := parseCell(h.get("cols").value, '.')
	b.delimiter = delimiterOf(rows, columns)

	for _, e := range h.entries {
		b.header.read(e.value, e.line)
	}
	firstHeights := spelling{decimal: '.'}
	for _, line := range rows {
		for _, cell := range splitLine(line, b.delimiter).Cells {
			firstHeights.read(cell, line.Number)
		}
	}
	decimal, err := g.chooseDecimal(&b.header, &firstHeights, b.delimiter, math.Inf(1))
	if err != nil {
		return err
	}
	if err := g.describeByHeader(h, decimal); err != nil {
		return err
	}
	d := g.description
	if int64(d.Width)*int64(d.Height) > first.mostBytes {
		return g.fault(h.get("rows").line, "is in a header that gives %d x %d values, which a file of this size "+
			"cannot hold; the file is cut short, so fetch or make it again, or correct the header", d.Width, d.Height)
	}

	b.nullValue = math.NaN()
	if nodata, _, isNumber := text.ParseNumber(b.null, decimal); isNumber {
		b.nullValue = nodata
		g.band.Nodata = &nodata
	}
	if h.get("type").value == "double" || strings.EqualFold(os.Getenv("AAIGRID_DATATYPE"), "Float64") {
		g.cells.cellType = raster.Float64
	}
	g.parse = b.parse
	return nil
}

// describeByHeader sets the size, the place and the scale of the grid.
func (g *grid) describeByHeader(h header, decimal byte) error {
	r := headerReader{header: h, grid: g, decimal: decimal}
	r.checkRepeats()
	d := &g.description
	d.Width = r.count("cols")
	d.Height = r.count("rows")
	if h.has("north") {
		d.Driver = "GRASSASCIIGrid"
		d.GeoTransform = r.placeGRASS(d.Width, d.Height).GeoTransform()
	} else {
		d.Driver = "AAIGrid"
		d.GeoTransform = r.placeEsri(d.Height).GeoTransform()
	}
	if h.has("multiplier") {
		g.band.Scale = r.number("multiplier")
	}
	for _, e := range h.strange {
		g.warn(e.line, "gives %s, which is no part of a header that demshep knows, and is ignored", e.key)
	}
	return r.err
}

// delimiterOf returns the first delimiter that cuts an early line into a whole row of values, or else into several.
func delimiterOf(lines []text.Line, columns float64) byte {
	const linesTried = 5
	var several byte
	tried := 0
	for _, line := range lines {
		if isComment(line.Text) || strings.TrimSpace(line.Text) == "" {
			continue
		}
		for _, delimiter := range delimitersFor(line) {
			cells := splitLine(line, delimiter).Cells
			numbers, missing := countNumbers(cells)
			if columns > 1 && float64(len(cells)) == columns && numbers+missing == len(cells) {
				return delimiter
			}
			numbers, missing = countNumbers(withoutEmptyEnd(cells, 0))
			// A line such as "12,5" or ",5" is one number, in a file that has a value on each line.
			decimalComma := delimiter == ',' && len(cells) == 2
			if several == 0 && numbers+missing > 1 && !decimalComma {
				several = delimiter
			}
		}
		if tried++; tried >= linesTried && several != 0 {
			break
		}
	}
	if several == 0 {
		return ' '
	}
	return several
}

// delimitersFor lists the delimiters in the order in which to try them on a line. In "1, 2, 3" the comma comes before
// the space.
func delimitersFor(line text.Line) []byte {
	if strings.Contains(line.Text, ", ") {
		return []byte(strings.Replace(text.Delimiters, " ,", ", ", 1))
	}
	return []byte(text.Delimiters)
}

// parse fills the grid's cells. It reads the file again if the heights turn out to have another decimal mark.
func (b *body) parse() error {
	heights := spelling{decimal: '.'}
	if err := b.parseWith(&heights); err != nil {
		return err
	}
	decimal, err := b.grid.chooseDecimal(&heights, &b.header, b.delimiter, highestGround)
	if err != nil || heights.readRightly(decimal) {
		return err
	}
	return b.parseWith(&spelling{decimal: decimal})
}

func (b *body) parseWith(heights *spelling) error {
	b.grid.cells.reset()
	return b.grid.withLines(func(source *lineSource) error {
		shape := shape{width: b.grid.description.Width, height: b.grid.description.Height}
		for range b.headerLines {
			line, err := source.next()
			if err != nil {
				return err
			}
			shape.lastLine = line.Number
		}
		records := text.Records{Name: b.grid.name, Delimiter: b.delimiter, NextLine: source.next}
		var last ending
		for {
			row, err := records.Next()
			if err == io.EOF {
				break
			}
			if err == nil {
				err = b.addRow(row, heights, &shape, &last)
			}
			if err != nil {
				return err
			}
		}
		if err := shape.check(b.grid); err != nil {
			return err
		}
		if err := b.grid.checkEnding(&last, source.unended, heights.decimal); err != nil {
			return err
		}
		return b.grid.cells.finish()
	})
}

// addRow stores the values on one line, which may be a row of the grid, or more, or less.
func (b *body) addRow(row text.Record, heights *spelling, shape *shape, last *ending) error {
	cells := withoutEmptyEnd(row.Cells, shape.width)
	if len(cells) != shape.width {
		cells = withoutEmptyEnd(cells, 0)
	}
	// Between delimiters, a whole row of empty cells is a row of voids.
	voidRow := len(cells) == shape.width && shape.width > 1 && isBlank(cells) && !shape.full()
	if !voidRow && skipped(row) {
		return nil
	}
	index := shape.values
	if err := shape.add(b.grid, row.Number, len(cells)); err != nil {
		return err
	}
	for i, cell := range cells {
		value := b.nullValue
		if cell != b.null {
			var ok bool
			if value, ok = heights.read(cell, row.Number); !ok {
				return b.grid.fault(row.Number, "has %s among its heights; correct it, or put NA for a void",
					text.Excerpt(cell))
			}
		}
		if len(cells)-i <= endingCells {
			last.add(cell)
		}
		if err := b.grid.cells.put(index+i, value); err != nil {
			return err
		}
	}
	return nil
}
