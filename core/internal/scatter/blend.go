package scatter

import "github.com/demshep/demshep/core/internal/delaunay"

// A share is how much one vertex's spline counts at a place.
type share struct {
	vertex   int32
	nearness float64 // 1 / d², with d the distance from the place
	weight   float64
}

// A blender works out the shares at a place p. Each triangle whose circumcircle holds p has the multinode weight
//
//	w = (1 - r²/R²)² / (d_a d_b d_c)²
//
// with R the circle's radius, r the distance of p from its centre, and d the distances from the corners. The triangle
// passes its weight on to its corners in the ratio of their 1 / d². So at a node only that node's spline counts, and
// the surface has that spline's slope there.
type blender struct {
	shares  []share
	pending []crossing
}

// A crossing is an edge of a triangle that counts. The triangle beyond it is yet to be looked at.
type crossing struct {
	edge     delaunay.Edge
	from, to int // the indexes of its ends among the shares
}

// sharesAt returns the shares at a point of a triangle. They do not sum to 1, and last until the next call.
func (b *blender) sharesAt(n *network, p delaunay.Point, triangle int32) []share {
	b.shares = b.shares[:0]
	i, j, k := n.Corners(triangle)
	for _, vertex := range [3]int32{i, j, k} {
		if n.Points[vertex] == p {
			b.shares = append(b.shares[:0], share{vertex: vertex, weight: 1})
			return b.shares
		}
		b.addVertex(n, p, vertex)
	}
	b.addTriangle(n, delaunay.InCircle(n.Points[i], n.Points[j], n.Points[k], p), 0, 1, 2)

	// The triangles that count form a tree, so each brings one new vertex, and none is met twice.
	first := 3 * triangle
	b.pending = append(b.pending[:0],
		crossing{edge: first, from: 0, to: 1},
		crossing{edge: first + 1, from: 1, to: 2},
		crossing{edge: first + 2, from: 2, to: 0},
	)
	for len(b.pending) > 0 {
		next := b.pending[len(b.pending)-1]
		b.pending = b.pending[:len(b.pending)-1]
		b.cross(n, p, next)
	}
	return b.shares
}

// cross adds the triangle beyond an edge, if it counts.
func (b *blender) cross(n *network, p delaunay.Point, c crossing) {
	twin := n.Twins[c.edge]
	apex := n.Starts[delaunay.Previous(twin)]
	if apex == delaunay.Infinity {
		return
	}
	from, to := b.shares[c.from].vertex, b.shares[c.to].vertex
	depth := delaunay.InCircle(n.Points[to], n.Points[from], n.Points[apex], p)
	if depth == 0 {
		return
	}
	added := len(b.shares)
	b.addVertex(n, p, apex)
	b.addTriangle(n, depth, c.to, c.from, added)
	b.pending = append(b.pending,
		crossing{edge: delaunay.Next(twin), from: c.from, to: added},
		crossing{edge: delaunay.Previous(twin), from: added, to: c.to},
	)
}

func (b *blender) addVertex(n *network, p delaunay.Point, vertex int32) {
	nearness := 1 / float64(delaunay.SquaredDistance(n.Points[vertex], p))
	b.shares = append(b.shares, share{vertex: vertex, nearness: nearness})
}

// addTriangle shares out the weight of the triangle of three shares, anticlockwise. depth is [delaunay.InCircle].
func (b *blender) addTriangle(n *network, depth float64, i, j, k int) {
	first, second, third := &b.shares[i], &b.shares[j], &b.shares[k]
	p, q, r := n.Points[first.vertex], n.Points[second.vertex], n.Points[third.vertex]
	// With T twice the area and S the product of the squared sides, depth = T (R² - r²) and R² = S / 4T².
	sides := float64(delaunay.SquaredDistance(p, q)) * float64(delaunay.SquaredDistance(q, r)) *
		float64(delaunay.SquaredDistance(r, p))
	taper := 4 * float64(delaunay.Turn(p, q, r)) * depth / sides
	weight := taper * taper * first.nearness * second.nearness * third.nearness
	weight /= first.nearness + second.nearness + third.nearness
	first.weight += weight * first.nearness
	second.weight += weight * second.nearness
	third.weight += weight * third.nearness
}
