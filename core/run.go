package core

import (
	"context"
	"math"
)

// blockSide is the side of the blocks in the GeoTIFFs that demshep writes. Tiles are made of whole ones where they can be.
const blockSide = 256

// tileSize returns the size of the tiles that go to a sink. It keeps the source
// rows in use few, so that a file in strips is decoded once.
func (p *Plan) tileSize() (width, height int) {
	if p.tile[0] > 0 {
		return p.tile[0], p.tile[1]
	}
	shrink := func(side int, step float64) int {
		return max(1, side>>int(math.Log2(max(step, 1))))
	}
	return shrink(4*blockSide, p.stepX/8), shrink(blockSide, p.stepY)
}

// Run computes the whole raster and hands it to the sink tile by tile, while it
// reads and computes the next ones. Memory does not grow with the raster.
func (p *Plan) Run(ctx context.Context, sink Sink, m Monitor) (err error) {
	defer Recover(&err)
	line := p.pipeline(p.layout.window(), m)
	buffers := make([][]byte, line.slots())
	block := func(tile Window, slot int) Block {
		buffers[slot] = sized(buffers[slot], tile.cells()*p.layout.Type.Size())
		return Block{tile, p.layout.Type, buffers[slot]}
	}
	count := line.finish
	line.compute = func(ctx context.Context, tile Window, slot int) error {
		return p.compute(ctx, block(tile, slot).Array())
	}
	line.finish = func(tile Window, slot int) (float64, error) {
		if err := sink.Write(block(tile, slot)); err != nil {
			return 0, err
		}
		return count(tile, slot)
	}
	width, height := p.tileSize()
	if err := line.run(ctx, tiles(p.layout.window(), width, height)); err != nil {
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
	line := p.pipeline(dst.Window, m)
	line.compute = func(ctx context.Context, tile Window, _ int) error { return p.compute(ctx, dst.part(tile)) }
	// Threads that fill whole rows of fresh memory do not fault on the same pages.
	width, height := p.tileSize()
	if p.tile[0] == 0 && dst.Height >= 2*p.threads*height {
		width *= 16
	}
	if err := line.run(ctx, tiles(dst.Window, width, height)); err != nil {
		return err
	}
	if dst.Window == p.layout.window() {
		p.warnIfAllVoid(m)
	}
	return nil
}

func (p *Plan) pipeline(w Window, m Monitor) pipeline[Window] {
	cells := 0
	return pipeline[Window]{threads: p.threads, monitor: m, messages: &p.messages, finish: func(tile Window, _ int) (float64, error) {
		cells += tile.cells()
		return float64(cells) / float64(w.cells()), nil
	}}
}

func (p *Plan) warnIfAllVoid(m Monitor) {
	if !p.encoder.anyValid.Load() {
		cause := "it has no valid cell under the target; check its nodata value (--src-nodata) and the target's extent"
		if p.product == Aspect {
			cause = "it is flat, or " + cause
		}
		p.messages.warn("the result for %s is all void: %s", p.model.info.Name, cause)
		p.messages.deliver(m)
	}
}

// A worker is what one goroutine needs to compute tiles.
type worker struct {
	plan     *Plan
	renderer renderer
	scratch  []byte
}

func (p *Plan) compute(ctx context.Context, dst Array) error {
	w := p.workers.Get().(*worker)
	width, height := w.renderer.pieceSize()
	for piece := range tiles(dst.Window, width, height) {
		if err := w.compute(ctx, dst.part(piece)); err != nil {
			return err
		}
	}
	p.workers.Put(w)
	return nil
}

func (w *worker) compute(ctx context.Context, dst Array) error {
	values, precision := dst, w.plan.precision
	if dst.Type != precision || !dst.packedRows() {
		w.scratch = sized(w.scratch, dst.cells()*precision.Size())
		values = Block{dst.Window, precision, w.scratch}.Array()
	}
	err := w.renderer.render(ctx, values)
	for j := 0; j < values.Height && err == nil; j++ {
		if precision == Float32 {
			err = encode(&w.plan.encoder, rowOf[float32](values, j))
		} else {
			err = encode(&w.plan.encoder, rowOf[float64](values, j))
		}
	}
	if err == nil && values != dst {
		copyArray(dst, values)
	}
	return err
}
