package shepard

import (
	"math"
	"slices"
)

// MaxReach is the largest window: this many nodes on each side of a point.
const MaxReach = 48

// Fit sets the smallest window that keeps the surface within Tolerance of the
// sum over all patches. It returns false if even the largest would not.
func (op *Operator) Fit() bool {
	r, s := float64(op.X.Degree), float64(op.Y.Degree)
	if r*s > 0 && op.Power <= (3+r+s)/((r+1)*(s+1)) {
		return false // the paper's bound: below it, far patches add up without limit
	}
	// Patches beyond the trial window go uncounted, so it must be well past the result.
	for _, trial := range []int{10, 24, 2 * MaxReach} {
		op.ReachX, op.ReachY = op.neededReach(trial)
		if max(op.ReachX, op.ReachY) <= min(trial*2/3, MaxReach) {
			return true
		}
	}
	return false
}

// SmallestPower returns the least power, in tenths, that Fit accepts, or 0 if there is none in reason.
func (op Operator) SmallestPower() float64 {
	fits := func(tenths int) bool {
		op.Power = float64(tenths) / 10
		return op.Fit()
	}
	low, high := 0, 640
	if !fits(high) {
		return 0
	}
	for high-low > 1 {
		if middle := (low + high) / 2; fits(middle) {
			high = middle
		} else {
			low = middle
		}
	}
	return float64(high) / 10
}

func (op Operator) neededReach(trial int) (x, y int) {
	op.ReachX, op.ReachY = trial, trial
	tolerance := op.Tolerance / 2 // for each axis
	if op.X.Uneven != nil || op.Y.Uneven != nil {
		tolerance /= 8 // not every cell is tried
	}
	placesX, placesY := op.X.trialPlaces(trial), op.Y.trialPlaces(trial)
	p := op.NewPoint()
	x, y = max(op.X.Degree, 1), max(op.Y.Degree, 1)
	costX, costY := make([]float64, 2*trial), make([]float64, 2*trial)
	for _, atY := range placesY {
		for _, atX := range placesX {
			p.Move(atX, atY, 0)
			clear(costX)
			clear(costY)
			for patch := range p.weight {
				influence := p.influence(patch)
				costX[p.x.reachOf(patch%len(p.x.starts))] += influence
				costY[p.y.reachOf(patch/len(p.x.starts))] += influence
			}
			x, y = max(x, affordable(costX, tolerance)), max(y, affordable(costY, tolerance))
			if max(x, y) > trial*2/3 {
				return x, y
			}
		}
	}
	return x, y
}

// reachOf returns the least reach that takes in patch p.
func (f *frame) reachOf(p int) int {
	return max(f.cell+1-f.starts[p], f.starts[p]+f.size-1-f.cell)
}

// affordable returns the least reach beyond which the costs sum to at most tolerance.
func affordable(cost []float64, tolerance float64) int {
	reach := len(cost) - 1
	for ; reach > 0 && cost[reach] <= tolerance; reach-- {
		tolerance -= cost[reach]
	}
	return reach
}

// trialPlaces returns the places where far patches weigh most. It may change
// a, which is a copy, into a stand-in with room for the trial window.
func (a *Axis) trialPlaces(trial int) []Place {
	var cells []int
	if a.Uneven != nil {
		cells = a.extremeCells()
	} else {
		if a.Degree > 0 {
			a.Nodes, a.Reversed = 4*trial*a.Step+1, false
		}
		for phase := range a.Step {
			cells = append(cells, a.Nodes/2+phase)
		}
	}
	var places []Place
	if !a.Open {
		places = append(places, Place{-1, 0.5})
		if a.Uneven != nil {
			places = append(places, Place{-1, 0}, Place{a.Nodes - 1, 0.999})
		}
	}
	for _, cell := range cells {
		if a.Degree == 0 {
			return append(places, Place{0, 0})
		}
		places = append(places, Place{cell, 0.25}, Place{cell, 0.5}, Place{cell, 0.75}, Place{cell, 0.999})
	}
	return places
}

// extremeCells picks the cells of an uneven axis that stand for the rest: the
// outer ones, the widest, and those whose neighbours crowd them most.
func (a *Axis) extremeCells() []int {
	cells := []int{0, a.Nodes - 2}
	for _, span := range []int{0, 1, 2, 4, 8} {
		for _, relative := range []bool{false, true} {
			best, bestScore := 0, math.Inf(-1)
			for c := range a.Nodes - 1 {
				left, right := a.Coordinate(c), a.Coordinate(c+1)
				score := right - left
				if span > 0 {
					if !relative {
						score = 1
					}
					score /= min(left-a.Coordinate(c-span), a.Coordinate(c+1+span)-right)
				}
				if score > bestScore {
					best, bestScore = c, score
				}
			}
			cells = append(cells, best)
		}
	}
	slices.Sort(cells)
	return slices.Compact(cells)
}
