package shepard

import (
	"math"
	"slices"
)

// MaxReach is the largest window: this many nodes on each side of a point.
const MaxReach = 48

// trialReaches are the windows in which [Operator.Fit] weighs the patches, the cheapest first.
var trialReaches = []int{10, 24, 2 * MaxReach}

// provenReach returns the greatest reach that a trial window can vouch for.
// Patches beyond the trial window go uncounted, so it must be well past the result.
func provenReach(trial int) int { return trial * 2 / 3 }

// Fit sets the smallest window that keeps the surface within Tolerance of the
// sum over all patches. It returns false if even the largest would not.
func (op *Operator) Fit() bool {
	r := float64(op.X.Degree)
	s := float64(op.Y.Degree)
	if r*s > 0 && op.Power <= (3+r+s)/((r+1)*(s+1)) {
		return false // This is the paper's bound. Below it, far patches add up without limit.
	}
	for _, trial := range trialReaches {
		op.ReachX, op.ReachY = op.neededReach(trial)
		if max(op.ReachX, op.ReachY) <= min(provenReach(trial), MaxReach) {
			return true
		}
	}
	return false
}

// SmallestPower returns the least power, in steps of a tenth, that Fit accepts, or 0 if there is none up to 64.
func (op Operator) SmallestPower() float64 {
	const mostTenths = 640
	fits := func(tenths int) bool {
		op.Power = float64(tenths) / 10
		return op.Fit()
	}
	low, high := 0, mostTenths
	if !fits(high) {
		return 0
	}
	for high-low > 1 {
		middle := (low + high) / 2
		if fits(middle) {
			high = middle
		} else {
			low = middle
		}
	}
	return float64(high) / 10
}

// neededReach returns the reaches beyond which the patches of a trial window weigh too little to matter.
// It stops early once they are more than that window can vouch for.
func (op Operator) neededReach(trial int) (x, y int) {
	const unevenMargin = 8 // On an uneven axis not every cell is tried.
	op.ReachX, op.ReachY = trial, trial
	tolerance := op.Tolerance / 2 // Each axis gets half.
	if op.X.Uneven != nil || op.Y.Uneven != nil {
		tolerance /= unevenMargin
	}
	op.X.makeRoom(trial)
	op.Y.makeRoom(trial)
	placesX := op.X.trialPlaces()
	p := op.NewPoint()
	x = max(op.X.Degree, 1)
	y = max(op.Y.Degree, 1)
	// costX[r] is the influence of the patches that a reach of r along x just takes in.
	costX := make([]float64, 2*trial)
	costY := make([]float64, 2*trial)
	for _, atY := range op.Y.trialPlaces() {
		for _, atX := range placesX {
			p.Move(atX, atY, 0)
			clear(costX)
			clear(costY)
			for patch := range p.weight {
				a, b := p.patchAt(patch)
				influence := p.influence(patch)
				costX[p.x.reachOf(a)] += influence
				costY[p.y.reachOf(b)] += influence
			}
			x = max(x, affordable(costX, tolerance))
			y = max(y, affordable(costY, tolerance))
			if max(x, y) > provenReach(trial) {
				return x, y
			}
		}
	}
	return x, y
}

// reachOf returns the least reach that takes in patch p.
func (f *frame) reachOf(p int) int {
	before := f.cell + 1 - f.starts[p]
	after := f.starts[p] + f.size - 1 - f.cell
	return max(before, after)
}

// affordable returns the least reach beyond which the costs sum to at most tolerance.
func affordable(cost []float64, tolerance float64) int {
	reach := len(cost) - 1
	for reach > 0 && cost[reach] <= tolerance {
		tolerance -= cost[reach]
		reach--
	}
	return reach
}

// makeRoom turns an even axis into a stand-in that is long enough for a trial window around its middle.
func (a *Axis) makeRoom(trial int) {
	if a.Uneven == nil && a.Degree > 0 {
		a.Nodes = 4*trial*a.Step + 1
		a.Reversed = false
	}
}

// trialPlaces returns the places where far patches weigh most.
func (a *Axis) trialPlaces() (places []Place) {
	const almostOne = 0.999 // On the next node itself, only the patches that hold it would weigh anything.
	if !a.Open {
		// A closed axis reaches half a cell past its outer nodes, and a whole one if it is uneven.
		places = append(places, Place{Cell: -1, Fraction: 0.5})
		if a.Uneven != nil {
			places = append(places, Place{Cell: -1}, Place{Cell: a.Nodes - 1, Fraction: almostOne})
		}
	}
	if a.Degree == 0 {
		return append(places, Place{})
	}
	for _, cell := range a.trialCells() {
		for _, fraction := range []float64{0.25, 0.5, 0.75, almostOne} {
			places = append(places, Place{Cell: cell, Fraction: fraction})
		}
	}
	return places
}

// trialCells picks the cells that stand for the rest. On an even axis that is one of each phase of the
// covering. On an uneven one it is the outer cells, the widest, and those whose neighbours crowd them most.
func (a *Axis) trialCells() (cells []int) {
	if a.Uneven == nil {
		for phase := range a.Step {
			cells = append(cells, a.Nodes/2+phase)
		}
		return cells
	}
	width := func(cell int) float64 { return a.Coordinate(cell+1) - a.Coordinate(cell) }
	cells = []int{0, a.Nodes - 2, a.bestCell(width)}
	for _, span := range []int{1, 2, 4, 8} {
		// room is the length of so many cells on the more crowded side.
		room := func(cell int) float64 {
			before := a.Coordinate(cell) - a.Coordinate(cell-span)
			after := a.Coordinate(cell+1+span) - a.Coordinate(cell+1)
			return min(before, after)
		}
		cells = append(cells, a.bestCell(func(cell int) float64 { return 1 / room(cell) }))
		cells = append(cells, a.bestCell(func(cell int) float64 { return width(cell) / room(cell) }))
	}
	slices.Sort(cells)
	return slices.Compact(cells)
}

// bestCell returns the first cell with the highest score.
func (a *Axis) bestCell(score func(cell int) float64) (best int) {
	highest := math.Inf(-1)
	for cell := range a.Nodes - 1 {
		if own := score(cell); own > highest {
			best, highest = cell, own
		}
	}
	return best
}
