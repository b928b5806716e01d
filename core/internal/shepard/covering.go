package shepard

import (
	"math"
	"sort"
)

// An Axis is the nodes along one direction, and their covering by patches.
// Its coordinate counts mean spacings from node 0.
type Axis struct {
	Nodes  int
	Degree int // a patch has Degree+1 nodes
	Step   int // a patch starts at every Step-th node
	// Reversed counts patches from the last node instead of the first.
	Reversed bool
	// Open lets patches run on past both ends, over nodes that the caller supplies.
	Open bool
	// Scale is the length of the mean spacing, in the distances that make the weights.
	Scale float64
	// Uneven holds the ascending coordinate of each node, or nil if node i lies at i.
	Uneven []float64
}

// A Place on an axis lies Fraction of the way from node Cell to the next.
type Place struct {
	Cell     int
	Fraction float64
}

// PlaceAt splits a fractional node index.
func PlaceAt(index float64) Place {
	cell := math.Floor(index)
	return Place{Cell: int(cell), Fraction: index - cell}
}

// Coordinate returns the coordinate of node i. Past an end, nodes mirror those inside.
func (a *Axis) Coordinate(i int) float64 {
	switch last := a.Nodes - 1; {
	case a.Uneven == nil:
		return float64(i)
	case i < 0:
		return 2*a.Uneven[0] - a.Coordinate(-i)
	case i > last:
		return 2*a.Uneven[last] - a.Coordinate(2*last-i)
	}
	return a.Uneven[i]
}

// Index inverts Coordinate, linearly between nodes, up to one node past each end.
func (a *Axis) Index(coordinate float64) float64 {
	if a.Uneven == nil {
		return coordinate
	}
	before := sort.SearchFloat64s(a.Uneven, coordinate) - 1
	i := min(max(before, 0), a.Nodes-2)
	return float64(i) + (coordinate-a.Uneven[i])/(a.Uneven[i+1]-a.Uneven[i])
}

// origin returns where the first of the evenly stepped patches starts.
func (a *Axis) origin() int {
	if a.Reversed {
		return (a.Nodes - 1) % a.Step
	}
	return 0
}

// Starts appends the first node of each patch that lies within nodes low to
// high. Where Step does not divide a closed axis, one more patch ends on the
// last node counted; it comes with its neighbour, even if it sticks out.
func (a *Axis) Starts(starts []int, low, high int) []int {
	origin := a.origin()
	lastStart := a.Nodes - 1 - a.Degree
	high -= a.Degree // From here on, low and high bound the starts.
	ragged := !a.Open && lastStart%a.Step != 0
	if !a.Open {
		low = max(low, 0)
		high = min(high, lastStart)
	}
	if ragged && a.Reversed && low <= origin {
		starts = append(starts, 0)
	}
	start := low + mod(origin-low, a.Step)
	for ; start <= high; start += a.Step {
		starts = append(starts, start)
	}
	if ragged && !a.Reversed && start > lastStart {
		starts = append(starts, lastStart)
	}
	return starts
}

// Regular tells whether all patches within reach of a cell are evenly stepped
// ones. Two such cells a multiple of Step apart have the same weights.
func (a *Axis) Regular(cell, reach int) bool {
	if a.Uneven != nil {
		return false
	}
	farFromEnds := cell >= reach+a.Degree && cell+reach+a.Degree < a.Nodes
	if a.Open || farFromEnds {
		return true
	}
	before, after := reach, reach
	if (a.Nodes-1)%a.Step != 0 { // The extra patch comes along with its neighbour.
		if a.Reversed {
			before += a.Degree
		} else {
			after += a.Degree
		}
	}
	return cell+1-before >= 0 && cell+after < a.Nodes
}

// mod returns the remainder of a/b from 0 up to b, also for a negative a.
func mod(a, b int) int { return (a%b + b) % b }
