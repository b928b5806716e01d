package text

import (
	"regexp"
	"strings"
)

// A Family is names for a pair of coordinates.
type Family struct {
	X, Y    []string // Y is nil if one column holds both
	Degrees bool
	Rank    int // a family counts only if none of a lower rank is there
}

// Families are the names of coordinates, as [Essence] spells them.
var Families = []Family{
	{X: []string{"x"}, Y: []string{"y"}},
	{
		X: []string{"easting", "eastings", "east", "rechtswert", "ostwert", "este"},
		Y: []string{"northing", "northings", "north", "hochwert", "nordwert", "norte"},
	},
	{
		X:       []string{"lon", "long", "lng", "longitude", "longitud", "longitudine"},
		Y:       []string{"lat", "latitude", "latitud", "latitudine"},
		Degrees: true,
	},
	{X: []string{"e"}, Y: []string{"n"}, Rank: 1},
	{X: []string{"wkt", "geometry", "geom", "thegeom", "wktgeom"}, Rank: 2},
}

// HeightNames are what a column of heights may be called, the surest first, as [Essence] spells them.
var HeightNames = []string{
	"z", "elevation", "elev", "height", "h", "altitude", "alt", "hoehe", "höhe", "cota", "altura", "altitud",
	"dem", "dtm", "dsm", "value", "band1", "depth",
}

// statedUnit finds the unit in "Height (m)" or "elev_ft".
var statedUnit = regexp.MustCompile(`[(\[]([^)\]]+)[)\]]|[ _](m|ft|feet)$`)

// UnitIn returns what a column's name gives for a unit, or nothing.
func UnitIn(name string) string {
	part := statedUnit.FindStringSubmatch(strings.ToLower(Tidy(name)))
	if part == nil {
		return ""
	}
	return part[1] + part[2]
}

// trimmings are what people add to a coordinate's name: units, a datum, and words such as "coord".
var trimmings = regexp.MustCompile(`\(.*\)|\[.*\]|(wgs|utm|etrs|nad|epsg) ?\d*|coord(inates?|s)?|decimal|` +
	`\b(m|ft|dd|deg|degrees|point|gps|pos)\b`)

// Essence returns a column's name as [Families] spell it.
func Essence(name string) string {
	name = strings.ReplaceAll(strings.ToLower(Tidy(name)), "_", " ")
	name = trimmings.ReplaceAllString(name, "")
	return strings.Map(func(r rune) rune {
		if strings.ContainsRune(` -.#*:'"/°`, r) || r < ' ' {
			return -1
		}
		return r
	}, name)
}

// StatedDelimiter reads Excel's way to state the delimiter, in a first line such as "sep=;".
func StatedDelimiter(first Line) (delimiter string, found bool) {
	delimiter, found = strings.CutPrefix(strings.Trim(first.Text, `"`), "sep=")
	return delimiter, found && len(delimiter) == 1
}
