package core

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/demshep/demshep/core/internal/input"
	"github.com/demshep/demshep/core/internal/mosaic"
	"github.com/demshep/demshep/core/internal/option"
	"github.com/demshep/demshep/core/internal/output"
	"github.com/demshep/demshep/core/internal/raster"
)

// A FilePlan is a [Plan] that owns the file that it reads.
type FilePlan struct {
	*Plan
	source *mosaic.Mosaic
}

// OpenPlan plans a raster from a file, or from the mosaic that [OpenSource] would make, and reads no cells.
func OpenPlan(host Host, name string, o Options) (*FilePlan, error) {
	return openPlan(host, name, *o.settings(), output.Format{Name: "GTiff"})
}

// checkFileTarget lets a wildcard or a list be merged on its own grid.
func checkFileTarget(name string, o option.Settings) error {
	if strings.HasPrefix(name, "@") || strings.Contains(name, "*") {
		return o.Check()
	}
	return o.CheckTarget()
}

func openPlan(host Host, name string, o option.Settings, format output.Format) (_ *FilePlan, err error) {
	defer Recover(&err)
	if err := checkFileTarget(name, o); err != nil {
		return nil, err
	}
	exact, err := planFile(host, name, o, format)
	if err != nil {
		return nil, err
	}
	level, err := exact.chooseOverview(o.Overview)
	if level == 0 && err == nil {
		return exact, nil
	}
	// The target stays the one that the full raster gives.
	o.Opening = append(slices.Clip(o.Opening), fmt.Sprint("OVERVIEW_LEVEL=", level-1))
	o = o.Onto(exact.layout.Grid)
	o.Factor, o.Aligned = 0, false // A factor counts the cells of the full raster.
	inputs := exact.inputs
	if err := cmp.Or(err, exact.Close()); err != nil {
		return nil, err
	}
	p, err := planFile(host, name, o, format)
	if err == nil {
		p.inputs = inputs
		p.messages.Note("heights are read from overview %d, so they are only as good as the method that made it", level-1)
	}
	return p, err
}

// chooseOverview returns the level to read, counted from 1, or 0 for the raster itself.
func (p *FilePlan) chooseOverview(wanted option.Overview) (int, error) {
	const worthANote = 4
	ratios, fitting := p.source.Overviews, 0
	for fitting < len(ratios) && p.mayThin(ratios[fitting]) {
		fitting++
	}
	name := p.source.Source.Info().Name
	switch {
	case wanted.Automatic:
		return max(fitting-wanted.Level, 0), nil
	case wanted.Level > len(ratios):
		return 0, Errorf(CodeInput, "%s has %d overviews, so none at level %d; choose a lower --overview, or auto", name, len(ratios), wanted.Level-1)
	case wanted.Level == 0 && fitting > 0 && thinningSlack*ratios[fitting-1] >= worthANote && p.settings.Product() == Height:
		p.messages.Note("%s has overviews, and with --overview auto (gdalwarp's -ovr AUTO) about 1/%.0f of its cells would be read, for a less exact result",
			name, ratios[fitting-1]*ratios[fitting-1])
	}
	return wanted.Level, nil
}

func planFile(host Host, name string, o option.Settings, format output.Format) (*FilePlan, error) {
	source, err := mosaic.Open(host, name, o)
	if err != nil {
		return nil, err
	}
	p := &FilePlan{source: source}
	if err := p.plan(host, o, format); err != nil {
		return nil, errors.Join(err, source.Close())
	}
	if !raster.Georeferenced(source.Source.Info().Grid) {
		p.messages.Warn("%s is not georeferenced, so coordinates count its columns and rows", name)
	}
	return p, nil
}

func (p *FilePlan) plan(host Host, o option.Settings, format output.Format) (err error) {
	var likeFiles []string
	if o.LikePath != "" {
		var like Info
		like, likeFiles, err = input.GridOf(host, o.LikePath, &p.source.Messages)
		if err != nil {
			return err
		}
		o.Like, o.LikeEpoch = &like.Grid, like.Epoch
	}
	o, err = format.Adapt(p.source.Source.Info(), o)
	if err != nil {
		return err
	}
	p.Plan, err = newPlan(&FileSource{p.source}, o, host)
	if err == nil {
		p.inputs = slices.Concat(p.inputs, p.source.Files, likeFiles)
	}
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
	info := p.source.Source.Info()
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
