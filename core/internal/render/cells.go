package render

import (
	"cmp"
	"context"
	"math"

	"github.com/demshep/demshep/core/internal/option"
	"github.com/demshep/demshep/core/internal/raster"
	"github.com/demshep/demshep/core/internal/surface"
	"github.com/demshep/demshep/core/internal/warp"
)

// A piece that is rendered cell by cell is a square, so that a turned one still reads few source rows. Over a refined
// surface it is larger, to outweigh the halo.
const (
	cellPieceSide     = 128
	mostCellPieceSide = 512
)

// A cellRenderer serves any geometry. It takes the surface at a target cell's centre, unless the cell's sides span so
// many source cells there that it is coarsened.
type cellRenderer[T raster.Float] struct {
	scene     *Scene
	evaluator *surface.Evaluator[T]
	// One of these coarsens: blender for the height, and deriver for any other product.
	blender *blender[T]
	deriver *coarseDeriver[T]

	mesh   warp.Placement
	at     surface.Positions // These are the piece's centres, row after row.
	values []T               // They are laid out as at is.
}

func prepareCells[T raster.Float](path surface.Path) func(*Scene) func() Renderer {
	return func(s *Scene) func() Renderer {
		order := option.Order(s.product)
		if !s.Model.Allows(path, s.precision, order) {
			return nil
		}
		return func() Renderer {
			r := &cellRenderer[T]{scene: s, evaluator: surface.NewEvaluator[T](s.Model)}
			r.evaluator.Take(path, order)
			return r
		}
	}
}

func (r *cellRenderer[T]) PieceSize() (width, height int) { return r.scene.cellPieceSize() }

func (s *Scene) cellPieceSize() (width, height int) {
	side := cmp.Or(min(s.PieceSide(), mostCellPieceSide), cellPieceSide)
	return side, side
}

func (r *cellRenderer[T]) Render(ctx context.Context, dst raster.Array) error {
	w := raster.Rect(dst.Window)
	r.values = raster.Sized(r.values, w.Cells())
	err := r.place(w)
	switch {
	case err != nil:
	case r.surelyInterpolated(w):
		err = r.interpolate(ctx)
	case r.scene.product == option.Height:
		err = r.blendHeights(ctx, w)
	default:
		err = r.blendProducts(ctx, w)
	}
	if err != nil {
		return err
	}
	raster.Copy(dst, raster.BlockOf(w, r.values).Array())
	return nil
}

// place sets the positions of a window's cells among the source's cells.
func (r *cellRenderer[T]) place(w raster.Rect) error {
	r.at.Resize(w.Cells())
	if !r.scene.directed() {
		return r.scene.Locate(w, r.at)
	}
	if err := r.mesh.Locate(r.scene.mapping, w); err != nil {
		return err
	}
	r.at.NorthColumn = raster.Sized(r.at.NorthColumn, w.Cells())
	r.at.NorthRow = raster.Sized(r.at.NorthRow, w.Cells())
	northward := r.scene.northward()
	k := 0
	for j := w.Y; j < w.Bottom(); j++ {
		for i := w.X; i < w.Right(); i++ {
			column, row, across, down := r.mesh.At(i, j)
			north := northward(across, down)
			r.at.Column[k], r.at.Row[k] = column, row
			r.at.NorthColumn[k], r.at.NorthRow[k] = north.Columns, north.Rows
			k++
		}
	}
	return nil
}

// surelyInterpolated tells from a few placed cells that none is coarsened. That is sure if their steps are much alike,
// and stay short even if another cell's should exceed the longest by as much again as they differ.
func (r *cellRenderer[T]) surelyInterpolated(w raster.Rect) bool {
	const mostSpread = 1.25 // It is the longest step over the shortest.
	if r.scene.aligned != nil {
		return !r.scene.coarser()
	}
	if min(w.Width, w.Height) < 2 {
		return false
	}
	for _, next := range [...]int{1, w.Width} {
		shortest, longest := r.sampleSteps(w, next)
		sure := longest < mostSpread*shortest && 2*longest-shortest < fadeStart
		if !sure {
			return false
		}
	}
	return true
}

// sampleSteps measures, at a few placed cells, the step to the cell that lies next elements further on. The results
// are NaN if any of those cells has no place.
func (r *cellRenderer[T]) sampleSteps(w raster.Rect, next int) (shortest, longest float64) {
	const samples = 9 // They lie along each side, from the first cell to the last but one.
	shortest = math.Inf(1)
	for n := range samples * samples {
		i := n % samples * (w.Width - 2) / (samples - 1)
		j := n / samples * (w.Height - 2) / (samples - 1)
		k := j*w.Width + i
		step := warp.Step{Columns: r.at.Column[k+next] - r.at.Column[k], Rows: r.at.Row[k+next] - r.at.Row[k]}
		shortest = min(shortest, step.Length())
		longest = max(longest, step.Length())
	}
	return shortest, longest
}

// skip takes the position from a placed cell, so that interpolating it costs nothing.
func (r *cellRenderer[T]) skip(k int) { r.at.Column[k] = math.NaN() }

// interpolate sets values to the product at the placed cells.
func (r *cellRenderer[T]) interpolate(ctx context.Context) error {
	r.scene.Model.ToNodes(r.at)
	return r.evaluator.Evaluate(ctx, r.at, []option.Product{r.scene.product}, [][]T{r.values})
}

// blendHeights mixes each cell's point with the means along its sides and over its area.
func (r *cellRenderer[T]) blendHeights(ctx context.Context, w raster.Rect) error {
	if r.blender == nil {
		r.blender = newBlender(r.scene, r.evaluator)
	}
	if err := r.blender.weigh(w); err != nil {
		return err
	}
	for k, weights := range r.blender.weights {
		if weights.point == 0 {
			r.skip(k)
		}
	}
	if err := r.interpolate(ctx); err != nil {
		return err
	}
	return r.blender.blend(ctx, r.values)
}

// blendProducts mixes the product at each cell's point with the product of the coarse terrain.
func (r *cellRenderer[T]) blendProducts(ctx context.Context, w raster.Rect) error {
	if r.deriver == nil {
		r.deriver = newCoarseDeriver[T](r.scene)
	}
	if err := r.deriver.derive(ctx, w); err != nil {
		return err
	}
	for k, share := range r.deriver.shares {
		if share == 1 {
			r.skip(k)
		}
	}
	if err := r.interpolate(ctx); err != nil {
		return err
	}
	for k, share := range r.deriver.shares {
		r.values[k] = mix(r.scene.product, r.values[k], r.deriver.values[k], share)
	}
	return nil
}

// mix goes a share of the way from a product at a point to the same product of the coarse terrain.
func mix[T raster.Float](product option.Product, point, coarse T, share float64) T {
	if product == option.Aspect {
		share = math.Round(share) // Angles do not mix.
	}
	switch share {
	case 0:
		return point
	case 1:
		return coarse
	}
	return point + T(share)*(coarse-point)
}
