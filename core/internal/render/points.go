package render

import (
	"context"

	"github.com/demshep/demshep/core/internal/option"
	"github.com/demshep/demshep/core/internal/raster"
	"github.com/demshep/demshep/core/internal/surface"
	"github.com/demshep/demshep/core/internal/warp"
)

// A pointRenderer evaluates the surface at each target cell's centre in turn.
type pointRenderer[T raster.Float] struct {
	scene     *Scene
	evaluator *surface.Evaluator[T]
	mesh      warp.Mesh
	at        surface.Positions
	values    []T
}

func (r *pointRenderer[T]) PieceSize() (width, height int) { return 128, 128 }

func (r *pointRenderer[T]) Render(ctx context.Context, dst raster.Array) error {
	w := raster.Rect(dst.Window)
	if err := r.place(w); err != nil {
		return err
	}
	r.values = raster.Sized(r.values, w.Cells())
	if err := r.evaluator.Evaluate(ctx, r.at, []option.Product{r.scene.product}, [][]T{r.values}); err != nil {
		return err
	}
	raster.Copy(dst, raster.BlockOf(w, r.values).Array())
	return nil
}

func (r *pointRenderer[T]) place(w raster.Rect) error {
	r.at.Resize(w.Cells())
	if !r.scene.reprojected || r.scene.product == option.Height {
		return r.scene.mapping.Locate(w, r.at.Column, r.at.Row)
	}
	if err := r.mesh.Locate(r.scene.mapping, w); err != nil {
		return err
	}
	// Directions are given from the north of the output's CRS.
	t := raster.AffineOf(r.scene.target)
	columns, rows := -t.XPerRow/t.Determinant(), t.XPerColumn/t.Determinant()
	r.at.NorthColumn, r.at.NorthRow = raster.Sized(r.at.NorthColumn, w.Cells()), raster.Sized(r.at.NorthRow, w.Cells())
	for k := range w.Cells() {
		column, row, across, down := r.mesh.At(w.X+k%w.Width, w.Y+k/w.Width)
		north := across.Times(columns).Plus(down.Times(rows))
		r.at.Column[k], r.at.Row[k], r.at.NorthColumn[k], r.at.NorthRow[k] = column, row, north.Columns, north.Rows
	}
	return nil
}
