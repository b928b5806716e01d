package core

import (
	"context"
	"errors"
	"slices"

	"github.com/demshep/demshep/core/internal/fill"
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
	return OpenPlanContext(context.Background(), host, name, o, Monitor{})
}

// OpenPlanContext is [OpenPlan] for a caller that may cancel it. See [OpenSourceContext].
func OpenPlanContext(ctx context.Context, host Host, name string, o Options, m Monitor) (*FilePlan, error) {
	settings := *o.settings()
	settings.WritesNoFile = true
	if settings.Merge.SourceMap != "" {
		return nil, Errorf(CodeUsage, "--source-map names a second file to write, and this call writes none; "+
			"leave it out, or write the raster to a file too")
	}
	return openPlan(ctx, host, name, settings, output.Format{Name: "GTiff"}, m)
}

// checkFileTarget lets a wildcard or a list be merged on its own grid.
func checkFileTarget(name string, o option.Settings) error {
	if mosaic.NamesSeveral(name) {
		return o.Check()
	}
	return o.CheckTarget()
}

func openPlan(
	ctx context.Context, host Host, name string, o option.Settings, format output.Format, m Monitor,
) (_ *FilePlan, err error) {
	defer Recover(&err)
	if err := checkFileTarget(name, o); err != nil {
		return nil, err
	}
	source, err := mosaic.Open(ctx, host, name, o, m)
	if err != nil {
		return nil, err
	}
	exact, err := planFile(source, o, format)
	if err != nil {
		return nil, err
	}
	if o.Overview == (option.Overview{}) {
		exact.adviseOnOverviews()
		return exact, nil
	}
	thinned, err := source.Thinned(o.Overview, exact.mayThin, m)
	if thinned == nil && err == nil {
		return exact, nil
	}
	defer exact.Close()
	if err != nil {
		return nil, err
	}
	// The target stays the one that the full raster gives, whose cells a factor counts.
	o = o.Onto(exact.layout.Grid)
	o.Factor = 0
	o.Aligned = false
	p, err := planFile(thinned, o, format)
	if err != nil {
		return nil, err
	}
	p.inputs = exact.inputs
	return p, nil
}

// adviseOnOverviews tells of overviews that would save most of the reading.
func (p *FilePlan) adviseOnOverviews() {
	const worthANote = 4
	ratio := p.source.LeastThinning(p.mayThin)
	if thinningSlack*ratio >= worthANote && p.settings.Product() == Height {
		p.messages.Note("%s has overviews, and with --overview auto (gdalwarp's -ovr AUTO) about 1/%.0f of its cells "+
			"would be read, for a less exact result", p.source.Source.Info().Name, ratio*ratio)
	}
}

// planFile takes over the source, and closes it after an error.
func planFile(source *mosaic.Mosaic, o option.Settings, format output.Format) (*FilePlan, error) {
	p := &FilePlan{source: source}
	if err := p.plan(o, format); err != nil {
		return nil, errors.Join(err, source.Close())
	}
	if info := source.Source.Info(); !raster.Georeferenced(info.Grid) {
		p.messages.Warn("%s is not georeferenced, so coordinates count its columns and rows", info.Name)
	}
	return p, nil
}

func (p *FilePlan) plan(o option.Settings, format output.Format) (err error) {
	var likeFiles []string
	if o.LikePath != "" {
		var like Info
		like, likeFiles, err = p.source.Opener.GridOf(o.LikePath)
		if err != nil {
			return err
		}
		o.Like = &like.Grid
		o.LikeEpoch = like.Epoch
	}
	o, err = format.Adapt(p.source.Source.Info(), o)
	if err != nil {
		return err
	}
	p.Plan, err = newPlan(&FileSource{inputs: p.source}, o, p.source.Projector())
	if err != nil {
		return err
	}
	p.inputs = slices.Concat(p.inputs, p.source.Files, likeFiles)
	return nil
}

// runUnchanged is [Plan.Run], and fails if an input has changed meanwhile.
func (p *FilePlan) runUnchanged(ctx context.Context, sink Sink, m Monitor) error {
	if err := p.Run(ctx, sink, m); err != nil {
		return err
	}
	return p.source.Opener.Unchanged()
}

// Close closes the file. No other call may be under way.
func (p *FilePlan) Close() error {
	p.Plan.Close()
	return p.source.Close()
}

// cacheBytes is the block cache with which no block is decoded over and over,
// and none of the output is written before it is full.
func (p *FilePlan) cacheBytes() int64 {
	const (
		least         = 24 << 20
		mostForTiles  = 96 << 20
		mostForStrips = 1 << 30
		overhead      = 1.25 // GDAL counts more for a block than its cells take
	)
	info := p.source.Source.Info()
	width, height := p.tileSize()
	_, halo := p.scene.Model.Halo()
	rows := float64(height)*p.scene.StepY + p.scene.Model.NodesAlong(float64(4*halo)) + float64(2*info.BlockHeight)
	if p.settings.Fill.Voids {
		rows += fill.UsualRows
	}
	if p.transform != nil {
		rows *= 2 // a row of tiles crosses the source's rows at a slant
	}
	bytes := least + overhead*float64(info.Width)*min(rows, float64(info.Height))*float64(info.Type.Size())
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
