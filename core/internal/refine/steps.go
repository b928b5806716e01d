package refine

import (
	"math"

	"github.com/demshep/demshep/core/internal/kernel"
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

// A stepFinder notices heights that were rounded to whole steps. Its arrays are laid out as the features.
type stepFinder struct {
	least  []float32 // the least difference within stepReach
	misfit []float32 // how far the worst difference of 3 × 3 cells lies from a whole number of such steps
	spare  []float32
	padded []float32 // one row, with its ends repeated
}

// find sets the step of the cells of w. The cells of wider have their shapes.
func (s *stepFinder) find(f *features, w, wider raster.Rect) {
	s.least = raster.Sized(s.least, f.framed().Cells())
	s.misfit = raster.Sized(s.misfit, len(s.least))
	s.spare = raster.Sized(s.spare, len(s.least))
	for j := wider.Y; j < wider.Bottom(); j++ {
		shapes := f.shapesOf(wider, j)
		kernel.LeastDifference(rowIn(f, s.least, wider, j), &shapes, rounding, noDifference)
	}
	// Two rounds over three values, one apart and three apart, span the nine within stepReach.
	s.combineAround(kernel.Least, f, s.least, wider, 1)
	s.combineAround(kernel.Least, f, s.least, wider, 3)

	around := w.Grow(1, 1).Intersect(wider)
	for j := around.Y; j < around.Bottom(); j++ {
		shapes := f.shapesOf(around, j)
		kernel.Misfit(rowIn(f, s.misfit, around, j), rowIn(f, s.least, around, j), &shapes)
	}
	s.combineAround(kernel.Greatest, f, s.misfit, around, 1)
	for j := w.Y; j < w.Bottom(); j++ {
		s.confirm(f, w, j)
	}
}

// confirm gives the cells of row j of a window their steps, as far as the differences around them fit those.
func (s *stepFinder) confirm(f *features, w raster.Rect, j int) {
	steps := rowIn(f, f.step, w, j)
	least := rowIn(f, s.least, w, j)
	clear(steps)
	for k, misfit := range rowIn(f, s.misfit, w, j) {
		if !(misfit < mostMisfit) {
			continue
		}
		step := least[k]
		if step > largestLoneStep && (step == noDifference || f.hasTwoLevels(w.X+k, j, step)) {
			continue
		}
		if misfit > mostMisfit/2 {
			step *= 2 - 2*misfit/mostMisfit
		}
		steps[k] = step
	}
}

// combineAround replaces each value of w by what combine makes of 3 × 3 of them, which lie so many cells apart.
// A neighbour outside w is replaced by the nearest cell inside.
func (s *stepFinder) combineAround(
	combine func(dst, a, b, c []float32), f *features, values []float32, w raster.Rect, apart int,
) {
	s.padded = raster.Sized(s.padded, w.Width+2*apart)
	for j := w.Y; j < w.Bottom(); j++ {
		row := rowIn(f, values, w, j)
		raster.Fill(s.padded[:apart], row[0])
		copy(s.padded[apart:], row)
		raster.Fill(s.padded[apart+w.Width:], row[w.Width-1])
		combine(rowIn(f, s.spare, w, j), s.padded, row, s.padded[2*apart:])
	}
	across := func(j int) []float32 { return rowIn(f, s.spare, w, min(max(j, w.Y), w.Bottom()-1)) }
	for j := w.Y; j < w.Bottom(); j++ {
		combine(rowIn(f, values, w, j), across(j-apart), across(j), across(j+apart))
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
