package points

import (
	"math"
	"regexp"
	"strconv"
	"strings"

	"github.com/demshep/demshep/core/internal/text"
)

var angle = regexp.MustCompile(`^([NSEW-]?) ?(\d+(?:[.,]\d+)?)(?: ?[°º] ?(?:(\d+(?:[.,]\d+)?) ?' ?(?:(\d+(?:[.,]\d+)?) ?(?:"|''))?)?)? ?([NSEW]?)$`)

// parseCoordinate also reads angles such as 46°12'30"N and 11.5 E. hemispheres is "EW" or "NS".
func parseCoordinate(cell string, decimal byte, hemispheres string) (value float64, ok bool) {
	if value, _, ok := text.ParseNumber(cell, decimal); ok {
		return value, true
	}
	part := angle.FindStringSubmatch(text.Tidy(cell))
	if part == nil {
		return math.NaN(), text.IsMissing(cell)
	}
	for i, content := range part[2:5] {
		v, _ := strconv.ParseFloat(strings.Replace(content, ",", ".", 1), 64) // a part that is left out is 0
		if v > [3]float64{360, 60, 60}[i] {
			return 0, false
		}
		value += v / [3]float64{1, 60, 3600}[i]
	}
	switch part[1] + part[5] {
	case "", hemispheres[:1]:
		return value, true
	case "-", hemispheres[1:]:
		return -value, true
	}
	return 0, false
}

var wktPoint = regexp.MustCompile(`(?i)^(?:SRID=\d+;)?(?:MULTI)?POINT ?Z?M? ?(?:EMPTY|\(\(? ?([^ ,()]+) +([^ ,()]+)[^,()]*\)?\))$`)

// parsePoint reads well-known text, as QGIS and PostGIS export geometry.
func parsePoint(cell string) (x, y float64, ok bool) {
	part := wktPoint.FindStringSubmatch(text.Tidy(cell))
	if part == nil || part[1] == "" {
		return math.NaN(), math.NaN(), part != nil || text.IsMissing(cell)
	}
	x, _, okX := text.ParseNumber(part[1], '.')
	y, _, okY := text.ParseNumber(part[2], '.')
	return x, y, okX && okY
}
