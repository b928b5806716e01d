package measure

import (
	"math"
	"testing"
)

func TestVolumesCountWholeDifferencesAboveTheThreshold(t *testing.T) {
	skewed := func(int) Cell { return Cell{Width: 2, Height: 5, Cosine: 0.6} } // of 8 m²
	v := Volume{Threshold: 0.5}
	v.Add([]float64{0, 0, 0, 0, math.NaN()}, []float64{3, 1, -2, 0.5, 9}, skewed)
	if want := (Volume{Threshold: 0.5, Fill: 32, FillArea: 16, Cut: 16, CutArea: 8}); v != want {
		t.Errorf("got %+v, want %+v", v, want)
	}
}

func TestSlopesAreComparedAsAnglesOnTheGround(t *testing.T) {
	var s Slope
	// The other heights, in units of half a metre, rise by 3 and 4 m along sides of 5 m: a gradient of 1.
	s.Add(make([]float64, 6), []float64{0, 6, math.NaN(), 8, 14, 0}, func(int) Cell { return Cell{Width: 5, Height: 5} }, 0.5)
	if s.Count() != 1 || math.Abs(s.Mean()-45) > 1e-12 {
		t.Errorf("%d squares miss by %g°", s.Count(), s.Mean())
	}
}

func TestASampleOfManyNumbersKeepsTheirMedian(t *testing.T) {
	var s Sample
	const count = 4 * mostKept
	for i := range count {
		s.Add(float64(i) / count)
		s.Add(math.NaN())
	}
	median, deviation := s.MedianAndDeviation()
	if !(math.Abs(median-0.5) < 1e-4 && math.Abs(deviation-0.25) < 1e-4) || len(s.kept) >= mostKept {
		t.Errorf("%d numbers have the median %g and the deviation %g", len(s.kept), median, deviation)
	}
}
