package gridding

import (
	"context"

	"github.com/demshep/demshep/core/internal/crs"
	"github.com/demshep/demshep/core/internal/cutline"
	"github.com/demshep/demshep/core/internal/job"
	"github.com/demshep/demshep/core/internal/option"
	"github.com/demshep/demshep/core/internal/output"
	"github.com/demshep/demshep/core/internal/raster"
	"github.com/demshep/demshep/core/internal/scatter"
	"github.com/demshep/demshep/core/internal/target"
)

// A Plan is a surface on the grid that its settings ask for. It is safe for concurrent use.
type Plan struct {
	Layout raster.Layout

	surface  *Surface
	settings option.Settings
	choice   target.Choice
	cells    *scatter.Cells
	encoder  *output.Encoder
}

// Plan chooses the grid, and computes no cells. The defaults of the type and of nodata are those that suit a format.
func (s *Surface) Plan(format output.Format, m job.Monitor) (_ *Plan, err error) {
	defer s.messages.Deliver(m)
	// The output does not take over a number that stood for missing heights.
	settings := *s.settings.Shared()
	settings.SrcNodata = nil
	heights := raster.Info{Band: raster.Band{Type: raster.Float32}}
	p := &Plan{surface: s}
	p.settings, err = format.Adapt(heights, settings)
	if err != nil {
		return nil, err
	}
	p.Layout = s.described
	p.Layout.Type = output.CellType(heights.Type, p.settings)
	p.Layout.Nodata, err = output.Nodata(heights, p.settings, p.Layout.Type)
	if err != nil {
		return nil, err
	}
	p.choice, err = s.chooseGrid()
	if err != nil {
		return nil, err
	}
	p.Layout.Grid = p.choice.Grid
	p.encoder = output.NewEncoder(p.Layout, s.messages)
	p.cells = s.heights.On(p.Layout.Grid)
	if averaged := p.cells.Averaged(); averaged > 0 {
		s.messages.Note("cells that hold many points get the surface's mean over their area (%d do)", averaged)
	}
	return p, nil
}

// Close releases the cutline. No other call may be under way.
func (p *Plan) Close() { p.choice.Cutline.Close() }

// Run computes the whole raster, and hands it to a sink tile by tile.
func (p *Plan) Run(ctx context.Context, sink raster.Sink, m job.Monitor) error {
	line := p.pipeline(m)
	buffers := make([][]byte, line.Slots())
	block := func(tile raster.Rect, slot int) raster.Block {
		buffers[slot] = raster.Sized(buffers[slot], tile.Cells()*p.Layout.Type.Size())
		return raster.Block{Window: raster.Window(tile), Type: p.Layout.Type, Data: buffers[slot]}
	}
	line.Compute = func(ctx context.Context, tile raster.Rect, slot int) error {
		return p.compute(ctx, block(tile, slot).Array())
	}
	write := func(tile raster.Rect, slot int) error { return sink.Write(block(tile, slot)) }
	return p.runOver(ctx, raster.Whole(p.Layout.Grid), line, write)
}

// Fill computes a window of the raster straight into an array, whose type must be the layout's.
func (p *Plan) Fill(ctx context.Context, dst raster.Array, m job.Monitor) error {
	w := raster.Rect(dst.Window)
	inside := w.X >= 0 && w.Y >= 0 && w.Width <= p.Layout.Width-w.X && w.Height <= p.Layout.Height-w.Y
	if w.Empty() || !inside || dst.Type != p.Layout.Type {
		return job.Errorf(job.CodeUsage, "the buffer must hold %s, for a window within the raster's %d x %d cells",
			p.Layout.Type, p.Layout.Width, p.Layout.Height)
	}
	line := p.pipeline(m)
	line.Compute = func(ctx context.Context, tile raster.Rect, _ int) error {
		return p.compute(ctx, raster.Part(dst, tile))
	}
	return p.runOver(ctx, w, line, func(raster.Rect, int) error { return nil })
}

func (p *Plan) pipeline(m job.Monitor) job.Pipeline[raster.Rect] {
	return job.Pipeline[raster.Rect]{Threads: p.settings.Threads(), Monitor: m, Messages: p.surface.messages}
}

// runOver sends the tiles of a window through a pipeline, and then to finish.
func (p *Plan) runOver(
	ctx context.Context, w raster.Rect, line job.Pipeline[raster.Rect], finish func(tile raster.Rect, slot int) error,
) error {
	finished := 0
	line.Finish = func(tile raster.Rect, slot int) (float64, error) {
		finished += tile.Cells()
		return float64(finished) / float64(w.Cells()), finish(tile, slot)
	}
	if err := line.Run(ctx, w.Tiles(output.BlockSide, output.BlockSide)); err != nil {
		return err
	}
	if w == raster.Whole(p.Layout.Grid) && !p.encoder.AnyValid() {
		job.Warn(line.Monitor, "the result is all void: %s", p.whyAllVoid())
	}
	return nil
}

func (p *Plan) whyAllVoid() string {
	points := p.surface.heights.Bounds()
	if !points.Meets(raster.BoundsOf(p.Layout.Grid), crs.Describe(p.Layout.CRS).Turn()) {
		return "the points lie at " + points.String() + ", outside it; check its extent, and their CRS"
	}
	return "no cell's centre lies among the points; check the cell size, --max-distance and any cutline"
}

// compute fills a tile, row by row.
func (p *Plan) compute(ctx context.Context, dst raster.Array) error {
	heights := p.surface.heights
	e := heights.Borrow()
	defer heights.Return(e)
	row := make([]float64, dst.Width)
	for y := dst.Y; y < dst.Y+dst.Height; y++ {
		whole := raster.Rect{X: dst.X, Y: y, Width: dst.Width, Height: 1}
		wanted := whole
		if p.choice.Mask != nil {
			wanted = p.choice.Mask.Within(whole)
		}
		if !wanted.Empty() {
			if err := p.cells.Row(ctx, e, row[wanted.X-dst.X:][:wanted.Width], wanted.X, y); err != nil {
				return err
			}
		}
		if p.choice.Mask != nil {
			cutline.Clip(p.choice.Mask, row, dst.X, y)
		}
		if err := output.Encode(p.encoder, row); err != nil {
			return err
		}
		raster.Copy(raster.Part(dst, whole), raster.BlockOf(whole, row).Array())
	}
	return p.choice.Cutline.Err()
}
