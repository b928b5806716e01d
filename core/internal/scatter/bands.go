package scatter

import (
	"math"
	"slices"

	"github.com/demshep/demshep/core/internal/delaunay"
)

// A side says where the ground goes from a contour: up, down, or, around the end of a line, both.
type side uint8

const (
	up side = 1 << iota
	down
)

// opposite returns where the ground goes on the other side of the line.
func (s side) opposite() side { return s&up<<1 | s&down>>1 }

// A bander works out between which levels each corner of each triangle lies.
//
// The contours through a vertex cut the triangles around it into wedges, usually two. All corners of a wedge get the
// same room, so the room has no jump except at a contour, where the surface has the contour's height anyway.
type bander struct {
	*network
	levels    []float64 // of the contours, rising
	interval  float64   // the usual step between levels
	isContour []bool    // for each edge
	onContour []bool    // for each vertex
	sides     []side    // for each corner
}

// contourRoom returns the room of each corner, or nil if the segments hold no contours of two levels.
func contourRoom(n *network, segments []segment) []room {
	if len(segments) == 0 {
		return nil
	}
	b := bander{
		network:   n,
		isContour: make([]bool, len(n.Starts)),
		onContour: make([]bool, len(n.nodes)),
		sides:     make([]side, len(n.Starts)),
	}
	b.markContours(segments)
	if len(b.levels) < 2 {
		return nil
	}
	b.findSides()
	rooms := make([]room, len(n.Starts))
	for corner := range b.innerCorners {
		rooms[corner] = b.roomOf(corner)
	}
	return rooms
}

func (b *bander) markContours(segments []segment) {
	levels := map[float64]bool{}
	for _, s := range segments {
		if !s.contour {
			continue
		}
		levels[s.from.z] = true
		b.onContour[indexNear(b.nodes, s.from.position)] = true
		b.onContour[indexNear(b.nodes, s.to.position)] = true
		if e, isEdge := b.edgeOf(s); isEdge {
			b.isContour[e], b.isContour[b.Twins[e]] = true, true
		}
	}
	for level := range levels {
		b.levels = append(b.levels, level)
	}
	slices.Sort(b.levels)
	var steps []float64
	for i := 1; i < len(b.levels); i++ {
		steps = append(steps, b.levels[i]-b.levels[i-1])
	}
	if len(steps) > 0 {
		slices.Sort(steps)
		b.interval = steps[len(steps)/2]
	}
}

// innerCorners yields the corners of the triangles inside the hull.
func (b *bander) innerCorners(yield func(delaunay.Edge) bool) {
	for corner := range delaunay.Edge(len(b.Starts)) {
		if !b.IsOuter(corner/3) && !yield(corner) {
			return
		}
	}
}

// wedge returns the corners around a corner's vertex that can be reached without crossing a contour or the hull.
func (b *bander) wedge(corner delaunay.Edge, into []delaunay.Edge) []delaunay.Edge {
	into = append(into[:0], corner)
	isOpen := func(e delaunay.Edge) bool { return !b.isContour[e] && !b.IsOuter(b.Twins[e]/3) }
	for e := corner; isOpen(delaunay.Previous(e)); {
		e = b.Twins[delaunay.Previous(e)]
		if e == corner {
			return into
		}
		into = append(into, e)
	}
	for e := corner; isOpen(e); {
		e = delaunay.Next(b.Twins[e])
		into = append(into, e)
	}
	return into
}

// findSides gives each wedge the sides to which its edges lead. A flat wedge, as in the bend of a contour, takes after
// the nearest one that has a side. What is left lies within a closed line, and takes the opposite of what lies outside.
func (b *bander) findSides() {
	var queue, wedge []delaunay.Edge
	assign := func(corner delaunay.Edge, s side) {
		if s&^b.sides[corner] == 0 {
			return
		}
		wedge = b.wedge(corner, wedge)
		for _, e := range wedge {
			b.sides[e] |= s
		}
		queue = append(queue, wedge...)
	}
	spread := func() {
		for i := 0; i < len(queue); i++ {
			corner := queue[i]
			for _, other := range [2]delaunay.Edge{delaunay.Next(corner), delaunay.Previous(corner)} {
				if b.sides[other] == 0 && b.height(other) == b.height(corner) {
					assign(other, b.sides[corner])
				}
			}
		}
		queue = queue[:0]
	}

	for corner := range b.innerCorners {
		assign(corner, b.sideToward(corner, delaunay.Next(corner))|b.sideToward(corner, delaunay.Previous(corner)))
	}
	spread()
	for corner := range b.innerCorners {
		if b.sides[corner] == 0 && b.isContour[corner] {
			assign(corner, b.sides[delaunay.Next(b.Twins[corner])].opposite())
			spread()
		}
	}
}

func (b *bander) height(corner delaunay.Edge) float64 { return b.nodes[b.Starts[corner]].z }

func (b *bander) sideToward(corner, other delaunay.Edge) side {
	switch {
	case b.height(other) > b.height(corner):
		return up
	case b.height(other) < b.height(corner):
		return down
	}
	return 0
}

// roomOf lets a corner go as far as the next level, on the sides that it has.
func (b *bander) roomOf(corner delaunay.Edge) room {
	z := b.height(corner)
	below, above := b.levelsAround(z)
	r := room{below: float32(z - below), above: float32(above - z)}
	if !b.onContour[b.Starts[corner]] {
		return r
	}
	switch b.sides[corner] {
	case up:
		r.below = 0
	case down:
		r.above = 0
	}
	return r
}

// levelsAround returns the nearest levels strictly below and above a height. Past the first and the last, levels go on
// at the usual interval.
func (b *bander) levelsAround(z float64) (below, above float64) {
	lowest, highest := b.levels[0], b.levels[len(b.levels)-1]
	index, isLevel := slices.BinarySearch(b.levels, z)
	if index > 0 && z <= highest {
		below = b.levels[index-1]
	} else {
		end := min(max(z, lowest), highest)
		below = end + b.interval*(math.Ceil((z-end)/b.interval)-1)
	}
	if isLevel {
		index++
	}
	if index < len(b.levels) && z >= lowest {
		above = b.levels[index]
	} else {
		end := min(max(z, lowest), highest)
		above = end + b.interval*(math.Floor((z-end)/b.interval)+1)
	}
	return below, above
}
