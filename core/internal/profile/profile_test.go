package profile

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/demshep/demshep/core/internal/crs"
	"github.com/demshep/demshep/core/internal/geometry"
	"github.com/demshep/demshep/core/internal/job"
	"github.com/demshep/demshep/core/internal/raster"
)

const (
	rounding   = 1e-9 // metres, on a plain map
	millimetre = 1e-3
)

func rulerIn(system string) Ruler {
	return NewRuler(system, raster.Bounds{West: -180, South: -90, East: 180, North: 90}, nil, new(job.Messages))
}

func TestStationsLieAtMultiplesOfTheStepAndAtTheEnds(t *testing.T) {
	corner := geometry.Line{{X: 0, Y: 0}, {X: 15, Y: 0}, {X: 15, Y: 0}, {X: 15, Y: 20}}
	for _, c := range []struct {
		line geometry.Line
		walk Walk
		want [][3]float64 // distance, x and y
	}{
		{corner, Walk{Step: 10}, [][3]float64{{0, 0, 0}, {10, 10, 0}, {20, 15, 5}, {30, 15, 15}, {35, 15, 20}}},
		{corner, Walk{Step: 15}, [][3]float64{{0, 0, 0}, {15, 15, 0}, {30, 15, 15}, {35, 15, 20}}},
		{corner, Walk{Step: 15, Vertices: true}, [][3]float64{{0, 0, 0}, {15, 15, 0}, {30, 15, 15}, {35, 15, 20}}},
		{corner, Walk{Step: 20, Vertices: true}, [][3]float64{{0, 0, 0}, {15, 15, 0}, {20, 15, 5}, {35, 15, 20}}},
		{corner, Walk{Step: 20, Start: 5}, [][3]float64{{5, 0, 0}, {20, 15, 0}, {40, 15, 20}}},
		{corner, Walk{Step: 1e9}, [][3]float64{{0, 0, 0}, {35, 15, 20}}},
		{corner[1:3], Walk{Step: 1}, [][3]float64{{0, 15, 0}}},
	} {
		got := slices.Collect(rulerIn("").Stations(c.line, c.walk))
		near := func(s Station, want [3]float64) bool {
			return math.Abs(s.Distance-want[0])+math.Abs(s.X-want[1])+math.Abs(s.Y-want[2]) < rounding
		}
		if !slices.EqualFunc(got, c.want, near) {
			t.Errorf("%+v: got %v", c.walk, got)
		}
	}
}

func TestDegreesAreMeasuredOnTheEllipsoid(t *testing.T) {
	const degreeOfEquator = 6378137 * math.Pi / 180
	const quarterMeridian = 10001965.729 // of WGS 84
	for _, c := range []struct {
		line            geometry.Line
		want, tolerance float64
	}{
		{geometry.Line{{X: 10, Y: 0}, {X: 11, Y: 0}}, degreeOfEquator, millimetre},
		{geometry.Line{{X: 179.5, Y: 0}, {X: -179.5, Y: 0}}, degreeOfEquator, millimetre},
		{geometry.Line{{X: 0, Y: 0}, {X: 0, Y: 90}}, quarterMeridian, 10 * millimetre},
	} {
		if got := rulerIn(crs.Degrees).Length(c.line); !(math.Abs(got-c.want) <= c.tolerance) {
			t.Errorf("%v: got %.4f", c.line, got)
		}
	}
}

func TestNeighbouringStationsAreOneStepApartInSpace(t *testing.T) {
	const step = 250
	system := crs.Describe(crs.Degrees)
	random := rand.New(rand.NewPCG(1, 2))
	for range 50 {
		from := geometry.Point{X: 360*random.Float64() - 180, Y: 148*random.Float64() - 74}
		to := geometry.Point{X: from.X + 0.1 + random.Float64(), Y: from.Y + random.Float64() - 0.5}
		stations := slices.Collect(rulerIn(crs.Degrees).Stations(geometry.Line{from, to}, Walk{Step: step}))
		if len(stations) < 10 {
			t.Fatalf("%v to %v has %d stations", from, to, len(stations))
		}
		for i := 1; i < len(stations)-1; i++ {
			a := system.InSpace(stations[i-1].X, stations[i-1].Y)
			b := system.InSpace(stations[i].X, stations[i].Y)
			if chord := math.Hypot(math.Hypot(a[0]-b[0], a[1]-b[1]), a[2]-b[2]); !(math.Abs(chord-step) < millimetre) {
				t.Fatalf("%v and %v are %.4f m apart", stations[i-1], stations[i], chord)
			}
		}
	}
}
