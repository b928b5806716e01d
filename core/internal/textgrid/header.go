package textgrid

import (
	"cmp"
	"io"
	"math"
	"os"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"sync"

	"github.com/demshep/demshep/core/internal/raster"
	"github.com/demshep/demshep/core/internal/text"
)

// An entry is a line of an Esri or GRASS header.
type entry struct {
	value string
	line  int
}

var headerLine = regexp.MustCompile(`(?i)^"?(ncols|nrows|[xy]ll(?:corner|center|centre)|cellsize|dx|dy|nodata_?value|nodata|` +
	`north|south|east|west|rows|cols|null|type|multiplier|proj|zone)\b"?,?[":=;|\s]*(.+?)[";,|\s]*$`)

// synonyms give the keys of both kinds of header one spelling.
var synonyms = strings.NewReplacer("ncols", "cols", "nrows", "rows", "centre", "center", "nodata_value", "null", "nodatavalue", "null", "nodata", "null")

// openHeaded reads the header of an Esri or GRASS grid. Its cells wait until they are wanted.
func (g *grid) openHeaded(head []text.Line) (found bool, err error) {
	header, start := map[string]entry{}, 0
	for i, line := range head {
		if part := headerLine.FindStringSubmatch(text.Tidy(line.Text)); part != nil {
			header[synonyms.Replace(strings.ToLower(part[1]))], start = entry{part[2], line.Number}, i+1
		} else if len(header) > 0 && strings.Trim(text.Tidy(line.Text), text.Delimiters) != "" && !strings.HasPrefix(line.Text, "#") {
			break
		}
	}
	if header["cols"].line == 0 || header["rows"].line == 0 {
		return false, nil
	}

	delimiter := delimiterOf(head[start:])
	rows := split(head[start:], delimiter)
	for _, e := range header {
		rows = append(rows, text.Record{Number: e.line, Cells: []string{e.value}})
	}
	if err := cmp.Or(g.chooseDecimal(rows, delimiter), g.place(header)); err != nil {
		return true, err
	}
	null := header["null"].value
	if nodata, _, ok := text.ParseNumber(null, g.decimal); ok {
		g.description.Bands[0].Nodata = &nodata
	}
	if header["type"].value == "double" || strings.EqualFold(os.Getenv("AAIGRID_DATATYPE"), "Float64") {
		g.description.Bands[0].Type = raster.Float64
	}
	g.load = sync.OnceValue(func() error {
		return g.withLines(func(lines *text.Lines) error {
			for range start {
				if _, err := lines.Next(); err != nil {
					return err
				}
			}
			return g.readCells(&text.Records{Name: g.name, Delimiter: delimiter, NextLine: lines.Next}, null, head[start-1].Number)
		})
	})
	return true, nil
}

// delimiterOf returns the first that cuts the first row into several numbers.
func delimiterOf(lines []text.Line) byte {
	for _, delimiter := range []byte(text.Delimiters) {
		rows := slices.DeleteFunc(split(lines[:min(len(lines), 5)], delimiter), skipped)
		if len(rows) == 0 {
			continue
		}
		numbers := 0
		for _, cell := range rows[0].Cells {
			if _, ok := (&grid{decimal: '.'}).number(cell); ok && text.Tidy(cell) != "" {
				numbers++
			}
		}
		if numbers > 1 {
			return delimiter
		}
	}
	return ' '
}

// place works out the grid from a header.
func (g *grid) place(header map[string]entry) (err error) {
	has := func(key string) bool { return header[key].line > 0 }
	number := func(key string) float64 {
		value, ok := g.number(header[key].value)
		if !ok {
			value = parseDegrees(header[key].value)
		}
		if !has(key) {
			err = cmp.Or(err, g.fault(header["rows"].line, "is in a header that lacks %s; add it", key))
		} else if !raster.Finite(value) {
			err = cmp.Or(err, g.fault(header[key].line, "gives %s for %s, which is not a number; correct it", text.Excerpt(header[key].value), key))
		}
		return value
	}
	count := func(key string) float64 {
		value := number(key)
		if value != math.Floor(value) || value < 1 || value > raster.MaxSide {
			err = cmp.Or(err, g.fault(header[key].line, "gives %g %s; correct it", value, key))
		}
		return value
	}
	d := &g.description
	columns, rows := count("cols"), count("rows")
	d.Width, d.Height = int(columns), int(rows)
	if has("multiplier") {
		d.Bands[0].Scale = number("multiplier")
	}
	if has("north") {
		d.Driver = "GRASSASCIIGrid"
		d.GeoTransform = raster.Affine{
			X: number("west"), XPerColumn: (number("east") - number("west")) / columns,
			Y: number("north"), YPerRow: -(number("north") - number("south")) / rows,
		}.GeoTransform()
		return err
	}

	keyX, keyY := "cellsize", "cellsize"
	if has("dx") && !has("cellsize") {
		keyX, keyY = "dx", "dy"
	}
	dx, dy := number(keyX), number(keyY)
	if !(dx > 0 && dy > 0) {
		err = cmp.Or(err, g.fault(header[keyX].line, "gives a cell size that is not above 0; correct it"))
	}
	edge := func(axis string, cell float64) float64 {
		if has(axis + "llcenter") {
			return number(axis+"llcenter") - cell/2
		}
		return number(axis + "llcorner")
	}
	d.Driver = "AAIGrid"
	d.GeoTransform = raster.Affine{X: edge("x", dx), XPerColumn: dx, Y: edge("y", dy) + rows*dy, YPerRow: -dy}.GeoTransform()
	return err
}

var degrees = regexp.MustCompile(`^(\d+)(?::(\d+)(?::(\d+\.?\d*))?)?([NSEW])$`)

// parseDegrees reads GRASS's 45:30:10N, and gives NaN for anything else.
func parseDegrees(cell string) (value float64) {
	part := degrees.FindStringSubmatch(cell)
	if part == nil {
		return math.NaN()
	}
	for i, divisor := range []float64{1, 60, 3600} {
		v, _ := strconv.ParseFloat(part[1+i], 64) // a part that is left out is 0
		value += v / divisor
	}
	if strings.Contains("SW", part[4]) {
		return -value
	}
	return value
}

// readCells takes rows that are a line each, or that are wrapped over lines, and refuses any that contradict the header.
func (g *grid) readCells(records *text.Records, null string, line int) error {
	width, height := g.description.Width, g.description.Height
	var values []float64
	firstCount, alike, lines := 0, true, 0
	for {
		row, err := records.Next()
		if err == io.EOF {
			break
		} else if err != nil {
			return err
		}
		for len(row.Cells) > 0 && len(row.Cells) != width && row.Cells[len(row.Cells)-1] == "" {
			row.Cells = row.Cells[:len(row.Cells)-1]
		}
		// Between delimiters, a whole row of empty cells is a row of voids.
		if voidRow := len(row.Cells) == width && width > 1 && row.Cells[0] == "" && g.cells.count() < width*height; !voidRow && skipped(row) {
			continue
		}
		line, values = row.Number, values[:0]
		for _, cell := range row.Cells {
			value, ok := g.number(cell)
			if !ok && cell != null {
				return g.fault(line, "has %s among its heights; correct it, or put NA for a void", text.Excerpt(cell))
			}
			values = append(values, value)
		}
		firstCount, lines = cmp.Or(firstCount, len(values)), lines+1
		alike = alike && len(values) == firstCount
		switch {
		case firstCount == width && !alike && width < text.LongestRecord/32:
			return g.fault(line, "has %d values, but the header gives %d columns; the file is cut short or damaged, so fetch or make it again", len(values), width)
		case g.cells.count()+len(values) > width*height:
			return g.fault(line, "has more values than the %d x %d that the header gives; correct the header", width, height)
		}
		if err := g.cells.append(values...); err != nil {
			return err
		}
	}
	switch {
	case g.cells.count() < width*height:
		return g.fault(line, "is the last, after %d of the %d x %d values that the header gives; the file is cut short, so fetch or make it again", g.cells.count(), width, height)
	case alike && lines == width && firstCount != width && width%firstCount != 0 && firstCount != width*height:
		return g.fault(line, "has %d values, as each of the %d rows has, but the header gives %d columns and %d rows; correct the header", firstCount, lines, width, height)
	}
	return nil
}
