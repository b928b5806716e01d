package scatter

import (
	"math"

	"github.com/demshep/demshep/core/internal/delaunay"
)

// slopeMoments sum the gradients (gx, gy) of the triangles at a node, each with its weight w: Σw, Σw·gx, Σw·gy,
// Σw·gx², Σw·gx·gy and Σw·gy². Gradients are in heights for the whole frame, which suits the range of a float32.
type slopeMoments struct{ weight, x, y, xx, xy, yy float32 }

// measureSlopes sums the moments of each node. A triangle weighs by its area, and less if it is a sliver, since a
// sliver's gradient is mostly noise.
func (n *network) measureSlopes() {
	n.slopes = make([]slopeMoments, len(n.nodes))
	for triangle := range n.Triangles() {
		if n.IsOuter(triangle) {
			continue
		}
		i, j, k := n.Corners(triangle)
		a, b, c := n.nodes[i], n.nodes[j], n.nodes[k]
		ab, ac := b.minus(a.position), c.minus(a.position)
		twiceArea := ab.x*ac.y - ab.y*ac.x
		// The height over the longest side, as a share of that side.
		plumpness := twiceArea / max(ab.squaredLength(), ac.squaredLength(), ab.minus(ac).squaredLength())
		if plumpness < leastPlumpness {
			continue
		}
		w := twiceArea * min(plumpness/sliverPlumpness, 1)
		gx := delaunay.Side * ((b.z-a.z)*ac.y - (c.z-a.z)*ab.y) / twiceArea
		gy := delaunay.Side * ((c.z-a.z)*ab.x - (b.z-a.z)*ac.x) / twiceArea
		w /= delaunay.Side
		for _, vertex := range [3]int32{i, j, k} {
			m := &n.slopes[vertex]
			m.weight += float32(w)
			m.x += float32(w * gx)
			m.y += float32(w * gy)
			m.xx += float32(w * gx * gx)
			m.xy += float32(w * gx * gy)
			m.yy += float32(w * gy * gy)
		}
	}
}

// Triangles flatter than sliverPlumpness weigh less, and those flatter than leastPlumpness nothing.
const (
	sliverPlumpness = 0.2
	leastPlumpness  = 1e-4
)

// isotropy is the share of a covariance's trace that is added to its diagonal. It bounds how far distances stretch.
const isotropy = 0.04

// A symmetric is a 2 x 2 matrix whose yx is its xy.
type symmetric struct{ xx, xy, yy float64 }

func (s symmetric) apply(p position) position {
	return position{x: s.xx*p.x + s.xy*p.y, y: s.xy*p.x + s.yy*p.y}
}

// grainOf returns the stretch: the matrix by which a spline multiplies offsets before it measures them.
// Across a ridge or a valley the gradient changes much, and along it little.
// So with C the covariance of the gradients around, scaled to determinant 1, the stretch is √C:
// nodes along the ridge seem near, and nodes across it far. It is divided by the spacing, to keep numbers near 1.
func (n *network) grainOf(around neighbourhood) symmetric {
	var weight, x, y, xx, xy, yy float64
	centre := n.nodes[around.vertices[0]]
	for _, vertex := range around.vertices {
		distance := n.nodes[vertex].minus(centre.position).squaredLength() / (around.spacing * around.spacing)
		nearness := 1 / (1 + distance/2)
		m := n.slopes[vertex]
		weight += nearness * float64(m.weight)
		x += nearness * float64(m.x)
		y += nearness * float64(m.y)
		xx += nearness * float64(m.xx)
		xy += nearness * float64(m.xy)
		yy += nearness * float64(m.yy)
	}
	// On a plane the differences below are only the rounding of the sums, which must not pass for a grain.
	const float32Rounding = 1e-5
	floor := float32Rounding * (xx + yy)
	xx -= x * x / weight
	xy -= x * y / weight
	yy -= y * y / weight
	floor += isotropy * (xx + yy)
	xx += floor
	yy += floor

	rootOfDeterminant := math.Sqrt(xx*yy - xy*xy)
	if usable := rootOfDeterminant > 0 && !math.IsInf(rootOfDeterminant, 0); !usable {
		return symmetric{xx: 1 / around.spacing, yy: 1 / around.spacing}
	}
	// A 2 x 2 matrix C of determinant 1 has the square root (C + I) / √(trace C + 2).
	xx, xy, yy = xx/rootOfDeterminant, xy/rootOfDeterminant, yy/rootOfDeterminant
	scale := 1 / (math.Sqrt(xx+yy+2) * around.spacing)
	return symmetric{xx: (xx + 1) * scale, xy: xy * scale, yy: (yy + 1) * scale}
}
