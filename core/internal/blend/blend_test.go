package blend

import (
	"errors"
	"math"
	"math/rand/v2"
	"sync/atomic"
	"testing"

	"github.com/demshep/demshep/core/internal/raster"
)

// formulas are surveys that are given as functions of a cell's centre, with NaN for a void.
type formulas struct {
	upper, lower func(x, y float64) float64
	cellsRead    atomic.Int64
	failure      error
}

func cellsOf[T any](level int, w raster.Rect, value func(x, y float64) T) []T {
	cells := make([]T, 0, w.Cells())
	size := math.Ldexp(1, level)
	for cell := range w.Tiles(1, 1) {
		cells = append(cells, value(size*(float64(cell.X)+0.5), size*(float64(cell.Y)+0.5)))
	}
	return cells
}

func (f *formulas) Heights(w raster.Rect) (upper, lower []float64, err error) {
	f.cellsRead.Add(int64(w.Cells()))
	return cellsOf(0, w, f.upper), cellsOf(0, w, f.lower), f.failure
}

func (f *formulas) UpperCovers(w raster.Rect) ([]bool, error) {
	f.cellsRead.Add(int64(w.Cells()))
	return cellsOf(0, w, func(x, y float64) bool { return !math.IsNaN(f.upper(x, y)) }), nil
}

func (f *formulas) LowerCovers(level int, w raster.Rect) ([]bool, error) {
	return cellsOf(level, w, func(x, y float64) bool { return !math.IsNaN(f.lower(x, y)) }), nil
}

func (f *formulas) MayHaveRim(raster.Rect) (bool, error) { return true, nil }

func flat(float64, float64) float64 { return 0 }

// where returns a survey that has some height wherever a condition holds.
func where(height float64, holds func(x, y float64) bool) func(x, y float64) float64 {
	return func(x, y float64) float64 {
		if holds(x, y) {
			return height
		}
		return math.NaN()
	}
}

func western(x, _ float64) bool { return x < 0 }

func round(cells float64) Reach { return Reach{Columns: cells, Rows: cells} }

func read(t *testing.T, f *Field, w raster.Rect) []float64 {
	t.Helper()
	shifts, err := f.Read(w)
	if err != nil {
		t.Fatal(err)
	}
	wide := make([]float64, len(shifts))
	raster.Copy(raster.BlockOf(w, wide).Array(), raster.BlockOf(w, shifts).Array())
	return wide
}

// checkShifts holds the shifts in a window to a formula.
func checkShifts(t *testing.T, f *Field, w raster.Rect, tolerance float64, want func(x, y float64) float64) {
	t.Helper()
	wanted := cellsOf(0, w, want)
	for at, shift := range read(t, f, w) {
		if !(math.Abs(shift-wanted[at]) <= tolerance) {
			t.Fatalf("with the reach %v, cell %d, %d is shifted by %g, want %g",
				f.reach, w.X+at%w.Width, w.Y+at/w.Width, shift, wanted[at])
		}
	}
}

func fadeOf(hold float64) float64 {
	hold = min(max(hold, 0), 1)
	return hold * hold * (3 - 2*hold)
}

func TestAStraightRimFadesAsTheCubic(t *testing.T) {
	for _, reach := range []Reach{round(10), round(37), round(150), {Columns: 60, Rows: 25}} {
		f := New(&formulas{upper: where(1, western), lower: flat}, reach, NewStore())
		end := int(reach.Columns)
		checkShifts(t, f, raster.Between(-3, -2, end, 2), 0.08, func(x, _ float64) float64 {
			return fadeOf(1 - (x+0.5)/reach.Columns)
		})
		checkShifts(t, f, raster.Between(end, -2, end+140, 2), 0, flat)
	}
}

func TestADiscIsBlendedAlikeInEveryDirection(t *testing.T) {
	const radius, distance = 30, 40
	disc := where(1, func(x, y float64) bool { return math.Hypot(x-7, y-3) < radius })
	f := New(&formulas{upper: disc, lower: flat}, round(distance), NewStore())
	checkShifts(t, f, raster.Between(-80, -80, 80, 80), 0.1, func(x, y float64) float64 {
		return fadeOf(math.Log((radius+distance)/math.Hypot(x-7, y-3)) / math.Log(float64(radius+distance)/radius))
	})
}

func TestAHoleTakesTheWholeStep(t *testing.T) {
	for _, radius := range []float64{1, 9, 45} {
		around := where(7, func(x, y float64) bool { return math.Hypot(x, y) > radius })
		f := New(&formulas{upper: around, lower: flat}, round(50), NewStore())
		checkShifts(t, f, raster.Between(-50, -50, 50, 50), 1e-4, func(float64, float64) float64 { return 7 })
	}
}

func TestACoastNeitherPullsTheShiftDownNorMakesItSteep(t *testing.T) {
	const distance = 50
	open := New(&formulas{upper: where(1, western), lower: flat}, round(distance), NewStore())
	across := where(0, func(_, y float64) bool { return y < 20 })
	f := New(&formulas{upper: where(1, western), lower: across}, round(distance), NewStore())
	w := raster.Between(0, 10, distance, 20)
	want := read(t, open, w)
	checkShifts(t, f, w, 0.02, func(x, y float64) float64 { return want[w.Index(int(x), int(y))] })

	// A coast that runs along the rim may lie just within the distance on one level, and beyond it on the next.
	for coast := distance - 10; coast < distance+6; coast += 3 {
		along := where(0, func(x, _ float64) bool { return x < float64(coast) })
		f := New(&formulas{upper: where(1, western), lower: along}, round(distance), NewStore())
		shifts := read(t, f, raster.Between(0, 0, coast, 1))
		for x := 1; x < coast; x++ {
			if fall := shifts[x-1] - shifts[x]; !(math.Abs(fall) < 2.0/distance) {
				t.Fatalf("with the coast at %d, the shift falls by %g at %d", coast, fall, x)
			}
		}
	}
}

func TestTheBitsDependNeitherOnTheWindowNorOnWhatIsKept(t *testing.T) {
	rough := func(x, y float64) float64 {
		if math.Sin(x/9)+math.Cos(y/13)+x/40 > 0 {
			return math.NaN()
		}
		return math.Sin(x * y)
	}
	whole := raster.Between(-60, -60, 140, 60)
	want := read(t, New(&formulas{upper: rough, lower: flat}, round(14), NewStore()), whole)
	forgetful := New(&formulas{upper: rough, lower: flat}, round(14), new(Store))
	random := rand.New(rand.NewPCG(1, 2))
	for range 4 {
		w := raster.Rect{X: random.IntN(180) - 60, Y: random.IntN(100) - 60, Width: 20, Height: 20}
		checkShifts(t, forgetful, w, 0, func(x, y float64) float64 {
			return want[whole.Index(int(math.Floor(x)), int(math.Floor(y)))]
		})
	}
}

func TestAWindowOnAnEndlessRimReadsOnlyItsNeighbourhood(t *testing.T) {
	surveys := &formulas{upper: where(1, western), lower: flat}
	f := New(surveys, round(20), NewStore())
	if surveys.cellsRead.Load() != 0 {
		t.Error("making the field read cells")
	}
	read(t, f, raster.Cell(10, 1<<30))
	const mostSide = 2000 // This is a few blocks of the top level.
	if cells := surveys.cellsRead.Load(); cells == 0 || cells > mostSide*mostSide {
		t.Errorf("%d cells were read", cells)
	}
}

func TestAFailureIsPassedOnAndNotKept(t *testing.T) {
	surveys := &formulas{upper: where(1, western), lower: flat, failure: errors.New("cut short")}
	f := New(surveys, round(30), NewStore())
	if _, err := f.Read(raster.Cell(0, 0)); !errors.Is(err, surveys.failure) {
		t.Errorf("the error is %v", err)
	}
	surveys.failure = nil
	checkShifts(t, f, raster.Cell(0, 0), 0.01, func(float64, float64) float64 { return 1 })
}

func TestTheStepOfSurveysThatAbutAllowsForTheSlope(t *testing.T) {
	w := raster.Cell(-1, 0).Grow(StepHalo, StepHalo)
	upper := cellsOf(0, w, func(x, y float64) float64 { return 3*x + where(5, western)(x, y) })
	lower := cellsOf(0, w, func(x, y float64) float64 { return 3*x + where(0, western)(-x, y) })
	if step := Step(upper, lower, w.Width, w.Index(-1, 0)); step != 5 {
		t.Errorf("the step is %g, want 5", step)
	}
}
