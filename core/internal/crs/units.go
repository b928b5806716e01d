package crs

import (
	"cmp"
	"math"
	"regexp"
	"strings"
)

// surveyFoot is the US survey foot, in metres.
const surveyFoot = 1200.0 / 3937

// lengths are the units of height. Each has its names without spaces or punctuation, the short name first.
var lengths = []struct {
	metres float64
	names  string
}{
	{metres: 1, names: "m metre metres meter meters masl mamsl mslm müm"},
	{metres: 0.3048, names: "ft foot feet internationalfoot internationalfeet intlfeet ftasl"},
	{metres: surveyFoot, names: "usft ftus footus feetus usfoot usfeet surveyfoot surveyfeet " +
		"ussurveyfoot ussurveyfeet"},
	{metres: 1.8288, names: "fathom fathoms fath"},
	{metres: 0.9144, names: "yd yard yards"},
	{metres: 0.0254, names: "in inch inches"},
	{metres: 1000, names: "km kilometre kilometres kilometer kilometers"},
	{metres: 0.1, names: "dm decimetre decimetres decimeter decimeters"},
	{metres: 0.01, names: "cm centimetre centimetres centimeter centimeters"},
	{metres: 0.001, names: "mm millimetre millimetres millimeter millimeters"},
}

var (
	// reference is what may follow a unit, as in "metres above sea level".
	reference   = regexp.MustCompile(`[ _]+(above|relative|over|a\.?m?\.?s\.?l|msl|navd|\(?(m|ft)\)).*`)
	punctuation = strings.NewReplacer(" ", "", "_", "", "-", "", ".", "", "(", "", ")", "")
)

// MetresIn returns the length of a unit, or 0 for one that it does not know.
func MetresIn(unit string) float64 {
	name := punctuation.Replace(reference.ReplaceAllString(strings.ToLower(unit), ""))
	for _, length := range lengths {
		for known := range strings.FieldsSeq(length.names) {
			if name == known {
				return length.metres
			}
		}
	}
	return 0
}

// SameLength tells whether two units, in metres, are one. The two kinds of foot are, since files seldom say which
// they mean.
func SameLength(a, b float64) bool {
	const tolerance = 1e-4
	return math.Abs(a/b-1) < tolerance
}

// ShortName returns what to print for a unit of this length, or nothing. Both kinds of foot are "ft".
func ShortName(metres float64) string {
	for _, length := range lengths {
		if SameLength(metres, length.metres) {
			short, _, _ := strings.Cut(length.names, " ")
			return short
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
		return 1 // With map units unknown, the unit of heights tells nothing.
	case stated != 0:
		return stated
	case c.Heights.Stated():
		return c.Heights.Unit
	}
	return horizontal
}

// MapUnit names the unit of x and y, for a message.
func (c CRS) MapUnit() string { return cmp.Or(c.UnitName, "map unit") }

// UnitName returns the name of a length that GDAL and [MetresIn] know, or nothing.
func UnitName(metres float64) string {
	const rounding = 1e-8 // The international foot differs by 2e-6.
	if math.Abs(metres/surveyFoot-1) < rounding {
		return "US survey foot"
	}
	return ShortName(metres)
}
