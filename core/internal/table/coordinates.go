package table

import (
	"math"
	"regexp"
	"strconv"
	"strings"

	"github.com/demshep/demshep/core/internal/geometry"
	"github.com/demshep/demshep/core/internal/text"
	"github.com/demshep/demshep/internal/vector/rowwise"
)

// A Pair is the columns that hold x and y, counted from 0. They are the same column if it holds well-known text.
type Pair struct {
	X, Y    int
	Degrees bool // their names say longitude and latitude
}

// IsWKT tells that one column holds the whole geometry.
func (p Pair) IsWKT() bool { return p.X == p.Y }

func cellAt(cells []string, column int) string {
	if column < len(cells) {
		return cells[column]
	}
	return ""
}

// read returns NaN for a coordinate that is missing. bad is the column that cannot be read, or -1.
func (p Pair) read(cells []string, decimal byte) (x, y float64, bad int) {
	if p.IsWKT() {
		x, y, ok := parsePoint(cellAt(cells, p.X))
		if !ok {
			return x, y, p.X
		}
		return x, y, -1
	}
	x, okX := parseCoordinate(cellAt(cells, p.X), decimal, "EW")
	y, okY := parseCoordinate(cellAt(cells, p.Y), decimal, "NS")
	switch {
	case !okX:
		return x, y, p.X
	case !okY:
		return x, y, p.Y
	}
	return x, y, -1
}

// place sets a row's shape and coordinates from its cells. It returns the column that cannot be read, or -1.
func (p Pair) place(row *Row, decimal byte) (bad int) {
	row.Geometry = nil
	row.X, row.Y, bad = p.read(row.Cells, decimal)
	switch {
	case bad < 0 && !math.IsNaN(row.X+row.Y):
		row.Shape = rowwise.Point
	case bad >= 0 && p.IsWKT() && geometry.IsWKT(row.Cells[bad]):
		row.Shape = rowwise.OtherShape // which [Table.AddShapes] parses
		return -1
	default:
		row.Shape = rowwise.NoShape
	}
	return bad
}

// places tells whether a row has a point, or other geometry, in these columns.
func (p Pair) places(row Row) bool {
	p.place(&row, '.')
	return row.Shape != rowwise.NoShape
}

// AddShapes adds the geometry of a row whose shape is [rowwise.OtherShape]. Its error is a plain clause.
func (t *Table) AddShapes(shapes *geometry.Shapes, row Row) error {
	if t.Coordinates != nil {
		return shapes.AddWKT(row.Cells[t.Coordinates.X])
	}
	return shapes.AddWKB(row.Geometry)
}

const anglePart = `(\d+(?:[.,]\d+)?)`

// angle matches a sign or hemisphere, degrees, minutes, seconds, and a hemisphere. Only the degrees are needed.
var angle = regexp.MustCompile(`^([NSEW-]?) ?` + anglePart +
	`(?: ?[°º] ?(?:` + anglePart + ` ?' ?(?:` + anglePart + ` ?(?:"|''))?)?)? ?([NSEW]?)$`)

// angleParts are the degrees, minutes and seconds.
var angleParts = []struct{ most, perDegree float64 }{
	{most: mostDegrees, perDegree: 1},
	{most: 60, perDegree: 60},
	{most: 60, perDegree: 3600},
}

// parseCoordinate also reads angles such as 46°12'30"N and 11.5 E. hemispheres is "EW" or "NS".
func parseCoordinate(cell string, decimal byte, hemispheres string) (value float64, ok bool) {
	if value, _, ok := text.ParseNumber(cell, decimal); ok {
		return value, true
	}
	match := angle.FindStringSubmatch(text.Tidy(cell))
	if match == nil {
		return math.NaN(), text.IsMissing(cell)
	}
	before, numbers, after := match[1], match[2:5], match[5]
	for i, part := range angleParts {
		number, _ := strconv.ParseFloat(strings.Replace(numbers[i], ",", ".", 1), 64) // a part that is left out is 0
		if number > part.most {
			return 0, false
		}
		value += number / part.perDegree
	}
	switch before + after {
	case "", hemispheres[:1]:
		return value, true
	case "-", hemispheres[1:]:
		return -value, true
	}
	return 0, false
}

// wktPoint matches a point, or a multipoint of one, and captures its x and y.
var wktPoint = regexp.MustCompile(
	`(?i)^(?:SRID=\d+;)?(?:MULTI)?POINT ?Z?M? ?(?:EMPTY|\(\(? ?([^ ,()]+) +([^ ,()]+)[^,()]*\)?\))$`)

// parsePoint reads well-known text, as QGIS and PostGIS export geometry.
func parsePoint(cell string) (x, y float64, ok bool) {
	match := wktPoint.FindStringSubmatch(text.Tidy(cell))
	if match == nil || match[1] == "" {
		return math.NaN(), math.NaN(), match != nil || text.IsMissing(cell)
	}
	x, _, okX := text.ParseNumber(match[1], '.')
	y, _, okY := text.ParseNumber(match[2], '.')
	return x, y, okX && okY
}
