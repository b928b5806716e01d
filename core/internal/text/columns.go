package text

import (
	"regexp"
	"strings"
)

// Families are names of coordinates. Those of a higher rank count only if none of a lower one is there.
var Families = []struct {
	X, Y    []string
	Degrees bool
	Rank    int
}{
	{[]string{"x"}, []string{"y"}, false, 0},
	{[]string{"easting", "eastings", "east", "rechtswert", "ostwert", "este"}, []string{"northing", "northings", "north", "hochwert", "nordwert", "norte"}, false, 0},
	{[]string{"lon", "long", "lng", "longitude", "longitud", "longitudine"}, []string{"lat", "latitude", "latitud", "latitudine"}, true, 0},
	{[]string{"e"}, []string{"n"}, false, 1},
	{[]string{"wkt", "geometry", "geom", "thegeom", "wktgeom"}, nil, false, 2},
}

// trimmings are what people add to a coordinate's name: units, a datum, and words such as "coord".
var trimmings = regexp.MustCompile(`\(.*\)|\[.*\]|(wgs|utm|etrs|nad|epsg) ?\d*|coord(inates?|s)?|decimal|\b(m|ft|dd|deg|degrees|point|gps|pos)\b`)

// Essence returns a column's name as [Families] spell it.
func Essence(name string) string {
	name = trimmings.ReplaceAllString(strings.ReplaceAll(strings.ToLower(Tidy(name)), "_", " "), "")
	return strings.Map(func(r rune) rune {
		if strings.ContainsRune(` -.#*:'"/°`, r) || r < ' ' {
			return -1
		}
		return r
	}, name)
}

// StatedDelimiter reads Excel's way to state it, in a first line such as "sep=;".
func StatedDelimiter(first Line) (delimiter string, found bool) {
	delimiter, found = strings.CutPrefix(strings.Trim(first.Text, `"`), "sep=")
	return delimiter, found && len(delimiter) == 1
}
