package core

import (
	"github.com/demshep/demshep/core/internal/ghost"
	"github.com/demshep/demshep/core/internal/shepard"
	"github.com/demshep/demshep/core/internal/wkt"
)

// The share of the relief that leaving out far patches may cost, in each
// precision. The rest of the promised 1e-6 and 1e-7 is for rounding.
const (
	tolerance32 = 6e-7
	tolerance64 = 7e-8
)

// A model is the surface over a source: its heights and the operator on them.
// Nodes are cell centres, and node (i, j) is the cell in column i of row j.
type model struct {
	*heightSource
	crs     wkt.CRS
	op      shepard.Operator
	filter  *shepard.MeanFilter // set if cells are means
	limits  *limits
	limited bool // no overshoot
}

// newModel builds the surface. uneven holds the axes' coordinates, in mean spacings from node 0, where they are uneven.
func newModel(source Source, info Info, o Options, precision Type, uneven [2][]float64, m *messages) (*model, error) {
	crs := wkt.Describe(info.CRS)
	turn := crs.Turn()
	if uneven[0] != nil {
		turn = 0
	}
	heights, err := newHeightSource(source, info, o, turn, m)
	if err != nil {
		return nil, err
	}
	degree, power := o.degreeAndPower()
	a := heights.info.affine()
	dx, dy := a.cellSize()
	axis := func(k, nodes int, spacing float64, descending bool) shepard.Axis {
		if !o.classic {
			return shepard.Axis{Nodes: nodes, Degree: degree[k], Step: 1, Open: true, Scale: 1, Uneven: uneven[k]}
		}
		d := min(degree[k], nodes-1)
		return shepard.Axis{Nodes: nodes, Degree: d, Step: max(d, 1), Reversed: descending, Scale: spacing / max(dx, dy), Uneven: uneven[k]}
	}
	model := &model{heightSource: heights, crs: crs, limited: o.noOvershoot, op: shepard.Operator{
		X:     axis(0, heights.info.Width, dx, a[1] < 0),
		Y:     axis(1, heights.info.Height, dy, a[5] < 0),
		Power: power, Tolerance: tolerance64,
	}}
	op := &model.op
	if heights.period > 0 {
		op.X.Nodes, op.X.Open = heights.period, true
		for heights.period%op.X.Step != 0 {
			op.X.Step-- // the covering must close around the globe
		}
	}
	model.limits = newLimits(model)
	if precision == Float32 {
		op.Tolerance = tolerance32
	}
	if !op.Fit() {
		return nil, powerTooSmall(*op, heights.info.Name)
	}
	if o.cellMeans {
		if uneven[0] != nil || uneven[1] != nil {
			return nil, Errorf(CodeUsage, "--cells mean needs evenly spaced axes, since uneven ones do not say where cells end; use --cells point")
		}
		model.filter = shepard.NewMeanFilter(op)
	}
	return model, nil
}

func powerTooSmall(op shepard.Operator, name string) error {
	const cause = "--power %g is too small for degree %d,%d on the cells of %s: patches more than %d nodes away would still matter; "
	if smallest := op.SmallestPower(); smallest > 0 {
		return Errorf(CodeUsage, cause+"the smallest that works is %g", op.Power, op.X.Degree, op.Y.Degree, name, shepard.MaxReach, smallest)
	}
	return Errorf(CodeUsage, cause+"no power suits spacings so unequal, so use --method smooth or more even axes",
		op.Power, op.X.Degree, op.Y.Degree, name, shepard.MaxReach)
}

// halo returns how many nodes around a cell have a say in the surface inside it.
func (m *model) halo() (x, y int) {
	x, y = m.op.Halo()
	if m.filter != nil {
		x, y = x+shepard.FilterReach, y+shepard.FilterReach
	}
	return x, y
}

// ring returns how deep into a void ghosts are needed.
func (m *model) ring() int { return max(m.halo()) }

// reads returns all that may be read to build the surface over some cells.
func (m *model) reads(cells Window) Window {
	more := ghost.Reach(m.ring()) + sentinelReach
	return cells.grow(m.halo()).grow(more, more).intersect(m.extent())
}

// isDefault tells whether this is the operator of the direct kernels, with their reach.
func (m *model) isDefault(directReach int) bool {
	standard := func(a *shepard.Axis, reach int) bool {
		return a.Open && a.Step == 1 && a.Degree == 3 && a.Uneven == nil && reach == directReach
	}
	return m.op.Power == 2 && standard(&m.op.X, m.op.ReachX) && standard(&m.op.Y, m.op.ReachY)
}
