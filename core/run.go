package core

import (
	"context"
	"math"

	"github.com/demshep/demshep/core/internal/cutline"
	"github.com/demshep/demshep/core/internal/job"
	"github.com/demshep/demshep/core/internal/output"
	"github.com/demshep/demshep/core/internal/raster"
	"github.com/demshep/demshep/core/internal/render"
)

// tileSize returns the size of the tiles that go to a sink. It keeps the source
// rows in use few, so that a file in strips is decoded once.
func (p *Plan) tileSize() (width, height int) {
	if p.settings.Tile.X > 0 {
		return p.settings.Tile.X, p.settings.Tile.Y
	}
	if side := p.scene.PieceSide(); side >= output.BlockSide {
		return side, side
	}
	shrink := func(side int, step float64) int {
		return max(p.scene.LeastTileSide(), side>>int(math.Log2(max(step, 1))))
	}
	return shrink(4*output.BlockSide, p.scene.StepX/8), shrink(output.BlockSide, p.scene.StepY)
}

// Run computes the whole raster and hands it to the sink tile by tile, while it
// reads and computes the next ones. Memory does not grow with the raster.
func (p *Plan) Run(ctx context.Context, sink Sink, m Monitor) (err error) {
	defer Recover(&err)
	line := p.pipeline(raster.Whole(p.layout.Grid), m)
	buffers := make([][]byte, line.Slots())
	block := func(tile raster.Rect, slot int) Block {
		buffers[slot] = raster.Sized(buffers[slot], tile.Cells()*p.layout.Type.Size())
		return Block{Window: Window(tile), Type: p.layout.Type, Data: buffers[slot]}
	}
	count := line.Finish
	line.Compute = func(ctx context.Context, tile raster.Rect, slot int) error {
		return p.compute(ctx, block(tile, slot).Array())
	}
	line.Finish = func(tile raster.Rect, slot int) (float64, error) {
		if err := sink.Write(block(tile, slot)); err != nil {
			return 0, err
		}
		return count(tile, slot)
	}
	width, height := p.tileSize()
	if err := line.Run(ctx, raster.Whole(p.layout.Grid).Tiles(width, height)); err != nil {
		return err
	}
	p.warnIfAllVoid(m)
	return nil
}

// Fill computes a window of the raster straight into an array, whose type must be the layout's.
func (p *Plan) Fill(ctx context.Context, dst Array, m Monitor) (err error) {
	defer Recover(&err)
	if err := p.checkWindow(dst.Window); err != nil {
		return err
	}
	if dst.Type != p.layout.Type || dst.Data == nil {
		return Errorf(CodeUsage, "the buffer holds %s but the plan makes %s; pass one of that type, or set --type", dst.Type, p.layout.Type)
	}
	line := p.pipeline(raster.Rect(dst.Window), m)
	line.Compute = func(ctx context.Context, tile raster.Rect, _ int) error {
		return p.compute(ctx, raster.Part(dst, tile))
	}
	// Threads that fill whole rows of fresh memory do not fault on the same pages.
	width, height := p.tileSize()
	if p.settings.Tile.X == 0 && dst.Height >= 2*p.settings.Threads()*height {
		width *= 16
	}
	if err := line.Run(ctx, raster.Rect(dst.Window).Tiles(width, height)); err != nil {
		return err
	}
	if dst.Width == p.layout.Width && dst.Height == p.layout.Height {
		p.warnIfAllVoid(m)
	}
	return nil
}

func (p *Plan) pipeline(w raster.Rect, m Monitor) job.Pipeline[raster.Rect] {
	cells := 0
	return job.Pipeline[raster.Rect]{Threads: p.settings.Threads(), Monitor: m, Messages: p.messages, Finish: func(tile raster.Rect, _ int) (float64, error) {
		cells += tile.Cells()
		return float64(cells) / float64(w.Cells()), nil
	}}
}

func (p *Plan) warnIfAllVoid(m Monitor) {
	if !p.encoder.AnyValid() {
		cause := "it has no valid cell under the target; check its nodata value (--src-nodata) and the target's extent"
		if p.settings.Product() == Aspect {
			cause = "it is flat, or " + cause
		}
		p.messages.Warn("the result for %s is all void: %s", p.scene.Model.Stored.Info.Name, cause)
		p.messages.Deliver(m)
	}
}

// A worker is what one goroutine needs to compute tiles.
type worker struct {
	plan     *Plan
	renderer render.Renderer
	scratch  []byte
}

func (p *Plan) compute(ctx context.Context, dst Array) error {
	w := p.workers.Get().(*worker)
	width, height := w.renderer.PieceSize()
	for piece := range raster.Rect(dst.Window).Tiles(width, height) {
		if err := w.compute(ctx, raster.Part(dst, piece)); err != nil {
			return err
		}
	}
	p.workers.Put(w)
	return p.choice.Cutline.Err()
}

func (w *worker) compute(ctx context.Context, dst Array) error {
	values, precision := dst, w.plan.precision
	if dst.Type != precision || !raster.PackedRows(dst) {
		w.scratch = raster.Sized(w.scratch, dst.Width*dst.Height*precision.Size())
		values = Block{Window: dst.Window, Type: precision, Data: w.scratch}.Array()
	}
	var err error
	if part := w.plan.unclipped(raster.Rect(dst.Window)); !part.Empty() {
		err = w.renderer.Render(ctx, raster.Part(values, part))
	}
	for j := 0; j < values.Height && err == nil; j++ {
		if precision == Float32 {
			err = finishRow[float32](w.plan, values, j)
		} else {
			err = finishRow[float64](w.plan, values, j)
		}
	}
	if err == nil && values != dst {
		raster.Copy(dst, values)
	}
	return err
}

func finishRow[T raster.Float](p *Plan, values Array, j int) error {
	row := raster.Row[T](values, j)
	if p.choice.Mask != nil {
		cutline.Clip(p.choice.Mask, row, values.X, values.Y+j)
	}
	return output.Encode(p.encoder, row)
}
