package warp

import (
	"math"
	"testing"

	"github.com/demshep/demshep/core/internal/raster"
)

func TestARoundedStepIsTakenForItsFraction(t *testing.T) {
	for step, want := range map[float64][2]int{
		0.1 + 0.2:       {3, 10},
		6000.0 / 2222:   {3000, 1111},
		-0.333333333333: {-1, 3},
		4:               {4, 1},
	} {
		if source, target := newAxisStep(0, step, raster.Float64).Ratio(); source != want[0] || target != want[1] {
			t.Errorf("%v gives %d/%d, want %d/%d", step, source, target, want[0], want[1])
		}
	}
}

func TestAWindowOfAnAxisHasTheSameBits(t *testing.T) {
	const offset, step, skipped = 12.3456, 0.3, 1234
	whole := newAxisStep(offset, step, raster.Float32)
	window := newAxisStep(offset+skipped*step, step, raster.Float32)
	for i := range 50 {
		if got, want := window.Place(i), whole.Place(skipped+i); got != want {
			t.Fatalf("cell %d lies at %v, want %v", i, got, want)
		}
	}
}

func TestCentresAndPlacesFollowTheFormula(t *testing.T) {
	for _, step := range []float64{0.25, 1.0 / 3, 2.7, -0.4} {
		axis := newAxisStep(7.125, step, raster.Float64)
		for i := -20; i < 20; i++ {
			want := 7.125 + (float64(i)+0.5)*step
			place := axis.Place(i)
			for _, got := range []float64{
				axis.Centre(i), float64(place.Cell) + place.Fraction + 0.5, axis.Finer(3).Centre(i) / 3,
			} {
				if !(math.Abs(got-want) <= rounding) {
					t.Fatalf("step %g, cell %d: got %g, want %g", step, i, got, want)
				}
			}
		}
	}
}
