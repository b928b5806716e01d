package core

import (
	"errors"

	"github.com/demshep/demshep/core/internal/input"
	"github.com/demshep/demshep/core/internal/option"
	"github.com/demshep/demshep/core/internal/output"
	"github.com/demshep/demshep/core/internal/raster"
)

// A FilePlan is a [Plan] that owns the file that it reads.
type FilePlan struct {
	*Plan
	source *input.File
	inputs []string
}

// OpenPlan plans a raster from a file, and reads no cells.
func OpenPlan(host Host, name string, o Options) (*FilePlan, error) {
	return openPlan(host, name, *o.settings(), output.Format{Name: "GTiff"})
}

func openPlan(host Host, name string, o option.Settings, format output.Format) (_ *FilePlan, err error) {
	defer Recover(&err)
	if err := o.CheckTarget(); err != nil {
		return nil, err
	}
	source, err := input.Open(host, name, o)
	if err != nil {
		return nil, err
	}
	p := &FilePlan{source: source, inputs: source.Files()}
	if err := p.plan(host, o, format); err != nil {
		return nil, errors.Join(err, source.Close())
	}
	if !raster.Georeferenced(source.Info().Grid) {
		p.messages.Warn("%s is not georeferenced, so coordinates count its columns and rows", name)
	}
	return p, nil
}

func (p *FilePlan) plan(host Host, o option.Settings, format output.Format) (err error) {
	if o.LikePath != "" {
		like, files, err := input.GridOf(host, o.LikePath)
		if err != nil {
			return err
		}
		o.Like, p.inputs = &like, append(p.inputs, files...)
	}
	o, err = format.Adapt(p.source.Info(), o)
	if err != nil {
		return err
	}
	p.Plan, err = newPlan(p.source, o, host)
	return err
}

// Close closes the file. No other call may be under way.
func (p *FilePlan) Close() error {
	p.Plan.Close()
	return p.source.Close()
}

// cacheBytes is the block cache with which no block is decoded over and over,
// and none of the output is written before it is full.
func (p *FilePlan) cacheBytes() int64 {
	const least, mostForTiles, mostForStrips = 24 << 20, 96 << 20, 1 << 30
	info := p.source.Info()
	width, height := p.tileSize()
	_, halo := p.scene.Model.Halo()
	rows := float64(height)*p.scene.StepY + float64(4*halo*p.scene.Model.Scale+2*info.BlockHeight)
	if p.transform != nil {
		rows *= 2 // a row of tiles crosses the source's rows at a slant
	}
	bytes := least + 1.25*float64(info.Width)*min(rows, float64(info.Height))*float64(info.Type.Size())
	// A tile that drops out of the cache is decoded again for the next row of
	// tiles, a few times in all. A strip would be for every tile along the row.
	if info.BlockWidth < info.Width {
		bytes = min(bytes, mostForTiles)
	}
	if height < output.BlockSide || width < output.BlockSide {
		bytes += float64(p.layout.Width) * output.BlockSide * float64(p.layout.Type.Size())
	}
	return int64(min(bytes, mostForStrips))
}
