package refine

import (
	"math"

	"github.com/demshep/demshep/core/internal/raster"
)

const (
	// stepReach is how far the cells lie whose least difference may be the step to which heights were rounded.
	stepReach = 4
	// rounding is the share of a height below which a difference is only the rounding of a float32.
	rounding = 0x1p-21
	// largestLoneStep is a metre in feet. Between just two levels, a higher jump is a cliff and not a terrace.
	largestLoneStep = 3.3
	// mostMisfit is how far from a whole number of steps a difference may lie. Belief in the step fades from half that.
	mostMisfit = 0.1
	// noDifference stands for the least difference on level ground.
	noDifference = 1e30
)

// A stepFinder notices heights that were rounded to whole steps. Its arrays are laid out as the heights.
type stepFinder struct {
	least []magnitude // the least difference within stepReach
	spare []magnitude
}

// find sets the step of the cells of w. The cells of wider have their differences.
func (s *stepFinder) find(f *features, w, wider raster.Rect) {
	whole := f.whole()
	s.least = raster.Sized(s.least, whole.Cells())
	s.spare = raster.Sized(s.spare, whole.Cells())
	for j := wider.Y; j < wider.Bottom(); j++ {
		cells := f.row(wider, j)
		z := rowOf(f.heights.Z, whole, wider, j)
		least := rowOf(s.least, whole, wider, j)
		for i := range cells {
			least[i] = cells[i].leastDifference(z[i])
		}
	}
	// Two passes over three values, one apart and three apart, span the nine within stepReach.
	for _, apart := range [...]int{1, 3} {
		leastOfThree(s.spare, s.least, whole, wider, apart, 0)
		leastOfThree(s.least, s.spare, whole, wider, 0, apart)
	}
	around := w.Grow(1, 1).Intersect(wider)
	misfits := s.spare
	for j := around.Y; j < around.Bottom(); j++ {
		cells := f.row(around, j)
		least := rowOf(s.least, whole, around, j)
		misfit := rowOf(misfits, whole, around, j)
		for i := range cells {
			misfit[i] = cells[i].misfit(least[i].value())
		}
	}
	for j := w.Y; j < w.Bottom(); j++ {
		for k, misfit := range rowOf(misfits, whole, w, j) {
			if misfit < magnitudeOf(mostMisfit) {
				s.confirm(f, w.X+k, j, misfits)
			}
		}
	}
}

// confirm gives a cell its step, as far as the differences of the cells around fit theirs.
func (s *stepFinder) confirm(f *features, i, j int, misfits []magnitude) {
	whole := f.whole()
	at := whole.Index(i, j)
	step := s.least[at].value()
	if step == noDifference || math.IsNaN(f.heights.Z[at]) {
		return
	}
	var worst magnitude
	left, right := max(i-1, 0), min(i+1, whole.Width-1)
	for _, y := range [...]int{max(j-1, 0), j, min(j+1, whole.Height-1)} {
		row := misfits[y*whole.Width:]
		worst = max(worst, row[left], row[i], row[right])
	}
	belief := 2 - 2*worst.value()/mostMisfit
	if belief <= 0 || step > largestLoneStep && f.hasTwoLevels(i, j, step) {
		return
	}
	f.row(whole, j)[i].step = step * lesser(belief, 1)
}

// leastDifference returns the least of a cell's differences that is more than the rounding of its height z.
func (c *cell) leastDifference(z float64) magnitude {
	floor := magnitudeOf(float32(rounding * z))
	none := magnitudeOf(noDifference)
	above := func(difference float32) magnitude {
		size := magnitudeOf(difference)
		if size <= floor {
			size = none
		}
		return size
	}
	return min(above(c.right), above(c.down), above(c.xx), above(c.yy), none)
}

// misfit returns how far the worst of a cell's differences lies from a whole number of steps.
func (c *cell) misfit(step float32) magnitude {
	perStep := 1 / step
	return max(offWhole(c.right*perStep), offWhole(c.down*perStep), offWhole(c.xx*perStep), offWhole(c.yy*perStep))
}

// offWhole returns the distance to the nearest whole number.
func offWhole(v float32) magnitude {
	const dropsFraction = 3 << 22 // a float32 of this size has no digits after the point
	return magnitudeOf(v - (float32(v+dropsFraction) - dropsFraction))
}

// leastOfThree takes, for each cell of w, the least of it and the two that lie dx columns or dy rows to either side.
// A neighbour outside w is replaced by the nearest cell inside.
func leastOfThree(dst, src []magnitude, whole, w raster.Rect, dx, dy int) {
	for j := w.Y; j < w.Bottom(); j++ {
		before := rowOf(src, whole, w, max(j-dy, w.Y))
		own := rowOf(src, whole, w, j)
		after := rowOf(src, whole, w, min(j+dy, w.Bottom()-1))
		out := rowOf(dst, whole, w, j)
		for i, v := range own {
			out[i] = min(before[max(i-dx, 0)], v, after[min(i+dx, len(own)-1)])
		}
	}
}

// hasTwoLevels tells whether the valid heights within stepReach of a cell span no more than one step.
func (f *features) hasTwoLevels(i, j int, step float32) bool {
	limit := 1.5 * float64(step)
	whole := f.whole()
	near := raster.Cell(i, j).Grow(stepReach, stepReach).Intersect(whole)
	low, high := math.Inf(1), math.Inf(-1)
	for y := near.Y; y < near.Bottom(); y++ {
		for _, z := range rowOf(f.heights.Z, whole, near, y) {
			if z < low {
				low = z
			}
			if z > high {
				high = z
			}
		}
		if high-low >= limit {
			return false
		}
	}
	return true
}
