package crs

import (
	"cmp"
	"math"
	"regexp"
	"slices"
	"strings"
)

// lengths are the units of height, each with its short name first.
var lengths = []struct {
	metres float64
	names  []string
}{
	{1, []string{"m", "metre", "metres", "meter", "meters", "masl", "mamsl", "mslm", "müm"}},
	{0.3048, []string{"ft", "foot", "feet", "internationalfoot", "internationalfeet", "intlfeet", "ftasl"}},
	{1200.0 / 3937, []string{"usft", "ftus", "footus", "feetus", "usfoot", "usfeet", "surveyfoot", "surveyfeet", "ussurveyfoot", "ussurveyfeet"}},
	{1.8288, []string{"fathom", "fathoms", "fath"}},
	{0.9144, []string{"yd", "yard", "yards"}},
	{0.0254, []string{"in", "inch", "inches"}},
	{1000, []string{"km", "kilometre", "kilometres", "kilometer", "kilometers"}},
	{0.1, []string{"dm", "decimetre", "decimetres", "decimeter", "decimeters"}},
	{0.01, []string{"cm", "centimetre", "centimetres", "centimeter", "centimeters"}},
	{0.001, []string{"mm", "millimetre", "millimetres", "millimeter", "millimeters"}},
}

// reference is what may follow a unit, as in "metres above sea level".
var reference = regexp.MustCompile(`[ _]+(above|relative|over|a\.?m?\.?s\.?l|msl|navd|\(?(m|ft)\)).*`)

// MetresIn returns the length of a unit, or 0 for one that it does not know.
func MetresIn(unit string) float64 {
	unit = strings.NewReplacer(" ", "", "_", "", "-", "", ".", "", "(", "", ")", "").Replace(reference.ReplaceAllString(strings.ToLower(unit), ""))
	for _, length := range lengths {
		if slices.Contains(length.names, unit) {
			return length.metres
		}
	}
	return 0
}

// ShortName returns what to print for a unit of this length, or nothing. Both kinds of foot are "ft".
func ShortName(metres float64) string {
	for _, length := range lengths {
		if math.Abs(metres/length.metres-1) < 1e-4 {
			return length.names[0]
		}
	}
	return ""
}

// HeightMetres returns the metres in one unit of height. A zFactor that is not
// 0 decides, or else the band's unit, the vertical CRS, or the horizontal unit
// of a projected CRS.
func (c CRS) HeightMetres(bandUnit string, zFactor float64) float64 {
	horizontal := c.Unit
	if c.Geographic {
		horizontal = 1
	}
	switch stated := MetresIn(bandUnit); {
	case zFactor != 0:
		return zFactor * horizontal
	case c.UnitName == "":
		return 1 // with map units unknown, the unit of heights tells nothing
	case stated != 0:
		return stated
	case c.VerticalUnit != 0:
		return c.VerticalUnit
	}
	return horizontal
}

// MapUnit names the unit of x and y, for a message.
func (c CRS) MapUnit() string { return cmp.Or(c.UnitName, "map unit") }

// UnitName returns the name of a length that GDAL and [MetresIn] know, or nothing.
func UnitName(metres float64) string {
	if math.Abs(metres*3937/1200-1) < 1e-8 {
		return "US survey foot"
	}
	return ShortName(metres)
}
