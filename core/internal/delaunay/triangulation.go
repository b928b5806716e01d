package delaunay

import "iter"

// Infinity is a vertex beyond all points. An outer triangle joins it to each edge of the hull, so that every edge has
// a triangle on both sides.
const Infinity = -1

// An Edge is one side of one triangle. Triangle t has the edges 3t, 3t + 1 and 3t + 2, which run anticlockwise.
// An edge also stands for the corner at which it starts.
type Edge = int32

// A Triangulation is safe for concurrent use. A vertex is an index into Points.
type Triangulation struct {
	Points []Point
	Starts []int32 // the vertex at which each edge starts
	Twins  []Edge  // the same side in the triangle next door, where it runs the other way

	leaving []Edge // for each vertex, an edge of an inner triangle that starts there
}

// These steps lead from each of a triangle's edges to the next and to the previous one. A branch in their place would
// be guessed wrong a third of the time.
var toNext, toPrevious = [3]Edge{1, 1, -2}, [3]Edge{2, -1, -1}

// Next returns the edge that follows in the same triangle.
func Next(e Edge) Edge { return e + toNext[uint32(e)%3] }

// Previous returns the edge that comes before in the same triangle.
func Previous(e Edge) Edge { return e + toPrevious[uint32(e)%3] }

// Triangles counts the inner and the outer triangles.
func (t *Triangulation) Triangles() int32 { return int32(len(t.Starts) / 3) }

// Corners returns a triangle's vertices, anticlockwise.
func (t *Triangulation) Corners(triangle int32) (a, b, c int32) {
	corners := t.Starts[3*triangle : 3*triangle+3]
	return corners[0], corners[1], corners[2]
}

// IsOuter tells a triangle that lies outside the hull.
func (t *Triangulation) IsOuter(triangle int32) bool {
	a, b, c := t.Corners(triangle)
	return a == Infinity || b == Infinity || c == Infinity
}

// End returns the vertex to which an edge leads.
func (t *Triangulation) End(e Edge) int32 { return t.Starts[Next(e)] }

// TriangleAt returns an inner triangle that has the vertex as a corner.
func (t *Triangulation) TriangleAt(vertex int32) int32 { return t.leaving[vertex] / 3 }

// Around yields the edges that start at a vertex, anticlockwise. On the hull, one of them leads to [Infinity].
func (t *Triangulation) Around(vertex int32) iter.Seq[Edge] {
	return func(yield func(Edge) bool) {
		first := t.leaving[vertex]
		for e := first; yield(e); {
			e = t.Twins[Previous(e)]
			if e == first {
				return
			}
		}
	}
}

// Neighbours yields the vertices that have an edge to a vertex, anticlockwise. On the hull, one of them is [Infinity].
func (t *Triangulation) Neighbours(vertex int32) iter.Seq[int32] {
	return func(yield func(int32) bool) {
		first := Previous(t.leaving[vertex])
		for arriving := first; yield(t.Starts[arriving]); {
			arriving = Previous(t.Twins[arriving])
			if arriving == first {
				return
			}
		}
	}
}

// EdgeBetween returns the edge that leads from one vertex to another, if there is one.
func (t *Triangulation) EdgeBetween(from, to int32) (Edge, bool) {
	for e := range t.Around(from) {
		if t.End(e) == to {
			return e, true
		}
	}
	return 0, false
}

// HullCorners returns the vertices at which the hull turns, in no stated order.
func (t *Triangulation) HullCorners() (corners []int32) {
	for i, vertex := range t.Starts {
		if vertex != Infinity {
			continue
		}
		// Of the edges that leave Infinity, one leads to each vertex of the hull.
		e := Edge(i)
		here := t.End(e)
		before := t.Starts[Previous(e)]
		after := t.Starts[Previous(t.Twins[e])]
		if Turn(t.Points[before], t.Points[here], t.Points[after]) != 0 {
			corners = append(corners, here)
		}
	}
	return corners
}
