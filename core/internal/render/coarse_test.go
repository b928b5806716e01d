package render

import (
	"context"
	"math"
	"slices"
	"testing"

	"github.com/demshep/demshep/core/internal/job"
	"github.com/demshep/demshep/core/internal/raster"
)

// sameSurface is how far two ways to the same derivative may differ in Float64, on a relief of 1.
const sameSurface = 1e-6

func TestAProductOnCoarserCellsIsThatOfTheCoarsenedHeights(t *testing.T) {
	source := rough(60, 48, 0.02)
	for _, target := range []raster.Grid{
		gridOf(0, 0, 4, 4, 15, 12), gridOf(0, 0, 2.5, 3.2, 24, 15), gridOf(0, 0, 3, 0.5, 20, 96),
	} {
		coarse := source.render(t, request{target: target})
		for _, words := range []string{"product=slope", "product=hillshade", "product=profile-curvature"} {
			want := coarse.render(t, request{target: target, words: words})
			for n, got := range source.render(t, request{target: target, words: words}).z {
				near(t, got, want.z[n], sameSurface*max(1, math.Abs(want.z[n])), words, target, n)
			}
		}
	}
}

func TestATurnedCoarseGridKeepsTheSourcesLengthsAndTakesItsOwnNorth(t *testing.T) {
	// The ground falls by 1 in 10 to the source's north, under noise that is far steeper.
	noise := rough(200, 200, 0)
	source := newDEM(200, 200, func(i, j int) float64 { return float64(j)/10 + noise.at(i, j) })
	sin, cos := math.Sincos(math.Pi / 6) // The target's north is the source's bearing 30°, and its unit is 2.
	turned := bend(func(x, y float64) (float64, float64) { return 100 + 2*(cos*x+sin*y), -100 + 2*(cos*y-sin*x) })
	target := gridOf(-10, -10, 5, 5, 4, 4)
	for words, want := range map[string]struct{ value, noise float64 }{
		"product=slope slope-unit=percent":                 {value: 10, noise: 1},
		"product=slope slope-unit=percent method=adaptive": {value: 10, noise: 1},
		"product=aspect": {value: 330, noise: 6},
	} {
		for n, got := range source.render(t, request{target: target, transform: turned, words: words}).z {
			near(t, got, want.value, want.noise, words, n)
		}
	}
}

func TestSlopeHasNoSeamWhereTheRatioPassesTwo(t *testing.T) {
	source := newDEM(200, 900, func(i, _ int) float64 { return math.Sin(float64(i-100) * 2 * math.Pi / 7) })
	// Cells grow from 1.6 to 2.4 source cells down the target, about a column where the waves rise most steeply.
	widening := bend(func(x, y float64) (float64, float64) { return 100.5 + (x-0.5)*(1.6-y/1000), y })
	z := source.render(t, request{target: gridOf(0, 0, 1, 1, 1, 800), transform: widening, words: "product=dzdx"}).z
	const steepest, mostJump = 2 * math.Pi / 7, 0.01
	near(t, z[0], steepest, 0.02)
	if z[799] > 0.7*steepest {
		t.Errorf("the coarse slope is %g", z[799])
	}
	for j := 1; j < len(z); j++ {
		near(t, z[j], z[j-1], mostJump, j)
	}
}

func TestAWindowOfACoarseProductHasTheBitsOfTheWhole(t *testing.T) {
	source := rough(120, 120, 0.05)
	for _, transform := range []raster.Transform{nil, straight} {
		r := request{target: gridOf(0, 0, 2.5, 3, 48, 40), transform: transform, words: "product=slope", narrow: true}
		whole := source.render(t, r)
		r.target = gridOf(50, 45, 2.5, 3, 6, 5)
		for n, got := range source.render(t, r).z {
			near(t, got, whole.at(20+n%6, 15+n/6), 0, n)
		}
	}
}

func TestExtremesAreThoseOfEveryValidCellThatIsTouched(t *testing.T) {
	source := rough(30, 28, 0.5)
	for _, step := range []float64{0.6, 1, 1.5, 4, 7.3} {
		target := gridOf(-2*step/3, -step, step, step, int(30/step)+3, int(28/step)+3)
		for _, transform := range []raster.Transform{nil, straight} {
			lowest := source.render(t, request{target: target, transform: transform, words: "coarsen=min"})
			highest := source.render(t, request{target: target, transform: transform, words: "coarsen=max"})
			for n := range lowest.z {
				left := (float64(n%target.Width) - 2.0/3) * step
				top := float64(n/target.Width-1) * step
				under := source.touching(left, top, step)
				near(t, lowest.z[n], slices.Min(under), 0, step, n)
				near(t, highest.z[n], slices.Max(under), 0, step, n)
			}
		}
	}
}

// touching returns the valid heights that a square overlaps by more than rounding, or else NaN alone.
func (d dem) touching(left, top, side float64) (under []float64) {
	const rounding = 1e-6
	overlaps := func(cell int, from float64) bool {
		return float64(cell+1) > from+rounding && float64(cell) < from+side-rounding
	}
	for n, z := range d.z {
		if overlaps(n%d.Width, left) && overlaps(n/d.Width, top) && !math.IsNaN(z) {
			under = append(under, z)
		}
	}
	if under == nil {
		return []float64{math.NaN()}
	}
	return under
}

func TestALeveeStaysUnbrokenAndNarrowOnATurnedGrid(t *testing.T) {
	source := newDEM(80, 80, func(i, _ int) float64 { return map[bool]float64{true: 14, false: 10}[i == 40] })
	sin, cos := math.Sincos(0.6)
	turned := bend(func(x, y float64) (float64, float64) { return 40 + cos*x + sin*y, -40 + cos*y - sin*x })
	out := source.render(t, request{target: gridOf(-20, -20, 4, 4, 10, 10), transform: turned, words: "coarsen=max"})
	reach := 2*(sin+cos) + 0.5 // This is half of a turned cell's width, and half of the levee's.
	for n, got := range out.z {
		x, _ := turned(raster.AffineOf(out.Grid).Apply(float64(n%10)+0.5, float64(n/10)+0.5))
		want := 10.0
		if math.Abs(x-40.5) < reach {
			want = 14
		}
		near(t, got, want, 0, n)
	}
}

func TestATargetOverMoreCellsThanAnyJobCouldReadIsRefused(t *testing.T) {
	s := rough(4, 4, 0).scene(t, request{target: gridOf(0, 0, 1e6, 1e6, 1000, 1000)})
	must(t, s.CheckCost(raster.Whole(s.target)))
	_, err := renderWindow(context.Background(), s, s.NewRenderer(), raster.Cell(0, 0))
	must(t, err)

	s.Model.Stored.Info.Width, s.Model.Stored.Info.Height = 1e9, 1e9
	must(t, s.CheckCost(raster.Cell(0, 0)))
	if err := s.CheckCost(raster.Whole(s.target)); err == nil || job.CodeOf(err) != job.CodeLimit {
		t.Errorf("got %v", err)
	}
}
