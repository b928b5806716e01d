package core

import (
	"context"

	"github.com/demshep/demshep/core/internal/cutline"
	"github.com/demshep/demshep/core/internal/output"
	"github.com/demshep/demshep/core/internal/raster"
	"github.com/demshep/demshep/core/internal/render"
)

// A worker is what one goroutine needs to compute tiles.
type worker struct {
	plan     *Plan
	renderer render.Renderer
	// scratch holds a piece in the plan's precision, where the caller's array has another type or other strides.
	scratch []byte
}

// compute fills a tile, piece by piece. A worker that fails is not used again.
func (p *Plan) compute(ctx context.Context, dst Array) error {
	w := p.workers.Get().(*worker)
	for piece := range raster.Rect(dst.Window).Tiles(w.renderer.PieceSize()) {
		// A piece outside the cutline never reaches a renderer, which would notice a cancellation.
		if err := ctx.Err(); err != nil {
			return err
		}
		if err := w.compute(ctx, raster.Part(dst, piece)); err != nil {
			return err
		}
	}
	p.workers.Put(w)
	return p.choice.Cutline.Err()
}

// compute renders a piece, clips it, and turns it into the output's values.
func (w *worker) compute(ctx context.Context, dst Array) error {
	precision := w.plan.precision
	values := dst
	inPlace := dst.Type == precision && raster.PackedRows(dst)
	if !inPlace {
		w.scratch = raster.Sized(w.scratch, dst.Width*dst.Height*precision.Size())
		values = Block{Window: dst.Window, Type: precision, Data: w.scratch}.Array()
	}
	if part := w.plan.unclipped(raster.Rect(dst.Window)); !part.Empty() {
		if err := w.renderer.Render(ctx, raster.Part(values, part)); err != nil {
			return err
		}
	}
	finish := finishRows[float64]
	if precision == Float32 {
		finish = finishRows[float32]
	}
	if err := finish(w.plan, values); err != nil {
		return err
	}
	if !inPlace {
		raster.Copy(dst, values)
	}
	return nil
}

// finishRows voids the cells outside the cutline, and encodes all cells.
func finishRows[T raster.Float](p *Plan, values Array) error {
	for j := range values.Height {
		row := raster.Row[T](values, j)
		if p.choice.Mask != nil {
			cutline.Clip(p.choice.Mask, row, values.X, values.Y+j)
		}
		if err := output.Encode(p.encoder, row); err != nil {
			return err
		}
	}
	return nil
}
