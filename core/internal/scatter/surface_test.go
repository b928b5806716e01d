package scatter

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/demshep/demshep/core/internal/geometry"
	"github.com/demshep/demshep/core/internal/raster"
)

// exact is what is left of a height when coordinates in the millions are rounded to a billionth of the extent.
const exact = 1e-5

func TestPlanesAreExactAndPointsAreMet(t *testing.T) {
	for _, o := range []Options{{}, {NoOvershoot: true}, {Noise: 2}} {
		for name, points := range layouts(plane) {
			_, largest := misses(heightsOf(t, Input{Points: points}, o), plane)
			wantWithin(t, name+": the error on a plane", largest, 0, exact)
		}
	}
	for name, points := range layouts(hills) {
		surface := heightsOf(t, Input{Points: points}, Options{})
		for _, p := range points[:min(len(points), 900)] {
			wantWithin(t, name+": the miss at a point", surface(p.X-east, p.Y-north)-p.Z, -exact, exact)
		}
	}
}

func TestNeitherTheOrderOfPointsNorOfQuestionsChangesABit(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 1))
	for name, points := range layouts(hills) {
		points = append(points, geometry.Point{X: points[1].X, Y: points[1].Y, Z: 1}, points[1])
		first := heightsOf(t, Input{Points: points}, Options{})
		random.Shuffle(len(points), func(i, j int) { points[i], points[j] = points[j], points[i] })
		second := heightsOf(t, Input{Points: points}, Options{})
		afterAJump := func(x, y float64) float64 {
			second(extent*random.Float64(), extent*random.Float64())
			return second(x, y)
		}
		_, largest := misses(first, afterAJump)
		wantWithin(t, name+": the difference", largest, 0, 0)
	}
}

func TestTheSurfaceIsCloserThanFlatTrianglesAndHasNoCreases(t *testing.T) {
	points := randomPoints(400, hills)
	check, err := Validate(context.Background(), Input{Points: points}, Options{})
	if err != nil {
		t.Fatal(err)
	}
	wantWithin(t, "the count of check points", float64(check.Points), 20, 60)
	wantWithin(t, "the error over a TIN's", check.Surface.Mean/check.TIN.Mean, 0.01, 0.5)

	// Flat triangles change their slope by 0.05 and more at an edge, however short the step.
	const step, creaseless = 0.05, 0.003
	surface := heightsOf(t, Input{Points: points}, Options{})
	for x := 200.0; x < 800; x += step {
		bend := (surface(x-step, 500) - 2*surface(x, 500) + surface(x+step, 500)) / step
		wantWithin(t, "the change of slope in a step", bend, -creaseless, creaseless)
	}
}

func TestRepeatsAreAveragedAndNearRepeatsRaiseNoSpike(t *testing.T) {
	above := func(by float64) ground { return func(x, y float64) float64 { return plane(x, y) + by } }
	points := append(randomPoints(200, plane), at(250, 250, above(3)), at(250, 250, above(-3)))
	s, err := New(context.Background(), Input{Points: points}, Options{})
	if err != nil || s.Repeats != 1 {
		t.Fatal(err, s)
	}
	_, largest := misses(heightsOf(t, Input{Points: points}, Options{}), plane)
	wantWithin(t, "the error with a repeat", largest, 0, exact)

	for k := range 5 {
		points = append(points, at(612+0.01*float64(k), 613+0.01*float64(k%2), above(float64(k%3-1))))
	}
	_, largest = misses(heightsOf(t, Input{Points: points}, Options{}), plane)
	wantWithin(t, "the error beside heights that are 1 off", largest, 0.01, 1.2)
}

func TestNoiseAlongTracksIsNotCarriedAcrossTheGaps(t *testing.T) {
	random := rand.New(rand.NewPCG(4, 1))
	var points []geometry.Point
	for _, p := range gridded(500, 5, plane) {
		y := min(max(p.Y-north+random.NormFloat64(), 0), extent)
		noisy := func(x, y float64) float64 { return plane(x, y) + random.NormFloat64() }
		points = append(points, at(p.X-east, y, noisy))
	}
	surface := heightsOf(t, Input{Points: append(points, corners(plane)...)}, Options{})
	mean, largest := misses(surface, plane)
	const meanNoise, largestNoise = 0.8, 3.6 // of so many normal deviates
	wantWithin(t, "the mean error", mean, 0, meanNoise)
	wantWithin(t, "the largest error, which lies beside a track", largest, 0, 2*largestNoise)
	for x := 0.0; x < extent; x += 10 {
		wantWithin(t, "the error midway between tracks", surface(x, 375)-plane(x, 375), -meanNoise, meanNoise)
	}
}

func TestStatedNoiseIsSmoothedAway(t *testing.T) {
	random := rand.New(rand.NewPCG(5, 1))
	noisy := func(x, y float64) float64 { return hills(x, y) + 2*random.NormFloat64() }
	input := Input{Points: randomPoints(1500, noisy)}
	rough, _ := misses(heightsOf(t, input, Options{}), hills)
	smooth, _ := misses(heightsOf(t, input, Options{Noise: 2, Threads: 2}), hills)
	wantWithin(t, "the error with smoothing over that without", smooth/rough, 0.1, 0.65)
}

func TestNoOvershootKeepsACliffWithinItsHeights(t *testing.T) {
	cliff := func(x, _ float64) float64 { return 100 * math.Floor(x/501) }
	middle := func(_, _ float64) float64 { return 50 }
	input := Input{Points: randomPoints(300, cliff)}
	_, largest := misses(heightsOf(t, input, Options{NoOvershoot: true}), middle)
	wantWithin(t, "the reach from the middle", largest, 50, 50+exact)
	_, largest = misses(heightsOf(t, input, Options{}), middle)
	wantWithin(t, "the usual reach", largest, 50.1, 54+exact)
}

func TestVoidsLieOutsideTheHullAndFarFromPoints(t *testing.T) {
	triangle := heightsOf(t, Input{Points: corners(plane)[:3]}, Options{})
	wantWithin(t, "the error on a slanted side", triangle(333.3, 666.7)-plane(333.3, 666.7), -exact, exact)
	lines := heightsOf(t, Input{Points: gridded(200, 3, plane)}, Options{MaxDistance: 100})
	wantWithin(t, "the error near a line", lines(500, 99)-plane(500, 99), -exact, exact)
	for _, z := range []float64{triangle(500, 500.01), triangle(-1e12, 0), triangle(math.NaN(), 0), lines(500, 101)} {
		if !math.IsNaN(z) {
			t.Errorf("a void has the height %g", z)
		}
	}
}

func TestDegreesAreWeighedByGroundDistanceAcross180(t *testing.T) {
	const latitude, metresInADegree = 70, 111_000
	toDegrees := func(x, y float64) (longitude, _ float64) {
		longitude = 180 + (x-extent/2)/metresInADegree/math.Cos(latitude*math.Pi/180)
		return math.Remainder(longitude, 360), latitude + (y-extent/2)/metresInADegree
	}
	inMetres := randomPoints(200, hills)
	inDegrees := slices.Clone(inMetres)
	for i, p := range inDegrees {
		inDegrees[i].X, inDegrees[i].Y = toDegrees(p.X-east, p.Y-north)
	}
	s, err := New(context.Background(), Input{Points: inDegrees}, Options{Turn: 360})
	if err != nil {
		t.Fatal(err)
	}
	e := s.NewEvaluator()
	mean, _ := misses(heightsOf(t, Input{Points: inMetres}, Options{}), func(x, y float64) float64 {
		longitude, latitude := toDegrees(x, y)
		z, _ := e.Height(context.Background(), longitude, latitude)
		return z
	})
	wantWithin(t, "the mean difference from the same points in metres", mean, 0, 0.01)
}

func TestContoursGiveASummitAndSlopesWithinTheirLevels(t *testing.T) {
	for _, vertices := range []int{12, 400} {
		for _, sign := range []float64{1, -1} { // a hill, and a pit
			var input Input
			for _, radius := range []float64{80, 130, 180, 450} {
				input.Lines = append(input.Lines, ring(radius, sign*float64(40-10*len(input.Lines)), vertices))
			}
			surface := heightsOf(t, input, Options{})
			along := func(radius float64) float64 { return sign * surface(extent/2+radius, extent/2) }
			wantWithin(t, "the summit", along(0), 42, 50)
			for radius := 30.0; radius < 440; radius += 10 {
				wantWithin(t, "the fall in 10 m", along(radius)-along(radius+10), 0.005, 4)
			}
			wantWithin(t, "the height in the wide gap", along(300), 10.1, 19.9)
		}
	}
}

func TestCrowdedCellsHoldMeansAndKeepPlanes(t *testing.T) {
	rippled := func(x, y float64) float64 { return plane(x, y) + 5*math.Cos(2*math.Pi*x/25) }
	// The grid's centres lie on crests, and its sides inside the hull. For the plane, the hull cuts its outer cells.
	for _, c := range []struct {
		z           ground
		corner, off float64
	}{{rippled, 25, 0.3}, {plane, -15, exact}} {
		s, err := New(context.Background(), Input{Points: gridded(161, 101, c.z)}, Options{})
		if err != nil {
			t.Fatal(err)
		}
		transform := [6]float64{east + c.corner, 50, 0, north + c.corner, 0, 50}
		cells := s.On(raster.Grid{Width: 19, Height: 3, GeoTransform: transform})
		row := make([]float64, 19)
		for j := range 3 {
			if err := cells.Row(context.Background(), s.NewEvaluator(), row, 0, j); err != nil {
				t.Fatal(err)
			}
			for i, z := range row {
				want := plane(c.corner+50*float64(i)+25, c.corner+50*float64(j)+25)
				wantWithin(t, "a cell's departure from the plane", z-want, -c.off, c.off)
			}
		}
	}
}

func TestInputWithoutASurfaceIsRefusedWithTheCause(t *testing.T) {
	var slanted []geometry.Point
	for k := 0.0; k < 50; k++ {
		slanted = append(slanted, at(math.Round(k*17123.4)/1000, math.Round(k*9876.5)/1000, plane))
	}
	one := at(1, 2, plane)
	for phrase, points := range map[string][]geometry.Point{
		"at least three": {one, one},
		"one place":      {one, one, one},
		"one line":       slanted,
		"none on the":    append(corners(plane), geometry.Point{Z: math.NaN()}),
	} {
		_, err := New(context.Background(), Input{Points: points}, Options{})
		if err == nil || !strings.Contains(err.Error(), phrase) {
			t.Errorf("%v lacks %q", err, phrase)
		}
	}
	cancelled, cancel := context.WithCancel(context.Background())
	cancel()
	if _, err := New(cancelled, Input{Points: corners(plane)}, Options{}); !errors.Is(err, context.Canceled) {
		t.Errorf("a cancelled job gave %v", err)
	}
}

func BenchmarkPointsOntoFourCellsEach(b *testing.B) {
	input := Input{Points: randomPoints(65_536, hills)}
	const side = 512
	row := make([]float64, side/2)
	for b.Loop() {
		s, _ := New(context.Background(), input, Options{})
		transform := [6]float64{east, extent / side, 0, north, 0, extent / side}
		cells := s.On(raster.Grid{Width: side, Height: side, GeoTransform: transform})
		e := s.NewEvaluator()
		for k := range 2 * side {
			_ = cells.Row(context.Background(), e, row, k/side*len(row), k%side)
		}
	}
}
