package warp

import (
	"math"
	"slices"

	"github.com/demshep/demshep/core/internal/raster"
)

const (
	// outlineSide is how many points along each side of a window show whether the mapping is smooth across it.
	outlineSide = 9
	// A mapping counts as smooth if its shortest step between those points is this many times its greatest bend.
	leastStepPerBend = 10
)

// Outline returns source cells that hold the footprints of all cells of w, from a few exact
// positions. smooth is false where those cannot tell, as at a seam, a pole or the map's edge.
func (m *Curved) Outline(w raster.Rect) (cells raster.Rect, smooth bool, err error) {
	w = w.Grow(1, 1) // A footprint is measured from its neighbours.
	x := make([]float64, outlineSide*outlineSide)
	y := make([]float64, len(x))
	for k := range x {
		x[k] = float64(w.X+m.shiftX) + float64(w.Width)*float64(k%outlineSide)/(outlineSide-1)
		y[k] = float64(w.Y+m.shiftY) + float64(w.Height)*float64(k/outlineSide)/(outlineSide-1)
	}
	if err := m.exact(x, y); err != nil {
		return raster.Rect{}, false, err
	}
	bend, step := bendAndStep(x, y)
	smooth = bend <= step/leastStepPerBend // A NaN makes this false.
	if !smooth {
		return raster.Rect{}, false, nil
	}
	// Between the points a smooth curve strays by an eighth of its bend. A footprint is at least one cell wide.
	margin := bend + 2
	left := cellAt(slices.Min(x) - margin)
	top := cellAt(slices.Min(y) - margin)
	right := cellAt(slices.Max(x)+margin) + 1
	bottom := cellAt(slices.Max(y)+margin) + 1
	return raster.Between(left, top, right, bottom), true, nil
}

// bendAndStep returns the greatest second difference and the least first one, along the rows and
// columns of an outline's points.
func bendAndStep(x, y []float64) (bend, step float64) {
	step = math.Inf(1)
	measure := func(k, stride int) {
		before, after := k-stride, k+stride
		bend = max(bend, math.Hypot(x[before]-2*x[k]+x[after], y[before]-2*y[k]+y[after]))
		step = min(step, math.Hypot(x[after]-x[k], y[after]-y[k]))
	}
	for line := range outlineSide {
		for i := 1; i < outlineSide-1; i++ {
			measure(line*outlineSide+i, 1)
			measure(i*outlineSide+line, outlineSide)
		}
	}
	return bend, step
}

// cellAt returns the cell that a position lies in.
func cellAt(position float64) int {
	const far = 1 << 38 // This lies past any raster, and well within an int.
	return int(math.Floor(min(max(position, -far), far)))
}
