package refine

import (
	"math"

	"github.com/demshep/demshep/core/internal/raster"
)

// findSteps notices heights that were rounded to whole steps, in the cells of w. Those of wider have their differences.
func (f *features) findSteps(w, wider raster.Rect) {
	whole := f.whole()
	// Two passes over three values, one apart and three apart, span the nine within stepReach.
	for _, stride := range [...]int{1, 3} {
		leastOfThree(f.spare, f.least, whole, wider, stride, 0)
		leastOfThree(f.least, f.spare, whole, wider, 0, stride)
	}
	misfit := f.spare
	around := w.Grow(1, 1).Intersect(wider)
	for j := around.Y; j < around.Bottom(); j++ {
		for at := whole.Index(around.X, j); at < whole.Index(around.Right(), j); at++ {
			c, perStep := &f.cells[at], 1/f.least[at]
			misfit[at] = math.Float32frombits(max(offWhole(c.right*perStep), offWhole(c.down*perStep), offWhole(c.xx*perStep), offWhole(c.yy*perStep)))
		}
	}
	const mostMisfit = 0.1
	for j := w.Y; j < w.Bottom(); j++ {
		for i := w.X; i < w.Right(); i++ {
			at := whole.Index(i, j)
			step := f.least[at]
			if misfit[at] >= mostMisfit || step == far || math.IsNaN(f.heights.Z[at]) {
				continue
			}
			worst := uint32(0)
			for y := max(j-1, around.Y); y < min(j+2, around.Bottom()); y++ {
				for _, m := range misfit[whole.Index(max(i-1, around.X), y):whole.Index(min(i+2, around.Right()), y)] {
					worst = max(worst, size(m))
				}
			}
			belief := min(2-2*math.Float32frombits(worst)/mostMisfit, 1)
			if belief > 0 && !(step > largestLoneStep && f.withinRange(i, j, 1.5*float64(step))) {
				f.cells[at].step = step * belief
			}
		}
	}
}

// offWhole returns the size of the distance to the nearest whole number.
func offWhole(v float32) uint32 {
	const dropsFraction = 3 << 22
	return size(v - (float32(v+dropsFraction) - dropsFraction))
}

// leastOfThree takes, for each cell of w, the least of it and the two that lie dx columns or dy rows to either side within w.
func leastOfThree(dst, src []float32, whole, w raster.Rect, dx, dy int) {
	for j := w.Y; j < w.Bottom(); j++ {
		line := func(row int) []float32 { return src[whole.Index(w.X, min(max(row, w.Y), w.Bottom()-1)):][:w.Width] }
		before, own, after, out := line(j-dy), line(j), line(j+dy), dst[whole.Index(w.X, j):][:w.Width]
		for i, v := range own {
			out[i] = math.Float32frombits(min(math.Float32bits(before[max(i-dx, 0)]), math.Float32bits(v), math.Float32bits(after[min(i+dx, len(own)-1)])))
		}
	}
}

// withinRange tells whether the valid heights within stepReach of a cell span less than a limit.
func (f *features) withinRange(i, j int, limit float64) bool {
	whole := f.whole()
	near, low, high := raster.Cell(i, j).Grow(stepReach, stepReach).Intersect(whole), math.Inf(1), math.Inf(-1)
	for y := near.Y; y < near.Bottom() && !(high-low >= limit); y++ {
		for _, z := range f.heights.Z[whole.Index(near.X, y):][:near.Width] {
			if z < low {
				low = z
			}
			if z > high {
				high = z
			}
		}
	}
	return high-low < limit
}
