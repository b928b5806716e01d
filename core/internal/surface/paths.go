package surface

import (
	"github.com/demshep/demshep/core/internal/kernel"
	"github.com/demshep/demshep/core/internal/raster"
	"github.com/demshep/demshep/core/internal/shepard"
)

// A Path is a way to evaluate the surface at points. All give the same surface, to the promised precision.
type Path int

// The paths, from the fastest to the one that serves all.
const (
	// Direct has one point in each lane of a vector. It gives the heights and slopes of the default operator.
	Direct Path = iota
	// Terms sums the operator's separable terms. It gives one product at a time, in Float32.
	Terms
	// Plain weighs each point's patches as the paper does.
	Plain
)

// Allows tells whether a path gives the surface and its derivatives up to an order, and is worth taking.
func (m *Model) Allows(path Path, precision raster.Type, order int) bool {
	switch path {
	case Direct:
		// Without vectors the direct kernel is a plain loop, which is slower than the terms.
		return order < 2 && m.isDefault(precision) && (kernel.HasDirect() || !m.Allows(Terms, precision, order))
	case Terms:
		return precision == raster.Float32 && m.Split(order) != nil
	}
	return true
}

// fastestPath returns the first path that the model allows.
func (m *Model) fastestPath(precision raster.Type, order int) Path {
	path := Direct
	for !m.Allows(path, precision, order) {
		path++
	}
	return path
}

// isDefault tells whether the operator is the one that the direct kernels have built in, with their reach.
func (m *Model) isDefault(precision raster.Type) bool {
	directReach := kernel.DirectReach[float64]()
	if precision == raster.Float32 {
		directReach = kernel.DirectReach[float32]()
	}
	standard := func(a *shepard.Axis, reach int) bool {
		return a.Open && a.Step == 1 && a.Degree == 3 && a.Uneven == nil && reach == directReach
	}
	op := &m.Operator
	return op.Power == 2 && standard(&op.X, op.ReachX) && standard(&op.Y, op.ReachY)
}

// Linear tells whether the derivatives up to an order are weighted sums of the nodes, so that a renderer can make
// them from stencils and hand them to [Rows.Finish]. A limited height is such a sum that is limited afterwards, but a
// limited derivative also needs the height.
func (m *Model) Linear(order int) bool { return order == 0 || !m.NoOvershoot }
