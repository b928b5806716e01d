package table

import (
	"math"
	"testing"
)

func TestCoordinatesAsPeopleTypeThem(t *testing.T) {
	const rounding = 1e-12
	for content, want := range map[string]float64{
		"4 119 900,5": 4119900.5, "4'119'900.5": 4119900.5, "41,19,900.5": 4119900.5, "4\u00a0119\u00a0900": 4119900,
		"−3,5": -3.5, "１２.５": 12.5, "4.4E+05": 440000, "46.123": 46.123, `="12.5"`: 12.5, "'12": 12,
		`46°15'36"N`: 46.26, "S 46° 30′": -46.5, "46.5 S": -46.5, "-46°30'": -46.5,
	} {
		if got, ok := parseCoordinate(content, '.', "NS"); !ok || !(math.Abs(got-want) <= rounding) {
			t.Errorf("%q: got %v, %v", content, got, ok)
		}
	}
	for _, content := range []string{"46.5 E", "-46.5 S", "46°75'", "1.2.3", "12 34", "1,234,5", "1_000", "inf"} {
		if got, ok := parseCoordinate(content, '.', "NS"); ok {
			t.Errorf("%q is read as %v", content, got)
		}
	}
}
