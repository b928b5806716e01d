package core

import (
	"context"
	"math"

	"github.com/demshep/demshep/core/internal/cutline"
	"github.com/demshep/demshep/core/internal/job"
	"github.com/demshep/demshep/core/internal/mosaic"
	"github.com/demshep/demshep/core/internal/output"
	"github.com/demshep/demshep/core/internal/raster"
)

// sourceMapShare is about the share of a job's time that writing the source map takes.
const sourceMapShare = 0.25

// withSourceMap adds the raster that the option "source-map" asks for to a batch, and writes it after the rasters that
// write makes. So a name that will not do is refused before any work.
func (p *FilePlan) withSourceMap(
	ctx context.Context, outputs *output.Batch, m Monitor, write func(Monitor) error,
) error {
	path := p.settings.Merge.SourceMap
	if path == "" {
		return write(m)
	}
	sources, err := p.source.SourceMap(p.settings, p.layout, p.precision)
	if err != nil {
		return err
	}
	file, err := p.stageBeside(ctx, outputs, path, sources.Layout, "source")
	if err != nil {
		return err
	}
	if err := write(job.Part(m, 0, 1-sourceMapShare)); err != nil {
		return err
	}
	return file.Write(ctx, func(ctx context.Context, sink Sink, m Monitor) error {
		return p.runSourceMap(ctx, sources, sink, m)
	}, job.Part(m, 1-sourceMapShare, 1))
}

// stageBeside adds a raster of marks to a batch. Its name chooses its format, and it has none of the creation options.
func (p *FilePlan) stageBeside(
	ctx context.Context, outputs *output.Batch, path string, layout Layout, product string,
) (*output.RasterFile, error) {
	format, err := output.ChooseFormat(outputs.Host, path, "")
	if err != nil {
		return nil, err
	}
	settings := p.settings
	settings.Creation = nil
	settings.DstAlpha = false
	return outputs.StageRaster(ctx, output.Raster{
		Path:     path,
		Format:   format,
		Layout:   layout,
		Settings: settings,
		Version:  Version,
		Product:  product,
	})
}

func (p *FilePlan) runSourceMap(ctx context.Context, sources *mosaic.SourceMap, sink Sink, m Monitor) error {
	line := p.pipeline(m)
	blocks := make([]Block, line.Slots())
	line.Compute = func(ctx context.Context, tile raster.Rect, slot int) error {
		numbers, err := sources.Numbers(ctx, tile)
		if err != nil {
			return err
		}
		for j := range tile.Height {
			if p.choice.Mask != nil {
				cutline.Clip(p.choice.Mask, numbers[j*tile.Width:][:tile.Width], tile.X, tile.Y+j)
			}
		}
		for i, number := range numbers {
			if math.IsNaN(number) {
				numbers[i] = sources.Layout.Nodata
			}
		}
		data := raster.Sized(blocks[slot].Data, tile.Cells()*sources.Layout.Type.Size())
		blocks[slot] = Block{Window: Window(tile), Type: sources.Layout.Type, Data: data}
		raster.Copy(blocks[slot].Array(), raster.BlockOf(tile, numbers).Array())
		return p.choice.Cutline.Err()
	}
	whole := raster.Whole(p.layout.Grid)
	done := tally{all: whole.Cells()}
	line.Finish = func(tile raster.Rect, slot int) (float64, error) { return done.add(tile), sink.Write(blocks[slot]) }
	if err := line.Run(ctx, whole.Tiles(output.BlockSide, output.BlockSide)); err != nil {
		return err
	}
	return p.source.Opener.Unchanged()
}
