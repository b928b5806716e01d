package multigrid

import (
	"errors"
	"math"
	"testing"

	"github.com/demshep/demshep/core/internal/region"
)

func regionWhere(size int, inside func(x, y float64) bool) region.Region {
	var runs []region.Run
	for y := -size; y <= size; y++ {
		for x := -size; x <= size; x++ {
			if inside(float64(x), float64(y)) {
				runs = append(runs, region.Run{Y: y, First: x, End: x + 1})
			}
		}
	}
	return region.New(runs)
}

func disc(radius int) region.Region {
	return regionWhere(radius, func(x, y float64) bool { return math.Hypot(x, y) <= float64(radius) })
}

var shapes = map[string]region.Region{
	"one cell":   disc(0),
	"small disc": disc(5),
	"large disc": disc(70),
	"river":      regionWhere(150, func(x, y float64) bool { return math.Abs(y-40*math.Sin(x/15)) < 4 }),
	"islands":    regionWhere(60, func(x, y float64) bool { return math.Sin(x/5)*math.Sin(y/7) < 0.8 }),
	"lace":       regionWhere(40, func(x, y float64) bool { return int(x+y)%2 == 0 }),
}

var laplacian = Stencil{{0, 1, 0}, {1, -4, 1}, {0, 1, 0}}

func addPlate(s *System, at Place) { s.AddSquare(at, &laplacian, 1) }

func addMembrane(s *System, at Place) {
	s.AddDifference(at, 1, 0, 1)
	s.AddDifference(at, 0, -1, 1)
}

// addStar adds a membrane too, with the diagonals.
func addStar(s *System, at Place) { s.AddDifferences(at, &Stencil{{1, 4, 1}, {4, 0, 4}, {1, 4, 1}}) }

func harmonic(x, y float64) float64 { return (x*x*x-3*x*y*y)/1e4 + y }

// newProblem gives the known slots the values of a function and the unknown ones 0, and adds squares around them.
func newProblem(cells region.Region, f func(x, y float64) float64, add func(*System, Place)) *System {
	s := New(cells)
	for _, run := range s.Slots.Runs {
		for i := range run.Len() {
			if !s.Unknown(run.Start + i) {
				s.Values[run.Start+i] = f(float64(run.First+i), float64(run.Y))
			}
		}
	}
	for _, run := range cells.Grow(1).Runs {
		for x := run.First; x < run.End; x++ {
			add(s, s.PlaceOf(x, run.Y))
		}
	}
	return s
}

// A membrane takes the shape of any harmonic cubic at its rim, and a plate that of any cubic.
func TestSolveFindsKnownShapesInFewSteps(t *testing.T) {
	problems := map[string]struct {
		add   func(*System, Place)
		shape func(x, y float64) float64
	}{
		"membrane": {add: addMembrane, shape: harmonic},
		"star":     {add: addStar, shape: harmonic},
		"plate":    {add: addPlate, shape: func(x, y float64) float64 { return (x*x*x+x*x*y)/1e4 + y*y/50 }},
	}
	for kind, problem := range problems {
		for name, cells := range shapes {
			s := newProblem(cells, problem.shape, problem.add)
			steps := 0
			if err := s.Solve(1e-8, func() error { steps++; return nil }); err != nil {
				t.Fatal(err)
			}
			worst := 0.0
			for _, run := range s.Slots.Runs {
				for i := range run.Len() {
					want := problem.shape(float64(run.First+i), float64(run.Y))
					worst = max(worst, math.Abs(s.Values[run.Start+i]-want))
				}
			}
			if !(worst < 1e-6) || steps > 60 {
				t.Errorf("%s over %s: off by %g after %d steps", kind, name, worst, steps)
			}
		}
	}
}

func TestAnInterruptionEndsTheSolution(t *testing.T) {
	s := newProblem(disc(40), math.Hypot, addPlate)
	stop := errors.New("stop")
	if err := s.Solve(0, func() error { return stop }); !errors.Is(err, stop) {
		t.Errorf("got %v, want the interruption", err)
	}
}

func TestAnEmptyRegionHasNothingToSolve(t *testing.T) {
	s := New(region.Region{})
	if err := s.Solve(1, func() error { return nil }); err != nil || len(s.Values) != 0 {
		t.Errorf("got %v and %d values", err, len(s.Values))
	}
}
