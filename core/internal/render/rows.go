package render

import (
	"math"

	"github.com/demshep/demshep/core/internal/kernel"
	"github.com/demshep/demshep/core/internal/option"
	"github.com/demshep/demshep/core/internal/raster"
	"github.com/demshep/demshep/core/internal/shepard"
	"github.com/demshep/demshep/core/internal/surface"
	"github.com/demshep/demshep/core/internal/terrain"
	"github.com/demshep/demshep/core/internal/warp"
)

// A rowFinisher does, for a target that runs along the source, all that comes before and after weighing the nodes.
type rowFinisher[T raster.Float] struct {
	model     *surface.Model
	evaluator *surface.Evaluator[T]
	field     *surface.Field[T]
	product   option.Product
	x, y      warp.Lattice // among the nodes

	derivatives terrain.Derivatives[T] // of one row
	places      []shepard.Place        // of the tile's columns, if a limit or a closed covering needs them
	columns     []int                  // their cells, if there are voids
	corners     kernel.Corners
	cornersOf   int // the row of cells that those are for
}

func newRowFinisher[T raster.Float](s *Scene, x, y warp.Lattice) *rowFinisher[T] {
	evaluator := surface.NewEvaluator[T](s.Model)
	return &rowFinisher[T]{model: s.Model, evaluator: evaluator, field: evaluator.Field, product: s.product, x: x, y: y}
}

// load voids what lies off the source, and returns the rest of a tile, which may be empty, with its nodes in the field.
func (c *rowFinisher[T]) load(dst raster.Array) (raster.Array, error) {
	domain := &c.model.Domain
	w, cells := domain.Covered(raster.Rect(dst.Window), c.x, c.y)
	if w != raster.Rect(dst.Window) {
		for j := range dst.Height {
			raster.FillVoid(raster.Row[T](dst, j))
		}
		if w.Empty() {
			return raster.Array{}, nil
		}
		dst = raster.Part(dst, w)
	}
	if err := c.field.Load(cells); err != nil {
		return dst, err
	}
	c.places, c.columns, c.cornersOf = c.places[:0], c.columns[:0], math.MinInt
	for i := w.X; i < w.Right() && (c.model.NoOvershoot || !c.model.Operator.Y.Open); i++ {
		c.places = append(c.places, c.x.Place(i))
	}
	for i := w.X; i < w.Right() && c.field.Voids; i++ {
		column, _ := domain.Cell(c.x.Centre(i), 0)
		c.columns = append(c.columns, column-c.field.Window.X)
	}
	return dst, nil
}

// finish turns a row of heights, or the derivatives, into the product, and marks voids.
func (c *rowFinisher[T]) finish(firstColumn, row int, out []T) {
	y, centre, ground := c.y.Place(row), c.y.Centre(row), c.model.Terrain.Ground
	if !c.model.Operator.Y.Open {
		c.redoIrregular(y, out)
	}
	switch {
	case c.product == option.Height && c.model.NoOvershoot:
		c.limit(out, y)
	case c.product == option.Height:
	case ground.SameAlongRows():
		terrain.Derive(c.model.Terrain, c.product, ground.MetricAt(0, centre), &c.derivatives, out)
	default:
		for i := range out {
			metric := ground.MetricAt(c.x.Centre(firstColumn+i), centre)
			terrain.Derive(c.model.Terrain, c.product, metric, c.derivatives.From(i), out[i:i+1])
		}
	}
	if c.field.Voids {
		_, cellRow := c.model.Domain.Cell(0, centre)
		valid, nan := c.field.Valid(cellRow), T(math.NaN())
		for i, column := range c.columns {
			if !valid[column] {
				out[i] = nan
			}
		}
	}
}

// redoIrregular evaluates anew the cells near the border of a closed covering, where the table does not hold.
func (c *rowFinisher[T]) redoIrregular(y shepard.Place, out []T) {
	redo := func(i int) {
		if c.product == option.Height {
			out[i] = c.evaluator.Unlimited(c.places[i], y)
		} else {
			c.derivatives.Set(i, c.evaluator.Derivatives(c.places[i], y))
		}
	}
	regularRow := c.model.Operator.Y.Regular(y.Cell, c.model.Operator.ReachY)
	left := 0
	for ; left < len(c.places) && !(regularRow && c.model.Operator.X.Regular(c.places[left].Cell, c.model.Operator.ReachX)); left++ {
		redo(left)
	}
	for i := len(c.places) - 1; i > left && !c.model.Operator.X.Regular(c.places[i].Cell, c.model.Operator.ReachX); i-- {
		redo(i)
	}
}

func (c *rowFinisher[T]) limit(out []T, y shepard.Place) {
	narrow, isNarrow := any(out).([]float32)
	nodes, k := &c.field.Nodes, &c.corners
	if !isNarrow {
		for i, z := range out {
			out[i] = shepard.Limit(z, nodes, c.places[i], y)
		}
		return
	}
	if c.cornersOf == math.MinInt {
		for _, row := range []*[]float32{&k.Z00, &k.Z10, &k.Z01, &k.Z11, &k.U, &k.Left, &k.Right} {
			*row = raster.Sized(*row, len(out))
		}
		for i, x := range c.places {
			k.U[i] = float32(x.Fraction)
			k.Left[i], k.Right[i] = shepard.Fades(k.U[i])
		}
	}
	spread := func(left, right []float32, row int) {
		start := nodes.Index(0, row)
		for i, x := range c.places {
			left[i], right[i] = float32(nodes.Z[start+x.Cell]), float32(nodes.Z[start+x.Cell+1])
		}
	}
	if c.cornersOf == y.Cell-1 {
		k.Z00, k.Z10, k.Z01, k.Z11 = k.Z01, k.Z11, k.Z00, k.Z10
	} else if c.cornersOf != y.Cell {
		spread(k.Z00, k.Z10, y.Cell)
	}
	if c.cornersOf != y.Cell {
		spread(k.Z01, k.Z11, y.Cell+1)
	}
	c.cornersOf, k.V = y.Cell, float32(y.Fraction)
	k.Up, k.Down = shepard.Fades(k.V)
	kernel.Limit(narrow, k)
}
