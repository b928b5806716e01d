package warp

import (
	"math"
	"testing"
)

func TestAFootprintCoversItsArea(t *testing.T) {
	f := NewFootprint(5.3, 4.9, Step{3, 1.2}, Step{-0.7, 2.5})
	w, area := f.Cells(), 0.0
	shares := make([]float64, w.Width)
	for y := w.Y; y < w.Bottom(); y++ {
		f.Cover(w.X, y, shares)
		for _, share := range shares {
			area += share
		}
	}
	if want := 3*2.5 + 0.7*1.2; math.Abs(area-want) > 1e-9 {
		t.Errorf("it covers %g cells, not %g", area, want)
	}
}
