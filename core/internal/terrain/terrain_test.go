package terrain

import (
	"math"
	"strings"
	"testing"

	"github.com/demshep/demshep/core/internal/job"
	"github.com/demshep/demshep/core/internal/option"
	"github.com/demshep/demshep/core/internal/raster"
	"github.com/demshep/demshep/core/internal/shepard"
)

// rounding is what a few operations in float32 may lose of a value up to 360.
const rounding = 1e-4

const metresWKT = `PROJCS["metres",GEOGCS["WGS 84",DATUM["WGS_1984",SPHEROID["WGS 84",6378137,298.257223563]],` +
	`PRIMEM["Greenwich",0],UNIT["degree",0.0174532925199433]],PROJECTION["Transverse_Mercator"],UNIT["metre",1]]`

func newTerrain(t *testing.T, unit, words string) *Terrain {
	t.Helper()
	var o option.Settings
	for _, word := range strings.Fields(words) {
		name, value, _ := strings.Cut(word, "=")
		if err := option.All.Set(&o, name, value); err != nil {
			t.Fatal(err)
		}
	}
	grid := raster.Grid{Width: 9, Height: 9, GeoTransform: [6]float64{0, 1, 0, 0, 0, -1}, CRS: metresWKT}
	return New(raster.GroundOf(grid), unit, o)
}

func deriveIn[T raster.Float](terrain *Terrain, product option.Product, m raster.Metric, jet shepard.Jet) float64 {
	var d Derivatives[T]
	d.Resize(1, 2)
	d.Set(0, jet)
	out := make([]T, 1)
	Derive(terrain, product, m, &d, out)
	return float64(out[0])
}

// check holds a product of the gradient (p, q) to a value, in both precisions.
func check(t *testing.T, terrain *Terrain, product option.Product, p, q, want, tolerance float64) {
	t.Helper()
	jet := shepard.Jet{X: p, Y: q}
	narrow := deriveIn[float32](terrain, product, OnGround, jet)
	wide := deriveIn[float64](terrain, product, OnGround, jet)
	for _, got := range []float64{narrow, wide} {
		if math.IsNaN(got) != math.IsNaN(want) || math.Abs(got-want) > tolerance {
			t.Errorf("%s of (%g, %g): got %g, want %g", product, p, q, got, want)
		}
	}
}

func TestShadesAreThoseOfGdaldem(t *testing.T) {
	// gdaldem 3.6 gave these whole numbers on planes. Its igor runs from 0, which is nodata, and ours from 1.
	const wholeShade = 1
	gradients := [][2]float64{{0, 0}, {-0.4, -0.4}, {0.8, 0.6}, {-0.2, 0.8}}
	for words, shades := range map[string][]float64{
		"shading=multidirectional":                 {181, 113, 209, 58},
		"shading=combined azimuth=100 altitude=30": {255, 211, 123, 190},
		"shading=igor azimuth=100 exaggeration=2":  {255, 213, 122, 194},
		"exaggeration=3":                           {181, 92, 82, 1},
	} {
		terrain := newTerrain(t, "", words)
		for n, g := range gradients {
			check(t, terrain, option.Hillshade, g[0], g[1], shades[n], wholeShade)
		}
		check(t, terrain, option.Hillshade, math.NaN(), 0, math.NaN(), 0)
	}
}

func TestTheAzimuthTurnsAllLightsOfAMultidirectionalShade(t *testing.T) {
	usual := newTerrain(t, "", "shading=multidirectional")
	want := deriveIn[float64](usual, option.Hillshade, OnGround, shepard.Jet{X: 0.3, Y: 0.7})
	check(t, newTerrain(t, "", "shading=multidirectional azimuth=135"), option.Hillshade, -0.3, -0.7, want, rounding)
}

func TestExaggerationKeepsTheConversionOfUnitsAndLeavesSlopeAlone(t *testing.T) {
	const foot = 0.3048
	want := deriveIn[float64](newTerrain(t, "", ""), option.Hillshade, OnGround, shepard.Jet{X: 3 * foot, Y: 0})
	inFeet := newTerrain(t, "ft", "exaggeration=3 slope-unit=percent")
	check(t, inFeet, option.Hillshade, 1, 0, want, rounding)
	check(t, inFeet, option.Slope, 1, 0, 100*foot, rounding)
}

func TestAspectInEitherConvention(t *testing.T) {
	compass := newTerrain(t, "", "")
	trigonometric := newTerrain(t, "", "trigonometric=true zero-for-flat=true")
	for _, c := range []struct{ p, q, compass, trigonometric float64 }{
		{p: 0, q: -1, compass: 0, trigonometric: 90},
		{p: -1, q: 0, compass: 90, trigonometric: 0},
		{p: -1, q: 1, compass: 135, trigonometric: 315},
		{p: 1, q: 0, compass: 270, trigonometric: 180},
		{p: 0, q: 0, compass: math.NaN(), trigonometric: 0},
		{p: math.NaN(), q: 0, compass: math.NaN(), trigonometric: math.NaN()},
	} {
		check(t, compass, option.Aspect, c.p, c.q, c.compass, rounding)
		check(t, trigonometric, option.Aspect, c.p, c.q, c.trigonometric, rounding)
	}
}

func TestTurningDerivativesOntoTheGroundChangesNoProduct(t *testing.T) {
	const tolerance = 1e-12
	terrain := newTerrain(t, "", "")
	m := raster.Metric{ColumnEast: 0.08, RowEast: 0.03, ColumnNorth: 0.05, RowNorth: -0.11}
	jet := shepard.Jet{X: 3, Y: -2, XX: 0.5, XY: 0.7, YY: -1.1}
	var d Derivatives[float64]
	d.Resize(1, 2)
	d.Set(0, jet)
	d.ToGround(0, &m)
	turned := shepard.Jet{X: d.X[0], Y: d.Y[0], XX: d.XX[0], XY: d.XY[0], YY: d.YY[0]}
	for _, product := range []option.Product{option.DzDx, option.DzDy, option.ProfileCurvature, option.PlanCurvature} {
		want := deriveIn[float64](terrain, product, m, jet)
		if got := deriveIn[float64](terrain, product, OnGround, turned); !(math.Abs(got-want) <= tolerance) {
			t.Errorf("%s: got %g, want %g", product, got, want)
		}
	}
}

func TestDoubtfulUnitsGetAWarningUnlessTheUserHasSpoken(t *testing.T) {
	degrees := raster.Grid{Width: 9, Height: 9, GeoTransform: [6]float64{10, 0.001, 0, 50, 0, -0.001}}
	metres := raster.Grid{Width: 9, Height: 9, GeoTransform: [6]float64{10, 1, 0, 50, 0, -1}}
	for _, c := range []struct {
		info    raster.Info
		zFactor float64
		want    string
	}{
		{info: raster.Info{Grid: degrees}, want: "--src-crs"},
		{info: raster.Info{Grid: degrees}, zFactor: 1e-5},
		{info: raster.Info{Grid: metres}},
		{info: raster.Info{Grid: metres, Band: raster.Band{Unit: "cubit"}}, want: "--z-factor"},
	} {
		var messages job.Messages
		WarnOfUnits(c.info, c.zFactor, &messages)
		got := ""
		messages.Deliver(job.Monitor{Warning: func(m string) { got += m }})
		if (got == "") != (c.want == "") || !strings.Contains(got, c.want) {
			t.Errorf("%+v: got the warning %q", c, got)
		}
	}
}
