package warp

import (
	"math"
	"slices"

	"github.com/demshep/demshep/core/internal/raster"
)

// outlineSamples is how many points along each side of a window show whether the mapping is smooth across it.
const outlineSamples = 9

// Outline returns source cells that hold the footprints of all cells of w, from a few exact
// positions. smooth is false where those cannot tell, as at a seam, a pole or the map's edge.
func (m *Curved) Outline(w raster.Rect) (cells raster.Rect, smooth bool, err error) {
	const n = outlineSamples
	w = w.Grow(1, 1) // a footprint is measured from its neighbours
	var x, y [n * n]float64
	for k := range x {
		x[k] = float64(w.X+m.shiftX) + float64(w.Width)*float64(k%n)/(n-1)
		y[k] = float64(w.Y+m.shiftY) + float64(w.Height)*float64(k/n)/(n-1)
	}
	if err := m.exact(x[:], y[:]); err != nil {
		return raster.Rect{}, false, err
	}
	bend, step := 0.0, math.Inf(1)
	for line := range n {
		for i := 1; i < n-1; i++ {
			for _, at := range []struct{ k, stride int }{{line*n + i, 1}, {i*n + line, n}} {
				before, k, after := at.k-at.stride, at.k, at.k+at.stride
				bend = max(bend, math.Hypot(x[before]-2*x[k]+x[after], y[before]-2*y[k]+y[after]))
				step = min(step, math.Hypot(x[after]-x[k], y[after]-y[k]))
			}
		}
	}
	if !(bend <= step/10) {
		return raster.Rect{}, false, nil
	}
	// Between samples a smooth curve strays by an eighth of its bend. A footprint is at least one cell wide.
	const far = 1 << 38
	edge := func(position float64) int { return int(math.Floor(min(max(position, -far), far))) }
	margin := bend + 2
	return raster.Between(edge(slices.Min(x[:])-margin), edge(slices.Min(y[:])-margin), edge(slices.Max(x[:])+margin)+1, edge(slices.Max(y[:])+margin)+1), true, nil
}
