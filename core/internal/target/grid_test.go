package target

import (
	"fmt"
	"math"
	"strings"
	"testing"

	"github.com/demshep/demshep/core/internal/job"
	"github.com/demshep/demshep/core/internal/option"
	"github.com/demshep/demshep/core/internal/raster"
)

// choose takes options as "name=value name=value".
func choose(t *testing.T, source raster.Grid, options string) (raster.Grid, error) {
	t.Helper()
	var o option.Settings
	for _, pair := range strings.Fields(options) {
		name, value, _ := strings.Cut(pair, "=")
		if err := option.All.Set(&o, name, value); err != nil {
			return raster.Grid{}, err
		}
	}
	if err := o.CheckTarget(); err != nil {
		return raster.Grid{}, err
	}
	choice, err := Choose(raster.Info{Name: "dem", Grid: source}, o, nil, new(job.Messages))
	return choice.Grid, err
}

// The expected grids are those of gdal_translate's -outsize, -srcwin and -projwin.
func TestWindowsAndPercentagesFollowGDALTranslate(t *testing.T) {
	source := raster.Grid{Width: 25, Height: 15, GeoTransform: [6]float64{0, 10, 0, 300, 0, -20}}
	for options, want := range map[string]string{
		"size=50%,50%":                                   "12 7 [0 20.83 0 300 0 -42.86]",
		"window=exact size=30%,0":                        "7 4 [0 35.71 0 300 0 -75]",
		"window=exact size=0,11":                         "18 11 [0 13.89 0 300 0 -27.27]",
		"window=1.3,2.6,5.4,6.7":                         "6 7 [13 9 0 248 0 -19.14]",
		"window=-2,3,40,5 size=33%,0":                    "13 2 [-20 30.77 0 240 0 -50]",
		"window=outer bbox=13,139,68,273":                "6 8 [10 10 0 280 0 -20]",
		"window=exact bbox=17,139,61,267":                "5 7 [17 8.8 0 267 0 -18.29]",
		"window=exact bbox=17,139,61,267 size=200%,200%": "8 12 [17 5.5 0 267 0 -10.67]",
		"window=exact resolution=7":                      "36 43 [0 7 0 300 0 -7]",
	} {
		g, err := choose(t, source, options)
		if got := fmt.Sprintf("%d %d %.4g", g.Width, g.Height, g.GeoTransform); err != nil || got != want {
			t.Errorf("%s gives %s (%v), want %s", options, got, err, want)
		}
	}
}

const (
	degrees = `GEOGCS["WGS 84",DATUM["WGS_1984",SPHEROID["WGS 84",6378137,298.257223563]],` +
		`UNIT["degree",0.0174532925199433]]`
	feet = `LOCAL_CS["site",UNIT["foot",0.3048]]`
)

func TestLengthsOnTheGroundAreMeasuredAtTheMiddleOfTheOutput(t *testing.T) {
	const tolerance = 1e-5 // the lengths of a degree below are from a table, to the metre
	inDegrees := raster.Grid{Width: 10, Height: 120, GeoTransform: [6]float64{0, 1, 0, 60, 0, -1}, CRS: degrees}
	inFeet := raster.Grid{Width: 50, Height: 50, GeoTransform: [6]float64{0, 60, 80, 0, 80, -60}, CRS: feet}
	for _, c := range []struct {
		source  raster.Grid
		options string
		dx, dy  float64
	}{
		{inDegrees, "resolution=1km", 1000. / 111320, 1000. / 110574},
		{inDegrees, "resolution=10m,20M bbox=1,44,2,46", 10. / 78847, 20. / 111132},
		{inFeet, "resolution=10m", 10 / 0.3048, 10 / 0.3048},
		{inFeet, "resolution=30ft", 30, 30},
	} {
		g, err := choose(t, c.source, c.options)
		dx, dy := raster.AffineOf(g).CellSize()
		if err != nil || !(math.Abs(dx/c.dx-1) < tolerance && math.Abs(dy/c.dy-1) < tolerance) {
			t.Errorf("%s gives cells of %g x %g (%v), want %g x %g", c.options, dx, dy, err, c.dx, c.dy)
		}
	}
}

func TestRefusalsNameTheWayOut(t *testing.T) {
	tile := raster.Grid{Width: 100, Height: 100, GeoTransform: [6]float64{9, 0.01, 0, 47, 0, -0.01}, CRS: degrees}
	bare := raster.Grid{Width: 100, Height: 100, GeoTransform: tile.GeoTransform}
	for _, c := range []struct {
		source          raster.Grid
		options, phrase string
	}{
		{tile, "resolution=5", "--resolution 5m, and for a map in metres add --dst-crs utm"},
		{tile, "resolution=2,5m", "a point for decimals"},
		{tile, "resolution=5mi", "m, km, cm or ft"},
		{tile, "resolution=nanm", "above 0"},
		{tile, "resolution=900km", "smaller cells"},
		{tile, "size=0%,5", "percentages above 0"},
		{tile, "window=0,0,5,5 bbox=0,0,1,1", "give only one"},
		{bare, "resolution=5m", "--src-crs"},
		{bare, "dst-crs=utm", "--src-crs"},
	} {
		if _, err := choose(t, c.source, c.options); err == nil || !strings.Contains(err.Error(), c.phrase) {
			t.Errorf("%s gives %v, want %q", c.options, err, c.phrase)
		}
	}
}

func TestZones(t *testing.T) {
	for want, area := range map[int]raster.Bounds{
		32632: {West: 9, South: 46, East: 10, North: 47},
		32719: {West: 289, South: -34, East: 290, North: -33},
		32701: {West: 179.5, South: -17, East: 181, North: -16},
		32660: {West: 179, South: 0, East: 180, North: 1},
		5041:  {West: 10, South: 85, East: 11, North: 86},
		5042:  {West: -180, South: -90, East: 180, North: -65},
		0:     {West: -10, South: 35, East: 40, North: 70},
	} {
		if code, fits := zoneOf(area); fits != (want != 0) || fits && code != want {
			t.Errorf("%v gives %d (%v), want %d", area, code, fits, want)
		}
	}
}
