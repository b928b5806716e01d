package warp

import (
	"math"
	"testing"
)

// rounding is what float64 may lose in a position or an area, in cells.
const rounding = 1e-9

func TestAFootprintCoversItsArea(t *testing.T) {
	f := NewFootprint(5.3, 4.9, Step{Columns: 3, Rows: 1.2}, Step{Columns: -0.7, Rows: 2.5})
	w, area := f.Cells(), 0.0
	shares := make([]float64, w.Width)
	for y := w.Y; y < w.Bottom(); y++ {
		f.Cover(w.X, y, shares)
		for _, share := range shares {
			area += share
		}
	}
	if want := 3*2.5 + 0.7*1.2; !(math.Abs(area-want) <= rounding) {
		t.Errorf("it covers %g cells, not %g", area, want)
	}
}
