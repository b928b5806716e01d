package scatter

import (
	"math"

	"github.com/demshep/demshep/core/internal/delaunay"
)

// A room says how far the surface may lie below and above the flat triangles, at one corner of one of them. Inside
// a triangle the room is interpolated linearly, as the height is, so the bounds that it stands for are never passed.
type room struct{ below, above float32 }

// limit returns a departure from the flat triangles, eased so that it stays within the room:
// departure / (1 + (departure / room)⁴)^¼. Half the room is passed on within 2%, and no plateau forms at the bound.
func limit(departure, below, above float64) float64 {
	bound := above
	if departure < 0 {
		bound = below
	}
	if bound <= 0 {
		return 0
	}
	ratio := departure / bound
	return departure / math.Sqrt(math.Sqrt(1+ratio*ratio*ratio*ratio))
}

// A leeway says how far past the heights of a node's neighbours the surface may go.
type leeway struct {
	ofRelief float64 // as a share of the range of those heights
	ofRange  float64 // past the lowest and the highest of all nodes, as a share of their range
}

// usualLeeway leaves room for a summit or a pit that no point has hit. It stops the mountains that a spline would raise
// in a wide gap beside a steep slope.
var usualLeeway = leeway{ofRelief: 0.15, ofRange: 0.04}

// roomAmongNeighbours returns the room of each vertex.
func roomAmongNeighbours(n *network, allowed leeway) []room {
	lowest, highest := math.Inf(1), math.Inf(-1)
	for _, here := range n.nodes {
		lowest, highest = min(lowest, here.z), max(highest, here.z)
	}
	beyondAll := allowed.ofRange * (highest - lowest)

	rooms := make([]room, len(n.nodes))
	for e, vertex := range n.Starts {
		neighbour := n.End(delaunay.Edge(e))
		if vertex == delaunay.Infinity || neighbour == delaunay.Infinity {
			continue
		}
		rise := float32(n.nodes[neighbour].z - n.nodes[vertex].z)
		if r := &rooms[vertex]; rise > r.above {
			r.above = rise
		} else if -rise > r.below {
			r.below = -rise
		}
	}
	for vertex, r := range rooms {
		z := n.nodes[vertex].z
		beyondNeighbours := allowed.ofRelief * float64(r.below+r.above)
		rooms[vertex] = room{
			below: float32(min(float64(r.below)+beyondNeighbours, z-lowest+beyondAll)),
			above: float32(min(float64(r.above)+beyondNeighbours, highest-z+beyondAll)),
		}
	}
	return rooms
}

// bounds hold the room of the finest triangles. Where both lists are set, the lesser room counts.
type bounds struct {
	ofCorners  []room // between the levels of contours; or nil
	ofVertices []room // among the neighbours; or nil
}

func newBounds(n *network, segments []segment, noOvershoot bool) bounds {
	b := bounds{ofCorners: contourRoom(n, segments)}
	if noOvershoot {
		b.ofVertices = roomAmongNeighbours(n, leeway{})
	} else if b.ofCorners == nil {
		b.ofVertices = roomAmongNeighbours(n, usualLeeway)
	}
	return b
}

func (b bounds) roomAt(n *network, corner delaunay.Edge) room {
	if b.ofCorners == nil {
		return b.ofVertices[n.Starts[corner]]
	}
	r := b.ofCorners[corner]
	if b.ofVertices != nil {
		other := b.ofVertices[n.Starts[corner]]
		r = room{below: min(r.below, other.below), above: min(r.above, other.above)}
	}
	return r
}

// apply eases a height into the room that a spot of the finest network has.
func (b bounds) apply(n *network, z float64, here spot) float64 {
	var below, above float64
	for i, weight := range n.barycentric(here) {
		r := b.roomAt(n, 3*here.triangle+int32(i))
		below += weight * float64(r.below)
		above += weight * float64(r.above)
	}
	flat := n.flatHeight(here)
	return flat + limit(z-flat, below, above)
}
