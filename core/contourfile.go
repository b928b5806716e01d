package core

import (
	"context"

	"github.com/demshep/demshep/core/internal/contour"
	"github.com/demshep/demshep/core/internal/mosaic"
	"github.com/demshep/demshep/core/internal/option"
	"github.com/demshep/demshep/core/internal/output"
	"github.com/demshep/demshep/core/internal/raster"
)

// ContourOptions say which lines [ContourFile] traces, and of what surface. The zero value holds the defaults.
type ContourOptions struct{ settings contour.Settings }

// Set parses one of the options of the contour command, as [Options.Set] does.
func (o *ContourOptions) Set(name, value string) error {
	return contour.Options.Set(&o.settings, name, value)
}

// ContourCounts say what [ContourFile] has written.
type ContourCounts = contour.Counts

// A hostOfVectors is a [Host] that also lends vector formats.
type hostOfVectors interface {
	Host
	output.VectorHost
}

// ContourFile writes the contour lines of the raster src to the vector file dst, which appears only when it is
// complete. The host of package gdalio serves.
func ContourFile(
	ctx context.Context, host hostOfVectors, src, dst string, o ContourOptions, m Monitor,
) (_ ContourCounts, err error) {
	defer Recover(&err)
	if err := o.settings.Check(); err != nil {
		return ContourCounts{}, err
	}
	format, err := o.settings.ChooseFormat(host, dst)
	if err != nil {
		return ContourCounts{}, err
	}
	settings := *option.Open(&o.settings.Surface)
	tracing := &contour.Job{Settings: o.settings, Projector: host, Monitor: m}
	plan, err := openLattice(ctx, host, src, settings, tracing)
	if err != nil {
		return ContourCounts{}, err
	}
	defer plan.Close()
	host.AdviseCache(plan.cacheBytes())
	outputs := plan.newBatch(host, m)
	defer outputs.Discard()
	file, err := outputs.StageVector(host, dst, format)
	if err != nil {
		return ContourCounts{}, err
	}
	counts, err := tracing.Write(ctx, file)
	if err != nil {
		return ContourCounts{}, err
	}
	plan.conversions.Report(false, m)
	if err := plan.source.Opener.Unchanged(); err != nil {
		return ContourCounts{}, err
	}
	return counts, outputs.Commit(ctx)
}

// openLattice plans the samples that a job will trace, and gives them to it. A draft first finds the ground that the
// options ask for, and how the source's cells lie on it.
func openLattice(
	ctx context.Context, host Host, name string, o option.Settings, tracing *contour.Job,
) (*FilePlan, error) {
	o.Factor = contour.DraftFactor
	o.Cutline.Crop = o.Cutline.Name != "" && o.BBox == nil
	o.NoDstNodata = true // Voids are then NaN.
	o.ContourGap = tracing.GapAt
	source, err := mosaic.Open(ctx, host, name, o, tracing.Monitor)
	if err != nil {
		return nil, err
	}
	format := output.Format{Name: "GTiff"}
	draft, err := planFile(source, o, format)
	if err != nil {
		return nil, err
	}
	tracing.Name = source.Source.Info().Name
	tracing.Messages = draft.messages
	steps := option.Pair[float64]{X: draft.scene.StepX, Y: draft.scene.StepY}
	grid, side, err := tracing.ChooseLattice(draft.layout.Grid, steps)
	if err != nil {
		_ = draft.Close() // The first error is the cause.
		return nil, err
	}
	draft.Plan.Close()

	o = o.Onto(grid)
	o.Tile = option.Pair[int]{X: side, Y: side}
	plan, err := planFile(source, o, format)
	if err != nil {
		return nil, err
	}
	tracing.Lattice = contour.Lattice{Layout: plan.layout, SourceCRS: source.Source.Info().CRS, Render: plan.compute}
	if err := plan.scene.CheckCost(raster.Whole(grid)); err != nil {
		_ = plan.Close() // The first error is the cause.
		return nil, err
	}
	return plan, nil
}
