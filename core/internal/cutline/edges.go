package cutline

import (
	"math"
	"slices"

	"github.com/demshep/demshep/core/internal/crs"
	"github.com/demshep/demshep/core/internal/raster"
)

// A point is a position, or a step from one to another.
type point struct{ x, y float64 }

// between returns the point that lies a share of the way from a to b.
func between(a, b point, share float64) point {
	return point{x: a.x + share*(b.x-a.x), y: a.y + share*(b.y-a.y)}
}

func (p point) finite() bool { return raster.Finite(p.x + p.y) }

func boundsOf(points ...point) raster.Bounds {
	bounds := raster.NoBounds
	for _, p := range points {
		bounds = bounds.With(p.x, p.y)
	}
	return bounds
}

// An edge is a side of a ring. Its polygon lies on its left.
type edge struct{ from, to point }

// edgesWithin returns the edges of all rings that reach into the x from west to east, each put in place by a function.
// Where x is a longitude, a ring is repeated at every whole turn that brings it there.
func (p *Polygons) edgesWithin(west, east float64, turn crs.Turn, place func(x, y float64) (float64, float64)) []edge {
	const mostCopies = 3 // more would take coordinates that are no longitudes
	var edges []edge
	for _, r := range p.rings {
		shift, _ := turn.Onto(r.bounds.West, r.bounds.East, west, east)
		for copies := 0; copies < mostCopies && r.bounds.West+shift <= east; copies++ {
			edges = r.appendEdges(edges, func(x, y float64) (float64, float64) { return place(x+shift, y) })
			if turn == 0 {
				break
			}
			shift += float64(turn)
		}
	}
	return edges
}

// appendEdges runs an outline anticlockwise and a hole clockwise, whichever way they were given.
func (r ring) appendEdges(edges []edge, place func(x, y float64) (float64, float64)) []edge {
	first := len(edges)
	last := r.vertices[len(r.vertices)-1]
	var from, to point
	from.x, from.y = place(last.X, last.Y)
	origin := from // which keeps the digits of a small ring's area
	twiceArea := 0.0
	for _, vertex := range r.vertices {
		to.x, to.y = place(vertex.X, vertex.Y)
		e := edge{from: from, to: to}
		twiceArea += e.side(origin)
		edges = append(edges, e)
		from = to
	}
	if (twiceArea < 0) != r.hole {
		for i := first; i < len(edges); i++ {
			edges[i] = edge{from: edges[i].to, to: edges[i].from}
		}
	}
	return edges
}

// side is positive if a point lies to the left of the edge's line, and negative to its right.
func (e edge) side(p point) float64 {
	return (e.to.x-e.from.x)*(p.y-e.from.y) - (e.to.y-e.from.y)*(p.x-e.from.x)
}

// misses tells whether all the corners of a figure lie on one side of the edge's line.
func (e edge) misses(corners *[4]point) bool {
	least, most := math.Inf(1), math.Inf(-1)
	for _, corner := range corners {
		side := e.side(corner)
		least = min(least, side)
		most = max(most, side)
	}
	return least > 0 || most < 0
}

// meetsBox tells whether the edge has a point in a box or on its border.
func (e edge) meetsBox(b raster.Bounds) bool {
	if max(e.from.x, e.to.x) < b.West || min(e.from.x, e.to.x) > b.East ||
		max(e.from.y, e.to.y) < b.South || min(e.from.y, e.to.y) > b.North {
		return false
	}
	return !e.misses(&[4]point{{b.West, b.South}, {b.East, b.South}, {b.East, b.North}, {b.West, b.North}})
}

// meetsCell tells whether the edge has a point in a convex figure, whose corners are listed around it.
// The two are apart exactly if the line of the edge, or of one of the figure's sides, runs between them.
func (e edge) meetsCell(corners *[4]point) bool {
	for k := range corners {
		side := edge{from: corners[k], to: corners[(k+1)%4]}
		inward := side.side(corners[(k+2)%4])
		if side.side(e.from)*inward < 0 && side.side(e.to)*inward < 0 {
			return false
		}
	}
	return !e.misses(corners)
}

// A view is all that need be known of the polygons within some box.
type view struct {
	edges   []edge // those that meet the box
	anchor  point  // a point in the box
	winding int    // how often the rings wind around the anchor
}

// windingAt returns how often the rings wind around a point in the box. The way there from the anchor
// enters a polygon wherever it crosses an edge from the right, and leaves one wherever it crosses from the left.
func (v view) windingAt(p point) int {
	way := edge{from: v.anchor, to: p}
	winding := v.winding
	for _, e := range v.edges {
		if (way.side(e.from) > 0) == (way.side(e.to) > 0) {
			continue
		}
		startsLeft := e.side(v.anchor) > 0
		endsLeft := e.side(p) > 0
		if endsLeft && !startsLeft {
			winding++
		} else if startsLeft && !endsLeft {
			winding--
		}
	}
	return winding
}

// An anchor lies at these shares of its box's sides. They are irrational, so that it falls on no edge of a
// polygon that was drawn along the cells.
const (
	anchorAcross = math.Sqrt2 - 1
	anchorUp     = math.Phi - 1
)

// narrowed returns the view within a box that lies in this view's.
func (v view) narrowed(box raster.Bounds) view {
	narrow := view{anchor: point{x: box.West + anchorAcross*box.Width(), y: box.South + anchorUp*box.Height()}}
	narrow.winding = v.windingAt(narrow.anchor)
	for _, e := range v.edges {
		if e.meetsBox(box) {
			narrow.edges = append(narrow.edges, e)
		}
	}
	return narrow
}

// A boxed is an item, and where it lies among the polygons.
type boxed[T any] struct {
	item T
	box  raster.Bounds
}

// visit calls a function with each item and the view within its box. It halves the list again and again,
// so items that lie near each other, in the list and on the map, share the work of sorting out far edges.
func visit[T any](v view, items []boxed[T], do func(item T, v view)) {
	if len(items) == 0 {
		return
	}
	if len(v.edges) > 0 {
		box := raster.NoBounds
		for _, next := range items {
			box = box.Union(next.box)
		}
		v = v.narrowed(box)
	}
	if len(v.edges) == 0 || len(items) == 1 {
		for _, next := range items {
			do(next.item, v)
		}
		return
	}
	for half := range slices.Chunk(items, (len(items)+1)/2) {
		visit(v, half, do)
	}
}
