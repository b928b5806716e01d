package scatter

import (
	"context"
	"math"
	"slices"

	"github.com/demshep/demshep/core/internal/delaunay"
)

// An Evaluator is one goroutine's way to a surface's heights. It is quick when each place is near the one before, but
// a height does not depend on what was asked earlier.
type Evaluator struct {
	surface *Surface
	cursors []cursor // for each level
	nearest int32    // the vertex that the last search for the nearest found
	fitter  fitter
	blender blender
	samples []float64 // of the cell whose mean is being taken
}

// A cursor is where an evaluator last was in one level.
type cursor struct {
	network  *network // nil until the level is first needed
	triangle int32
	place    position
}

// NewEvaluator returns an evaluator, which grows to about 5 MB.
func (s *Surface) NewEvaluator() *Evaluator {
	e := &Evaluator{surface: s, cursors: make([]cursor, len(s.levels))}
	e.cursors[0] = newCursor(s.finest)
	return e
}

// Borrow returns an evaluator that may have served before, and then still has the splines that it fitted.
func (s *Surface) Borrow() *Evaluator {
	if e, found := s.evaluators.Get().(*Evaluator); found {
		return e
	}
	return s.NewEvaluator()
}

// Return ends the use of a borrowed evaluator.
func (s *Surface) Return(e *Evaluator) { s.evaluators.Put(e) }

// Route returns the indexes of some places, in an order in which an evaluator is quick.
func (s *Surface) Route(x, y []float64) []int32 {
	// The upper half of a number holds a place's square along the curve, and the lower half its index.
	const indexBits, droppedKeyBits = 32, 28
	stops := make([]uint64, len(x))
	for i := range stops {
		stops[i] = uint64(i)
		if p := s.frame.place(x[i], y[i]); p.inSquare() {
			stops[i] |= curveKey(p.rounded()) >> droppedKeyBits << indexBits
		}
	}
	slices.Sort(stops)
	route := make([]int32, len(stops))
	for i, stop := range stops {
		route[i] = int32(stop)
	}
	return route
}

func newCursor(n *network) cursor {
	return cursor{network: n, triangle: n.TriangleAt(0), place: n.nodes[0].position}
}

// A spot is a place inside the hull of one level.
type spot struct {
	position
	point    delaunay.Point // the position, rounded into the triangle
	triangle int32
}

// Height returns the surface's height, or NaN outside the hull and too far from the points. It fails only if the
// context ends while a level is built.
func (e *Evaluator) Height(ctx context.Context, x, y float64) (float64, error) {
	here, inside := e.locate(0, e.surface.frame.place(x, y))
	if !inside {
		return math.NaN(), nil
	}
	return e.heightAt(ctx, here)
}

// TIN returns the height of the flat triangles, or NaN outside the hull.
func (e *Evaluator) TIN(x, y float64) float64 {
	here, inside := e.locate(0, e.surface.frame.place(x, y))
	if !inside {
		return math.NaN()
	}
	return e.surface.finest.flatHeight(here)
}

func (e *Evaluator) heightAt(ctx context.Context, here spot) (float64, error) {
	distance := e.distanceToPoints(here)
	if e.surface.isTooFar(here, distance) {
		return math.NaN(), nil
	}
	index, shareOfNext := levelsAt(e.surface.levels, distance)
	z, err := e.heightInLevel(ctx, index, here)
	if err == nil && shareOfNext > 0 {
		var next float64
		next, err = e.heightInLevel(ctx, index+1, here)
		z += shareOfNext * (next - z)
	}
	return e.surface.bounds.apply(e.surface.finest, z, here), err
}

// distanceToPoints returns the distance to the nearest node. Where a corner of the triangle is so near that the exact
// distance would change nothing, it returns that corner's.
func (e *Evaluator) distanceToPoints(here spot) float64 {
	n := e.surface.finest
	harmless := e.surface.maxDistance
	if len(e.surface.levels) > 1 {
		harmless = min(harmless, fadeStart*e.surface.levels[1].side)
	}
	distanceTo := func(vertex int32) int64 { return delaunay.SquaredDistance(n.Points[vertex], here.point) }
	a, b, c := n.Corners(here.triangle)
	for _, vertex := range [3]int32{a, b, c} {
		if distanceTo(vertex) < distanceTo(e.nearest) {
			e.nearest = vertex
		}
	}
	if float64(distanceTo(e.nearest)) > harmless*harmless {
		e.nearest = n.Nearest(here.point, e.nearest)
	}
	return math.Sqrt(float64(distanceTo(e.nearest)))
}

// heightInLevel blends the splines of one level, at a spot of the finest.
func (e *Evaluator) heightInLevel(ctx context.Context, index int, finest spot) (float64, error) {
	level := e.surface.levels[index]
	if e.cursors[index].network == nil {
		n, err := level.network(ctx)
		if err != nil {
			return math.NaN(), err
		}
		e.cursors[index] = newCursor(n)
	}
	here, inside := finest, true
	if index > 0 {
		here, inside = e.locate(index, finest.position)
	}
	if !inside {
		// All levels have one hull, so only rounding leads here.
		return e.heightInLevel(ctx, index-1, finest)
	}
	n := e.cursors[index].network
	var sum, weights float64
	// Heights count from a node's, so that equal heights give that height exactly.
	base := n.nodes[n.Starts[3*here.triangle]].z
	for _, s := range e.blender.sharesAt(n, here.point, here.triangle) {
		fitted := e.fitter.splineOf(splineName{level: int32(index), vertex: s.vertex}, n, level.wish)
		sum += s.weight * (fitted.at(here.position) - base)
		weights += s.weight
	}
	return base + sum/weights, nil
}

// locate finds a position in a level whose network has been built.
func (e *Evaluator) locate(index int, p position) (_ spot, inside bool) {
	if !p.inSquare() {
		return spot{}, false
	}
	c := &e.cursors[index]
	// A walk over many triangles takes longer than a search for a node along the curve.
	const longestWalk = 8 // in mean spacings
	if p.minus(c.place).squaredLength() > longestWalk*longestWalk*e.surface.area/float64(len(c.network.nodes)) {
		c.triangle = c.network.TriangleAt(indexNear(c.network.nodes, p))
	}
	c.place = p

	here := spot{position: p, point: p.rounded()}
	c.triangle, inside = c.network.Locate(here.point, c.triangle)
	if !inside {
		// Rounding can put a place on a slanted edge of the hull just outside it.
		here.point = p.movedToward(e.surface.middle, roundingSlack).rounded()
		c.triangle, inside = c.network.Locate(here.point, c.triangle)
	}
	here.triangle = c.triangle
	return here, inside
}

// roundingSlack, in frame units, covers the rounding of a place and of both ends of an edge.
const roundingSlack = 6

func (p position) movedToward(goal position, distance float64) position {
	way := goal.minus(p)
	share := min(distance/math.Sqrt(way.squaredLength()), 1)
	return position{x: p.x + share*way.x, y: p.y + share*way.y}
}

// barycentric returns the weights of a triangle's corners at a spot. They lie from 0 to 1, and sum to 1.
func (n *network) barycentric(here spot) [3]float64 {
	i, j, k := n.Corners(here.triangle)
	a, b, c := n.Points[i], n.Points[j], n.Points[k]
	whole := float64(delaunay.Turn(a, b, c))
	return [3]float64{
		float64(delaunay.Turn(here.point, b, c)) / whole,
		float64(delaunay.Turn(here.point, c, a)) / whole,
		float64(delaunay.Turn(here.point, a, b)) / whole,
	}
}

// flatHeight interpolates linearly within a triangle.
func (n *network) flatHeight(here spot) float64 {
	i, j, k := n.Corners(here.triangle)
	weights := n.barycentric(here)
	base := n.nodes[i].z
	return base + weights[1]*(n.nodes[j].z-base) + weights[2]*(n.nodes[k].z-base)
}
