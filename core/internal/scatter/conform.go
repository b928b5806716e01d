package scatter

import (
	"context"

	"github.com/demshep/demshep/core/internal/delaunay"
)

// A segment is a straight piece of a line.
type segment struct {
	from, to node
	contour  bool // the whole line has one height
}

// segmentsOf cuts the input's lines into pieces.
func segmentsOf(input Input, f frame) (segments []segment) {
	for _, line := range input.Lines {
		contour := isContour(line)
		for i := 1; i < len(line); i++ {
			segments = append(segments, segment{from: f.node(line[i-1]), to: f.node(line[i]), contour: contour})
		}
	}
	return segments
}

// Lines that cross can never be edges, so splitting must end somewhere: after mostSplits rounds, or when the nodes
// have grown to mostGrowth times their first count, and a few more.
const (
	mostSplits = 7
	mostGrowth = 3
	fewMore    = 50_000
)

// conform triangulates nodes, which include the segments' ends, and halves segments until the triangles follow them.
// A surface knows only nodes, so it would otherwise wander off a long straight piece of a contour.
func conform(ctx context.Context, nodes []node, segments []segment) (*network, []segment, error) {
	budget := min(mostGrowth*len(nodes)+fewMore, MaxPoints)
	var followed []segment
	for round := 0; ; round++ {
		n, err := triangulate(ctx, nodes)
		if err != nil {
			return nil, nil, err
		}
		// New nodes can break an edge that was there, so all segments are looked at again.
		var halves []segment
		var middles []node
		followed = followed[:0]
		for _, s := range segments {
			if n.follows(s) {
				followed = append(followed, s)
				continue
			}
			middle := s.middle()
			middles = append(middles, middle)
			halves = append(halves,
				segment{from: s.from, to: middle, contour: s.contour},
				segment{from: middle, to: s.to, contour: s.contour},
			)
		}
		if len(middles) == 0 || round == mostSplits || len(nodes)+len(middles) > budget {
			return n, segments, nil
		}
		segments = append(halves, followed...)
		nodes, _, err = sortAndMerge(ctx, append(nodes, middles...))
		if err != nil {
			return nil, nil, err
		}
	}
}

// middle is the same whichever way the segment runs.
func (s segment) middle() node {
	return node{
		position: position{x: (s.from.x + s.to.x) / 2, y: (s.from.y + s.to.y) / 2},
		z:        (s.from.z + s.to.z) / 2,
	}
}

// edgeOf returns the edge that runs along a segment, if there is one.
func (n *network) edgeOf(s segment) (delaunay.Edge, bool) {
	return n.EdgeBetween(indexNear(n.nodes, s.from.position), indexNear(n.nodes, s.to.position))
}

// follows tells whether a segment is an edge, and is not much longer than its distance from the nodes beside it.
func (n *network) follows(s segment) bool {
	const tooShortToHalve = 16 // squared frame units
	length := s.from.minus(s.to.position).squaredLength()
	if length < tooShortToHalve {
		return true
	}
	edge, isEdge := n.edgeOf(s)
	if !isEdge {
		return false
	}
	middle := s.middle()
	for _, e := range [2]delaunay.Edge{edge, n.Twins[edge]} {
		apex := n.Starts[delaunay.Previous(e)]
		// A node at the same height, as in a tight bend of the line itself, pulls the surface nowhere.
		if apex == delaunay.Infinity || n.nodes[apex].z == middle.z {
			continue
		}
		if length > longestOverClearance*n.nodes[apex].minus(middle.position).squaredLength() {
			return false
		}
	}
	return true
}

// longestOverClearance bounds the squared ratio of a segment's length to the distance from its middle to a node.
const longestOverClearance = 2
