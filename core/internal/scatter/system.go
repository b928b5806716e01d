package scatter

import (
	"math"

	"github.com/demshep/demshep/core/internal/kernel"
)

// mostNodes is the most that a system has besides its centre.
const mostNodes = kernel.MostCentres - 1

// A system holds the equations of a spline through a centre and its neighbours. Offsets x_j and rises d_j count from
// the centre, whose own equation is then met by itself:
//
//	s(x) = g·x + Σ c_j (φ(x) + φ(x_j) - φ(x - x_j) - φ(0))
//	A c + X g = d,   Xᵀ c = 0
//
// A_ij is the bracket at x_i. It is the covariance of the rises of a random surface with the variogram φ, so it is
// positive definite. Row j of X is x_j. With A = L Lᵀ, the gradient g is the least-squares fit of L⁻¹X to L⁻¹d.
//
// φ is [kernel.Radial], of distances in spacings. It grows as r^1.5, which is as accurate on terrain as a thin plate,
// and swings less in gaps.
type system struct {
	count   int
	offsets kernel.Radials
	rises   [mostNodes]float64
	matrix  [mostNodes][kernel.MostCentres]float64 // A, on and below the diagonal
	factor  [mostNodes][mostNodes]float64          // L, with the reciprocals of its diagonal
}

// A solution is the spline that a system gives.
type solution struct {
	gradient     position
	coefficients [mostNodes]float64
	// misfit is dᵀc, and volume is det A · det(Xᵀ A⁻¹ X). Together they tell how likely the rises are.
	misfit, volume float64
	// collinear tells that the nodes fix the gradient in one direction only.
	collinear bool
}

// load sets up the equations for a neighbourhood.
func (s *system) load(n *network, around neighbourhood, grain symmetric) {
	centre := n.nodes[around.vertices[0]]
	s.count = len(around.vertices) - 1
	for i, vertex := range around.vertices[1:] {
		offset := grain.apply(n.nodes[vertex].minus(centre.position))
		s.offsets.X[i], s.offsets.Y[i] = offset.x, offset.y
		s.rises[i] = n.nodes[vertex].z - centre.z
	}
	var fromCentre [kernel.MostCentres]float64
	s.offsets.Each(&fromCentre, s.count, 0, 0)
	for i := range s.count {
		s.offsets.Each(&s.matrix[i], i, s.offsets.X[i], s.offsets.Y[i])
	}
	atCentre := kernel.Radial(0, 0)
	for i := range s.count {
		own := fromCentre[i] - atCentre
		row := &s.matrix[i]
		for j, between := range row[:i] {
			row[j] = own + fromCentre[j] - between
		}
		row[i] = 2 * own
	}
}

// solve finds the spline. noise is the variance of each height's error, in the units of φ, or 0 to meet the heights.
// Every rise shares the centre's error, so the noise is added to all of A, and once more to its diagonal.
func (s *system) solve(noise float64, result *solution) {
	// The rows of L⁻¹X and L⁻¹d come out with those of L.
	var x, y, d [mostNodes]float64
	var xx, xy, yy, xd, yd float64
	result.volume = 1
	for i := range s.count {
		row := s.factor[i][:i+1]
		x[i], y[i], d[i] = s.offsets.X[i], s.offsets.Y[i], s.rises[i]
		pivot := s.matrix[i][i] + 2*noise
		for j := range i {
			above := s.factor[j][:j+1]
			value := s.matrix[i][j] + noise
			for k, known := range row[:j] {
				value -= known * above[k]
			}
			value *= above[j]
			row[j] = value
			pivot -= value * value
			x[i] -= value * x[j]
			y[i] -= value * y[j]
			d[i] -= value * d[j]
		}
		// Rounding can use up the pivot of a node that all but repeats another.
		const leastPivot = 1e-12
		pivot = max(pivot, leastPivot)
		result.volume *= pivot
		row[i] = 1 / math.Sqrt(pivot)
		x[i] *= row[i]
		y[i] *= row[i]
		d[i] *= row[i]
		xx += x[i] * x[i]
		xy += x[i] * y[i]
		yy += y[i] * y[i]
		xd += x[i] * d[i]
		yd += y[i] * d[i]
	}
	s.fitGradient(symmetric{xx: xx, xy: xy, yy: yy}, position{x: xd, y: yd}, result)

	// c = L⁻ᵀ (L⁻¹d - L⁻¹X g), by substitution from the last row up.
	result.misfit = 0
	for i := range s.count {
		d[i] -= x[i]*result.gradient.x + y[i]*result.gradient.y
		result.misfit += d[i] * d[i]
	}
	for i := s.count - 1; i >= 0; i-- {
		coefficient := d[i] * s.factor[i][i]
		result.coefficients[i] = coefficient
		for j, value := range s.factor[i][:i] {
			d[j] -= value * coefficient
		}
	}
}

// leastBreadth is the ratio of the normal equations' eigenvalues below which nodes count as collinear. It is the
// square of their breadth over their length.
const leastBreadth = 1e-10

// fitGradient solves the 2 x 2 normal equations. For collinear nodes it takes no slope across their line.
func (s *system) fitGradient(normal symmetric, right position, result *solution) {
	trace := normal.xx + normal.yy
	determinant := normal.xx*normal.yy - normal.xy*normal.xy
	result.collinear = determinant <= leastBreadth*trace*trace
	result.volume *= max(determinant, leastBreadth*trace*trace)
	switch {
	case trace == 0:
		result.gradient = position{}
	case result.collinear:
		result.gradient = position{x: right.x / trace, y: right.y / trace}
	default:
		result.gradient = position{
			x: (normal.yy*right.x - normal.xy*right.y) / determinant,
			y: (normal.xx*right.y - normal.xy*right.x) / determinant,
		}
	}
}
