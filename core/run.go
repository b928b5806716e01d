package core

import (
	"context"
	"math"

	"github.com/demshep/demshep/core/internal/job"
	"github.com/demshep/demshep/core/internal/output"
	"github.com/demshep/demshep/core/internal/raster"
)

const (
	// A tile is blocksAcross of the output's blocks wide, and one high. It gets lower as soon as the target is coarser
	// than the source, and narrower once a target cell spans more than widestStep source cells.
	blocksAcross = 4
	widestStep   = 8
	// fillWidening is how many times wider the tiles of an array are than those of a sink.
	fillWidening = 16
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
	// Sides shrink by powers of two, so that tiles still add up to whole blocks.
	shrink := func(side int, times float64) int {
		return max(side>>int(math.Log2(max(times, 1))), p.scene.LeastTileSide())
	}
	width = shrink(blocksAcross*output.BlockSide, p.scene.StepX/widestStep)
	height = shrink(output.BlockSide, p.scene.StepY)
	return width, height
}

// Run computes the whole raster and hands it to the sink tile by tile, while it
// reads and computes the next ones. Memory does not grow with the raster.
func (p *Plan) Run(ctx context.Context, sink Sink, m Monitor) (err error) {
	defer Recover(&err)
	whole := raster.Whole(p.layout.Grid)
	if err := p.scene.CheckCost(whole); err != nil {
		return err
	}
	line := p.pipeline(m)
	buffers := make([][]byte, line.Slots())
	block := func(tile raster.Rect, slot int) Block {
		buffers[slot] = raster.Sized(buffers[slot], tile.Cells()*p.layout.Type.Size())
		return Block{Window: Window(tile), Type: p.layout.Type, Data: buffers[slot]}
	}
	line.Compute = func(ctx context.Context, tile raster.Rect, slot int) error {
		return p.compute(ctx, block(tile, slot).Array())
	}
	done := tally{all: whole.Cells()}
	line.Finish = func(tile raster.Rect, slot int) (float64, error) {
		return done.add(tile), sink.Write(block(tile, slot))
	}
	if err := line.Run(ctx, whole.Tiles(p.tileSize())); err != nil {
		return err
	}
	p.conversions.Report(true, m)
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
		return Errorf(CodeUsage, "the buffer holds %s but the plan makes %s; pass one of that type, or set --type",
			dst.Type, p.layout.Type)
	}
	w := raster.Rect(dst.Window)
	if err := p.scene.CheckCost(w); err != nil {
		return err
	}
	line := p.pipeline(m)
	line.Compute = func(ctx context.Context, tile raster.Rect, _ int) error {
		return p.compute(ctx, raster.Part(dst, tile))
	}
	done := tally{all: w.Cells()}
	line.Finish = func(tile raster.Rect, _ int) (float64, error) { return done.add(tile), nil }
	// Threads that fill whole rows of fresh memory do not fault on the same pages. So tiles are widened, if that still
	// leaves two for each thread.
	width, height := p.tileSize()
	if p.settings.Tile.X == 0 && w.Height >= 2*p.settings.Threads()*height {
		width *= fillWidening
	}
	if err := line.Run(ctx, w.Tiles(width, height)); err != nil {
		return err
	}
	complete := w == raster.Whole(p.layout.Grid)
	p.conversions.Report(complete, m)
	if complete {
		p.warnIfAllVoid(m)
	}
	return nil
}

// pipeline starts the reading of cells. It returns the plan's pipeline of tiles, which still lacks its two steps.
func (p *Plan) pipeline(m Monitor) job.Pipeline[raster.Rect] {
	p.warnOfSteps()
	return job.Pipeline[raster.Rect]{Threads: p.settings.Threads(), Monitor: m, Messages: p.messages}
}

// A tally counts the cells that are finished.
type tally struct{ finished, all int }

// add counts a tile, and returns the share of all cells that is finished.
func (t *tally) add(tile raster.Rect) float64 {
	t.finished += tile.Cells()
	return float64(t.finished) / float64(t.all)
}

func (p *Plan) warnIfAllVoid(m Monitor) {
	if p.encoder.AnyValid() {
		return
	}
	cause := "it has no valid cell under the target; check its nodata value (--src-nodata) and the target's extent"
	if p.settings.Product() == Aspect && !p.settings.Aspect.ZeroForFlat {
		cause = "it is flat, or " + cause
	}
	p.messages.Warn("the result for %s is all void: %s", p.scene.Model.Stored.Info.Name, cause)
	p.messages.Deliver(m)
}
