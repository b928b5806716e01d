package render

import (
	"context"
	"math"
	"slices"
	"sync"

	"github.com/demshep/demshep/core/internal/heights"
	"github.com/demshep/demshep/core/internal/option"
	"github.com/demshep/demshep/core/internal/raster"
	"github.com/demshep/demshep/core/internal/surface"
	"github.com/demshep/demshep/core/internal/warp"
)

// The slope at the centre of a large cell is that of one boulder, and a map of such slopes is speckle. So where a
// target cell is coarsened along either side, its product is that of the coarse terrain: the heights are coarsened
// onto the target's grid, and the smooth surface over those is differentiated at its nodes.

// coarseMargin is how many cells the coarse terrain goes on past the target. It is more than any halo, so a window
// of a grid has the same bits as the whole.
const coarseMargin = 64

// A coarseTerrain is the heights on a scene's target grid.
type coarseTerrain struct {
	// heights is the same scene with the height for its product. It has no renderers of its own.
	heights     Scene
	extent      raster.Rect
	newRenderer func() Renderer
}

func newCoarseTerrain(s *Scene) *coarseTerrain {
	c := &coarseTerrain{heights: *s, extent: raster.Whole(s.target).Grow(coarseMargin, coarseMargin)}
	c.heights.product = option.Height
	if s.aligned != nil {
		// The source's border is then a border of the coarse terrain too, with the ghosts that a border has.
		c.extent, _ = s.cells.Covered(c.extent, s.aligned.X, s.aligned.Y)
	}
	// Choosing may take a while, and most scenes never coarsen.
	maker := sync.OnceValue(func() func() Renderer {
		_, newRenderer := c.heights.choose()
		return newRenderer
	})
	c.newRenderer = func() Renderer { return maker()() }
	return c
}

// surface returns the surface over the coarse terrain, and the stage that it reads, for one goroutine.
func (c *coarseTerrain) surface() (*surface.Model, *coarseStage) {
	stage := &coarseStage{terrain: c}
	return c.heights.Model.Over(stage, c.heights.precision), stage
}

// A coarseStage renders the coarse terrain on demand. It is its own reader, so it serves one goroutine.
type coarseStage struct {
	terrain  *coarseTerrain
	renderer Renderer
	ctx      context.Context // It belongs to the call under way, since a reader takes none.
}

func (c *coarseStage) Extent() raster.Rect { return c.terrain.extent }

// Reads counts in target cells, which [Scene.Reads] then traces to the source.
func (c *coarseStage) Reads(cells raster.Rect) raster.Rect { return cells }

func (c *coarseStage) NewReader() heights.Reader { return c }

func (c *coarseStage) Read(dst raster.Block) (voids bool, err error) {
	if c.renderer == nil {
		c.renderer = c.terrain.newRenderer()
	}
	w := raster.Rect(dst.Window)
	for piece := range w.Tiles(c.renderer.PieceSize()) {
		if err := c.renderer.Render(c.ctx, raster.Part(dst.Array(), piece)); err != nil {
			return false, err
		}
	}
	if dst.Type == raster.Float32 {
		return hasVoids(raster.CellsOf[float32](dst)[:w.Cells()]), nil
	}
	return hasVoids(raster.CellsOf[float64](dst)[:w.Cells()]), nil
}

func hasVoids[T raster.Float](z []T) bool {
	return slices.ContainsFunc(z, func(v T) bool { return math.IsNaN(float64(v)) })
}

// A coarseDeriver gives a product of the coarse terrain. Its slices have an element for each cell of a window, row
// after row.
type coarseDeriver[T raster.Float] struct {
	scene     *Scene
	stage     *coarseStage
	evaluator *surface.Evaluator[T]

	mesh warp.Placement
	at   surface.Positions // These count target cells.
	// shares say how far each cell is coarsened, from 0 to 1. Where that is 0, the value is NaN.
	shares []float64
	values []T
}

func prepareCoarse[T raster.Float](s *Scene) func() Renderer {
	return func() Renderer { return newCoarseDeriver[T](s) }
}

func newCoarseDeriver[T raster.Float](s *Scene) *coarseDeriver[T] {
	model, stage := s.coarse.surface()
	return &coarseDeriver[T]{scene: s, stage: stage, evaluator: surface.NewEvaluator[T](model)}
}

// PieceSize is large beside the halo, whose cells are as costly as the piece's own.
func (d *coarseDeriver[T]) PieceSize() (width, height int) { return 512, 128 }

// Render serves a scene in which every cell is coarsened.
func (d *coarseDeriver[T]) Render(ctx context.Context, dst raster.Array) error {
	w := raster.Rect(dst.Window)
	if err := d.derive(ctx, w); err != nil {
		return err
	}
	raster.Copy(dst, raster.BlockOf(w, d.values).Array())
	return nil
}

// derive sets the shares and values of a window's cells.
func (d *coarseDeriver[T]) derive(ctx context.Context, w raster.Rect) error {
	if err := d.place(w); err != nil {
		return err
	}
	d.stage.ctx = ctx
	d.values = raster.Sized(d.values, w.Cells())
	return d.evaluator.Evaluate(ctx, d.at, []option.Product{d.scene.product}, [][]T{d.values})
}

// place sets each cell's share, and the position and metric of those that are coarsened.
func (d *coarseDeriver[T]) place(w raster.Rect) error {
	s := d.scene
	if err := d.mesh.Locate(s.mapping, w); err != nil {
		return err
	}
	d.at.Resize(w.Cells())
	d.at.Metrics = raster.Sized(d.at.Metrics, w.Cells())
	d.shares = raster.Sized(d.shares, w.Cells())
	raster.FillVoid(d.at.Column)
	clear(d.shares)
	alikeAlongRows := s.aligned != nil && s.Model.Terrain.Ground.SameAlongRows()
	metricOf := s.targetMetrics()
	for j := w.Y; j < w.Bottom(); j++ {
		for i := w.X; i < w.Right(); i++ {
			k := w.Index(i, j)
			d.at.Row[k] = float64(j) + 0.5
			column, row, across, down := d.mesh.At(i, j)
			switch {
			case !s.cells.Contains(column, row):
				continue
			case alikeAlongRows && i > w.X && d.shares[k-1] > 0:
				d.shares[k] = d.shares[k-1]
				d.at.Metrics[k] = d.at.Metrics[k-1]
			default:
				d.shares[k] = max(s.averaged(across.Length()), s.averaged(down.Length()))
				if d.shares[k] == 0 {
					continue
				}
				d.at.Metrics[k] = metricOf(column, row, across, down)
			}
			d.at.Column[k] = float64(i) + 0.5
		}
	}
	return nil
}

// targetMetrics returns the function that takes a target cell's centre and sides in the source, and gives the target
// columns and rows that one metre east and one metre north cross there. Lengths stay the source's, as for any product.
func (s *Scene) targetMetrics() func(column, row float64, across, down warp.Step) raster.Metric {
	model := s.Model
	directed := s.directed()
	northward := s.northward()
	return func(column, row float64, across, down warp.Step) raster.Metric {
		m := model.Terrain.Ground.MetricAt(model.NodesAlong(column), model.NodesAlong(row))
		if directed {
			north := northward(across, down)
			m = m.Facing(north.Columns, north.Rows)
		}
		// The sides are the columns of the matrix that turns target cells into source cells, so its inverse is needed.
		// The metric counts nodes, and the sides count cells.
		determinant := model.NodesAlong(across.Columns*down.Rows - down.Columns*across.Rows)
		return raster.Metric{
			ColumnEast:  (down.Rows*m.ColumnEast - down.Columns*m.RowEast) / determinant,
			RowEast:     (across.Columns*m.RowEast - across.Rows*m.ColumnEast) / determinant,
			ColumnNorth: (down.Rows*m.ColumnNorth - down.Columns*m.RowNorth) / determinant,
			RowNorth:    (across.Columns*m.RowNorth - across.Rows*m.ColumnNorth) / determinant,
		}
	}
}
