package delaunay

import (
	"context"
	"errors"
	"slices"
)

// ErrNoArea is the error for points that span no triangle.
var ErrNoArea = errors.New("the points lie on one line")

const (
	// roundRatio is how many times more points each round of insertion takes than the one before.
	roundRatio = 8
	// pointsBetweenChecks takes a few hundredths of a second.
	pointsBetweenChecks = 1 << 15
)

// New triangulates distinct points, and keeps the slice. It is quick if neighbours in the list are mostly neighbours
// on the ground, as they are along a space-filling curve.
//
// Points go in one by one (Bowyer and Watson), in rounds that each take an even sample of the list. Plain order would
// rebuild a fan of long triangles for every point along a line.
func New(ctx context.Context, points []Point) (*Triangulation, error) {
	third := slices.IndexFunc(points, func(p Point) bool { return len(points) > 2 && Turn(points[0], points[1], p) != 0 })
	if third < 0 {
		return nil, ErrNoArea
	}
	b := newBuilder(points, int32(third))

	widest := 1
	for widest*roundRatio < len(points) {
		widest *= roundRatio
	}
	inserted := 0
	for stride := widest; stride >= 1; stride /= roundRatio {
		for i := stride; i < len(points); i += stride {
			inEarlierRound := stride < widest && i%(stride*roundRatio) == 0
			if inEarlierRound || i == 1 || i == third {
				continue
			}
			if inserted%pointsBetweenChecks == 0 && ctx.Err() != nil {
				return nil, ctx.Err()
			}
			b.insert(int32(i))
			inserted++
		}
	}
	b.findLeavingEdges()
	return b.Triangulation, nil
}

// A builder is a triangulation that still grows.
type builder struct {
	*Triangulation
	latest int32 // an inner triangle at the last point

	// These serve one insertion.
	cavity  []int32 // the triangles whose circles hold the new point
	rim     []rimEdge
	pending []Edge
}

// A rimEdge is a side of the cavity, as seen from inside.
type rimEdge struct {
	from, to int32
	outside  Edge // its twin, which stays
}

// newBuilder starts with the triangle of the first two points and a third, and the three outer ones around it.
func newBuilder(points []Point, third int32) *builder {
	a, b, c := int32(0), int32(1), third
	if Turn(points[a], points[b], points[c]) < 0 {
		b, c = c, b
	}
	// By Euler's formula n points and Infinity make 2n - 2 triangles.
	edges := 3 * (2*len(points) - 2)
	return &builder{Triangulation: &Triangulation{
		Points: points,
		Starts: append(make([]int32, 0, edges), a, b, c, b, a, Infinity, c, b, Infinity, a, c, Infinity),
		Twins:  append(make([]Edge, 0, edges), 3, 6, 9, 0, 11, 7, 1, 5, 10, 2, 8, 4),
	}}
}

// insert replaces the triangles whose circles hold a vertex by a fan around it.
func (b *builder) insert(vertex int32) {
	p := b.Points[vertex]
	first, exit, inside := b.walk(p, b.latest)
	if !inside {
		first = b.Twins[exit] / 3
	}
	b.dig(p, first)
	b.fan(vertex)
}

// dig finds the cavity and its rim, anticlockwise. A cavity has no vertex inside, so its triangles form a tree, and
// the search meets none of them twice.
func (b *builder) dig(p Point, first int32) {
	b.cavity = append(b.cavity[:0], first)
	b.rim = b.rim[:0]
	b.pending = append(b.pending[:0], 3*first+2, 3*first+1, 3*first)
	for len(b.pending) > 0 {
		e := b.pending[len(b.pending)-1]
		b.pending = b.pending[:len(b.pending)-1]
		twin := b.Twins[e]
		if b.circleHolds(twin/3, p) {
			b.cavity = append(b.cavity, twin/3)
			b.pending = append(b.pending, Previous(twin), Next(twin))
		} else {
			b.rim = append(b.rim, rimEdge{from: b.Starts[e], to: b.Starts[twin], outside: twin})
		}
	}
}

// circleHolds tells whether p lies strictly inside a triangle's circle. The circle of an outer triangle is the
// half-plane beyond its edge of the hull, with the inside of that edge.
func (b *builder) circleHolds(triangle int32, p Point) bool {
	from, to, apex := b.Corners(triangle)
	switch {
	case from == Infinity:
		from, to = to, apex
	case to == Infinity:
		from, to = apex, from
	case apex != Infinity:
		return InCircle(b.Points[from], b.Points[to], b.Points[apex], p) > 0
	}
	turn := Turn(b.Points[from], b.Points[to], p)
	return turn > 0 || turn == 0 && isBetween(b.Points[from], b.Points[to], p)
}

// fan joins each edge of the rim to the vertex. That takes the places of the cavity's triangles, and two more.
func (b *builder) fan(vertex int32) {
	b.cavity = append(b.cavity, b.Triangles(), b.Triangles()+1)
	b.Starts = b.Starts[:len(b.Starts)+6]
	b.Twins = b.Twins[:len(b.Twins)+6]

	before := b.cavity[len(b.cavity)-1]
	for i, side := range b.rim {
		triangle := b.cavity[i]
		e := 3 * triangle
		b.Starts[e], b.Starts[e+1], b.Starts[e+2] = side.from, side.to, vertex
		b.join(e, side.outside)
		b.join(e+2, 3*before+1)
		if side.from != Infinity && side.to != Infinity {
			b.latest = triangle
		}
		before = triangle
	}
}

func (b *builder) join(e, twin Edge) { b.Twins[e], b.Twins[twin] = twin, e }

func (b *builder) findLeavingEdges() {
	b.leaving = make([]Edge, len(b.Points))
	for triangle := range b.Triangles() {
		if b.IsOuter(triangle) {
			continue
		}
		for e := 3 * triangle; e < 3*triangle+3; e++ {
			b.leaving[b.Starts[e]] = e
		}
	}
}
