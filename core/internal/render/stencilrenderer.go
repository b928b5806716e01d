package render

import (
	"context"

	"github.com/demshep/demshep/core/internal/option"
	"github.com/demshep/demshep/core/internal/raster"
	"github.com/demshep/demshep/core/internal/shepard"
	"github.com/demshep/demshep/core/internal/surface"
)

// A stencilRenderer renders tiles from a table of the operator's stencils.
type stencilRenderer[T raster.Float] struct {
	scene     *Scene
	rows      *surface.Rows[T]
	convolver convolver[T]
}

func prepareStencils[T raster.Float](s *Scene) func() Renderer {
	order := option.Order(s.product)
	op := s.Model.Operator
	op.X.Open, op.Y.Open = true, true // The table is for the regular covering, away from any border.
	stencil := func(x, y shepard.Place) shepard.Stencil {
		point := op.NewPoint()
		point.Move(x, y, order)
		return point.Stencil(order)
	}
	x := s.Model.AmongNodes(s.aligned.X)
	y := s.Model.AmongNodes(s.aligned.Y)
	table := newStencilTable[T](op, x, y, order, false, stencil)
	if table == nil {
		return nil
	}
	return func() Renderer {
		return &stencilRenderer[T]{scene: s, rows: newRows[T](s), convolver: convolver[T]{table: table}}
	}
}

// newRows serves a scene whose target runs along the source.
func newRows[T raster.Float](s *Scene) *surface.Rows[T] {
	return surface.NewRows[T](s.Model, s.product, s.aligned.X, s.aligned.Y)
}

// PieceSize is wide, since the kernel runs along rows.
func (r *stencilRenderer[T]) PieceSize() (width, height int) {
	if side := r.scene.PieceSide(); side > 0 {
		return side, side
	}
	return 2048, 128
}

func (r *stencilRenderer[T]) Render(ctx context.Context, dst raster.Array) error {
	dst, err := r.rows.Load(dst)
	w := raster.Rect(dst.Window)
	if err != nil || w.Empty() {
		return err
	}
	r.convolver.start(r.rows.Field, w)
	table := r.convolver.table
	for j := range w.Height {
		if err := ctx.Err(); err != nil {
			return err
		}
		if table.order == 0 {
			r.convolver.convolve(dst, j, 0)
		} else {
			r.rows.Derivatives.Resize(w.Width, table.order)
			for part, line := range r.rows.Derivatives.List()[:len(table.parts)] {
				r.convolver.convolveRow(w.Y+j, part, line, nil)
			}
		}
		r.rows.Finish(w.Y+j, raster.Row[T](dst, j))
	}
	return nil
}
