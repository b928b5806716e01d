package measure

import "math"

// A Point lies in the square between four nodes, whose side is 1.
type Point struct{ X, Y float64 }

// toward returns the point at a share of the way to another.
func (p Point) toward(q Point, share float64) Point {
	return Point{X: p.X + share*(q.X-p.X), Y: p.Y + share*(q.Y-p.Y)}
}

// Corners are the square's nodes, in the order of the heights that [Cut.Set] takes.
var Corners = [4]Point{{0, 0}, {1, 0}, {1, 1}, {0, 1}}

// A Cap is the convex part of the square that one piece of contour cuts off.
// That piece runs from its last vertex to its first, with the cap on its left.
type Cap struct {
	vertices [5]Point
	count    int
}

// Vertices lists the cap's outline.
func (c *Cap) Vertices() []Point { return c.vertices[:c.count] }

// Contour returns the ends of the piece of contour.
func (c *Cap) Contour() (from, to Point) { return c.vertices[c.count-1], c.vertices[0] }

// A Cut is how one contour divides the square, by marching squares: it runs
// straight between its crossings of the sides, and the mean height decides a saddle.
type Cut struct {
	caps  [2]Cap
	count int
	// Inverted means that the ground above the level is what the caps leave, not the caps.
	Inverted bool
}

// Caps lists the cut's caps, which do not overlap.
func (c *Cut) Caps() []Cap { return c.caps[:c.count] }

// Set cuts the square with the heights z at a level.
func (c *Cut) Set(z *[4]float64, level float64) {
	above := [4]bool{z[0] > level, z[1] > level, z[2] > level, z[3] > level}
	c.count, c.Inverted = 0, false
	if above[0] == above[2] && above[1] == above[3] {
		if above[0] == above[1] {
			c.Inverted = above[0]
			return
		}
		// This is a saddle. The caps are the two corners that lie on the other side of the level than the middle.
		c.Inverted = z[0]+z[1]+z[2]+z[3] > 4*level
	}
	crossing := func(side int) Point {
		from, to := side%4, (side+1)%4
		return Corners[from].toward(Corners[to], (level-z[from])/(z[to]-z[from]))
	}
	inCap := func(corner int) bool { return above[corner%4] != c.Inverted }
	// Side k runs from corner k to the next. A cap begins on a side that leads into it.
	for side := range 4 {
		if inCap(side) || !inCap(side+1) {
			continue
		}
		piece := &c.caps[c.count]
		piece.vertices[0] = crossing(side)
		n := 1
		for ; inCap(side + n); n++ {
			piece.vertices[n] = Corners[(side+n)%4]
		}
		piece.vertices[n] = crossing(side + n - 1)
		piece.count = n + 1
		c.count++
	}
}

// Between returns the share of the square where exactly one of two cuts has the ground above its level.
// With A and B the caps of each, that is |A| + |B| − 2|A ∩ B|, or the rest of the square if only one is inverted.
func Between(a, b *Cut) float64 {
	share := 0.0
	for j := range b.count {
		share += area(b.caps[j].Vertices())
	}
	for i := range a.count {
		share += area(a.caps[i].Vertices())
		for j := range b.count {
			share -= 2 * overlap(&a.caps[i], &b.caps[j])
		}
	}
	if a.Inverted != b.Inverted {
		share = 1 - share
	}
	return math.Abs(share)
}

// overlap clips a by the contour of b, since a cap is all of the square on one side of that line.
func overlap(a, b *Cap) float64 {
	if a.count == b.count && a.vertices == b.vertices {
		return area(a.Vertices())
	}
	from, to := b.Contour()
	if from == to { // The contour only touches a corner, so b is all or nothing.
		return area(a.Vertices()) * area(b.Vertices())
	}
	left := func(p Point) float64 { return (to.X-from.X)*(p.Y-from.Y) - (to.Y-from.Y)*(p.X-from.X) }
	var room [10]Point
	clipped := room[:0]
	p := a.vertices[a.count-1]
	sideP := left(p)
	for _, q := range a.Vertices() {
		sideQ := left(q)
		if (sideP < 0) != (sideQ < 0) {
			clipped = append(clipped, p.toward(q, sideP/(sideP-sideQ)))
		}
		if sideQ >= 0 {
			clipped = append(clipped, q)
		}
		p, sideP = q, sideQ
	}
	return area(clipped)
}

// area sums a fan of triangles from the first vertex.
func area(outline []Point) (sum float64) {
	for i := 2; i < len(outline); i++ {
		o, p, q := outline[0], outline[i-1], outline[i]
		sum += (p.X-o.X)*(q.Y-o.Y) - (p.Y-o.Y)*(q.X-o.X)
	}
	return sum / 2
}
