package core

import "github.com/demshep/demshep/core/internal/option"

// A target that is much coarser than its source can be made from a thinned source: from a file's overview, or from
// every n-th cell. That is faster and less exact. This file decides how far a source may be thinned.

const (
	// thinningSlack lets a ratio count that misses by a hair, as it does where an odd size was halved.
	thinningSlack = 1.01
	// leastCellsAcross is how many picked cells a target cell must span. They are not means, as the cells of an
	// overview are, so it takes several to average their noise.
	leastCellsAcross = 2
	// leastThinnedSide is how many cells a thinned source keeps each way, since slopes need a few on each side.
	leastThinnedSide = 8
)

// mayThin tells whether cells that are ratio times the source's are still no coarser than the target's. It is
// false where thinning would drop the very cells that the lowest or the highest is meant to keep.
func (p *Plan) mayThin(ratio float64) bool {
	return p.settings.Coarsening == option.Mean && ratio <= thinningSlack*min(p.scene.StepX, p.scene.StepY)
}

// Stride returns the largest power of two n such that every n-th cell of the source still gives a fair preview of
// the plan's raster. Two to four of those cells then lie across a target cell. It is 1 if all cells are needed.
func (p *Plan) Stride() int {
	source := p.scene.Model.Stored.Info
	most := min(source.Width, source.Height) / leastThinnedSide
	stride := 1
	for stride < most && p.mayThin(float64(2*stride*leastCellsAcross)) {
		stride *= 2
	}
	return stride
}
