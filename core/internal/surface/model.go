package surface

import (
	"github.com/demshep/demshep/core/internal/ghost"
	"github.com/demshep/demshep/core/internal/heights"
	"github.com/demshep/demshep/core/internal/job"
	"github.com/demshep/demshep/core/internal/option"
	"github.com/demshep/demshep/core/internal/raster"
	"github.com/demshep/demshep/core/internal/shepard"
	"github.com/demshep/demshep/core/internal/terrain"
	"github.com/demshep/demshep/core/internal/warp"
)

// The share of the relief that leaving out far patches may cost, in each
// precision. The rest of the promised 1e-6 and 1e-7 is for rounding.
const (
	tolerance32 = 6e-7
	tolerance64 = 7e-8
)

// A Model is the surface over a source: its heights and the operator on them.
// Node (i, j) is the centre of the cell in column i of row j of Grid.
type Model struct {
	Stack
	Heights heights.Stage // at the nodes
	// Scale is the nodes along a side of a source cell. Positions count nodes' cells, from the source's corner.
	Scale       int
	Grid        raster.Grid
	Operator    shepard.Operator
	Domain      Domain
	Terrain     *terrain.Terrain
	NoOvershoot bool

	sourceGrid raster.Grid
	filter     *shepard.MeanFilter // set if cells are means
	caution    int                 // see ghost.Voids
}

// Uneven holds the coordinates of an axis's nodes, in mean spacings from node 0, where they are uneven.
type Uneven = option.Pair[[]float64]

// Axes say more of a source's place than its grid does.
type Axes struct {
	Uneven
	// Unplaced tells that nothing says which way the rows run. The first is then taken for the northern one.
	Unplaced bool
	// Projector measures the scale of its projection. It may be nil.
	Projector raster.Projector
}

// trendCells is how many cells must share a trend for a cautious ghost to continue it.
const trendCells = 3

// NewModel builds the surface over a source that info describes.
func NewModel(source raster.Source, info raster.Info, o option.Settings, precision raster.Type, axes Axes, messages *job.Messages) (*Model, error) {
	even := axes.X == nil && axes.Y == nil
	switch {
	case !even && o.Method == option.Adaptive:
		return nil, job.Errorf(job.CodeUsage, "--method adaptive needs evenly spaced axes, since it was trained on those; use --method smooth")
	case !even && o.Cells == option.Means:
		return nil, job.Errorf(job.CodeUsage, "--cells mean needs evenly spaced axes, since uneven ones do not say where cells end; use --cells point")
	}
	stack, err := NewStack(source, info, o, axes, messages)
	if err != nil {
		return nil, err
	}
	m := &Model{Stack: stack, Heights: stack.Cells, Scale: 1, Grid: info.Grid, sourceGrid: info.Grid, NoOvershoot: o.NoOvershoot}
	m.Terrain = terrain.New(raster.SurveyedGround(m.Grid, axes.Projector, messages), info.Unit, o)
	if o.NoOvershoot {
		m.caution = trendCells
	}
	if err := m.cover(o, precision, axes.Uneven); err != nil {
		return nil, err
	}
	if o.Method == option.Adaptive {
		m = m.refined(o, axes.Unplaced)
		return m, m.cover(o, precision, Uneven{})
	}
	if o.Cells == option.Means {
		m.filter = shepard.NewMeanFilter(&m.Operator)
	}
	return m, nil
}

// cover puts the operator on the nodes.
func (m *Model) cover(o option.Settings, precision raster.Type, uneven Uneven) error {
	m.Operator = newOperator(m.Grid, m.Scale*m.Stored.Period, uneven, o, precision)
	if !m.Operator.Fit() {
		return powerTooSmall(m.Operator, m.Stored.Info.Name)
	}
	m.Domain = NewDomain(m.Heights.Extent(), uneven, m.Scale)
	return nil
}

// newOperator covers a grid with patches. Its columns repeat after period, unless that is 0.
func newOperator(grid raster.Grid, period int, uneven Uneven, o option.Settings, precision raster.Type) shepard.Operator {
	degree, power := o.DegreeAndPower()
	a := raster.AffineOf(grid)
	dx, dy := a.CellSize()
	axis := func(nodes, degree int, uneven []float64, spacing float64, descending bool) shepard.Axis {
		if o.Method != option.Classic {
			return shepard.Axis{Nodes: nodes, Degree: degree, Step: 1, Open: true, Scale: 1, Uneven: uneven}
		}
		degree = min(degree, nodes-1)
		return shepard.Axis{Nodes: nodes, Degree: degree, Step: max(degree, 1), Reversed: descending, Scale: spacing / max(dx, dy), Uneven: uneven}
	}
	op := shepard.Operator{
		X:     axis(grid.Width, degree.X, uneven.X, dx, a.XPerColumn < 0),
		Y:     axis(grid.Height, degree.Y, uneven.Y, dy, a.YPerRow < 0),
		Power: power, Tolerance: tolerance64,
	}
	if period > 0 {
		op.X.Nodes, op.X.Open = period, true
		for period%op.X.Step != 0 {
			op.X.Step-- // the covering must close around the globe
		}
	}
	if precision == raster.Float32 {
		op.Tolerance = tolerance32
	}
	return op
}

func powerTooSmall(op shepard.Operator, name string) error {
	const cause = "--power %g is too small for degree %d,%d on the cells of %s: patches more than %d nodes away would still matter; "
	if smallest := op.SmallestPower(); smallest > 0 {
		return job.Errorf(job.CodeUsage, cause+"the smallest that works is %g", op.Power, op.X.Degree, op.Y.Degree, name, shepard.MaxReach, smallest)
	}
	return job.Errorf(job.CodeUsage, cause+"no power suits spacings so unequal, so use --method smooth or more even axes",
		op.Power, op.X.Degree, op.Y.Degree, name, shepard.MaxReach)
}

// Locator places map coordinates among the source's cells.
func (m *Model) Locator() warp.Locator { return warp.NewLocator(m.sourceGrid, m.Stored.Period > 0) }

// Halo returns how many nodes around a cell have a say in the surface inside it.
func (m *Model) Halo() (x, y int) {
	x, y = m.Operator.Halo()
	x, y = max(x, m.caution), max(y, m.caution) // a ghost past the border then finds its whole trend
	if m.filter != nil {
		x, y = x+shepard.FilterReach, y+shepard.FilterReach
	}
	return x, y
}

// ring returns how deep into a void ghosts are needed.
func (m *Model) ring() int { return max(m.Halo()) }

// Reads returns the cells of the stored raster that the surface over some cells may read.
func (m *Model) Reads(cells raster.Rect) raster.Rect {
	reach := ghost.Reach(m.ring())
	return m.Heights.Reads(cells.Grow(m.Halo()).Grow(reach, reach).Intersect(m.Heights.Extent()))
}

// isDefault tells whether this is the operator of the direct kernels, with their reach.
func (m *Model) isDefault(directReach int) bool {
	standard := func(a *shepard.Axis, reach int) bool {
		return a.Open && a.Step == 1 && a.Degree == 3 && a.Uneven == nil && reach == directReach
	}
	op := &m.Operator
	return op.Power == 2 && standard(&op.X, op.ReachX) && standard(&op.Y, op.ReachY)
}
