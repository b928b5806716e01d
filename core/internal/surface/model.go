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

// A Model is the surface over a source: its heights and the operator on them.
// Node (i, j) is the centre of the cell in column i of row j of Grid.
type Model struct {
	Stack
	// Heights are those of the nodes. They are Cells, unless the method refines those.
	Heights heights.Stage
	// Scale is how many nodes lie along a side of a source cell.
	Scale    int
	Grid     raster.Grid
	Operator shepard.Operator
	Domain   Domain
	Terrain  *terrain.Terrain
	// NoOvershoot limits the surface to the range of the four nodes around.
	NoOvershoot bool

	sourceGrid raster.Grid
	filter     *shepard.MeanFilter // It is set if the cells are means, and turns them into heights at the nodes.
	caution    int                 // See [ghost.Voids].
}

// Uneven holds the coordinates of an axis's nodes, in mean spacings from node 0, where they are uneven.
type Uneven = option.Pair[[]float64]

// Axes say more of a source's place than its grid does.
type Axes struct {
	Uneven
	// Unplaced tells that nothing says which way the rows run. The first is then taken for the northern one.
	Unplaced bool
	// Projector measures the scale of the source's projection. It may be nil.
	Projector raster.Projector
}

// trendCells is how many cells must share a trend for a cautious ghost to continue it.
const trendCells = 3

// NewModel builds the surface over a source that info describes.
func NewModel(
	source raster.Source, info raster.Info, o option.Settings, precision raster.Type, axes Axes, messages *job.Messages,
) (*Model, error) {
	if err := checkAxes(axes.Uneven, o); err != nil {
		return nil, err
	}
	stack, err := NewStack(source, info, o, axes, messages)
	if err != nil {
		return nil, err
	}
	ground := raster.SurveyedGround(info.Grid, axes.Projector, messages)
	m := &Model{
		Stack:       stack,
		Heights:     stack.Cells,
		Scale:       1,
		Grid:        info.Grid,
		Terrain:     terrain.New(ground, info.Unit, o),
		NoOvershoot: o.NoOvershoot,
		sourceGrid:  info.Grid,
	}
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

// checkAxes refuses the options that uneven axes cannot serve.
func checkAxes(uneven Uneven, o option.Settings) error {
	switch {
	case uneven.X == nil && uneven.Y == nil:
		return nil
	case o.Method == option.Adaptive:
		return job.Errorf(job.CodeUsage,
			"--method adaptive needs evenly spaced axes, since it was trained on those; use --method smooth")
	case o.Fill.Voids:
		return job.Errorf(job.CodeUsage,
			"--fill-voids needs evenly spaced axes, since it takes all cells to be alike; resample the heights first")
	case o.Cells == option.Means:
		return job.Errorf(job.CodeUsage,
			"--cells mean needs evenly spaced axes, since uneven ones do not say where cells end; use --cells point")
	}
	return nil
}

// Over returns the default surface over the heights of another grid, such as a coarser one that was made from this
// model. It keeps this model's limit and its products. It has no place on the map, so the positions at which its
// derivatives are taken must bring their own metrics.
func (m *Model) Over(stage heights.Stage, precision raster.Type) *Model {
	other := &Model{
		Stack:       Stack{Cells: stage},
		Heights:     stage,
		Scale:       1,
		Operator:    defaultOperator(precision),
		Domain:      NewDomain(stage.Extent(), Uneven{}, 1),
		Terrain:     m.Terrain,
		NoOvershoot: m.NoOvershoot,
	}
	if m.NoOvershoot {
		other.caution = trendCells
	}
	return other
}

// Precision returns the float type in which to compute the product that the settings name, for an output with cells
// of some type.
func Precision(source, cells raster.Type, o option.Settings) raster.Type {
	// Derivatives are differences, which lose digits first, and more so between refined nodes. Telling where a limit
	// sets in also takes more digits than float32 has.
	delicate := source == raster.Float64 || o.Method == option.Adaptive || o.NoOvershoot
	if !raster.FitsFloat32(cells) || o.Product() != option.Height && delicate {
		return raster.Float64
	}
	return raster.Float32
}

// Locator places map coordinates among the source's cells.
func (m *Model) Locator() warp.Locator { return warp.NewLocator(m.sourceGrid, m.Stored.Period > 0) }

// Halo returns how many nodes around a cell have a say in the surface inside it.
func (m *Model) Halo() (x, y int) {
	x, y = m.Operator.Halo()
	// A cautious ghost past the border must find its whole trend.
	x = max(x, m.caution)
	y = max(y, m.caution)
	if m.filter != nil {
		x += shepard.FilterReach
		y += shepard.FilterReach
	}
	return x, y
}

// ghostDepth returns how deep into a void ghosts are needed.
func (m *Model) ghostDepth() int { return max(m.Halo()) }

// Reads returns the cells of the stored raster that the surface over some nodes' cells may read.
func (m *Model) Reads(cells raster.Rect) raster.Rect {
	reach := ghost.Reach(m.ghostDepth())
	nodes := cells.Grow(m.Halo()).Grow(reach, reach)
	return m.Heights.Reads(nodes.Intersect(m.Heights.Extent()))
}
