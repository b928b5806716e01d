package core

import (
	"context"
	"slices"

	"github.com/demshep/demshep/core/internal/output"
)

// ResampleFile writes the heights of the raster src, or the terrain product
// that the options name, to dst. The output appears only when it is complete:
// after an error or a cancellation, whatever was at dst is as it was.
func ResampleFile(ctx context.Context, host Host, src, dst string, o Options, m Monitor) (_ Layout, err error) {
	defer Recover(&err)
	settings := *o.settings()
	if err := checkFileTarget(src, settings); err != nil {
		return Layout{}, err
	}
	format, err := output.ChooseFormat(host, dst, settings.Format)
	if err != nil {
		return Layout{}, err
	}
	plan, err := openPlan(ctx, host, src, settings, format, m)
	if err != nil {
		return Layout{}, err
	}
	defer plan.Close()
	host.AdviseCache(plan.cacheBytes())
	outputs := plan.newBatch(host, m)
	defer outputs.Discard()
	file, err := outputs.StageRaster(ctx, output.Raster{
		Path:     dst,
		Format:   format,
		Layout:   plan.layout,
		Settings: settings,
		Version:  Version,
	})
	if err != nil {
		return Layout{}, err
	}
	write := func(m Monitor) error { return file.Write(ctx, plan.runUnchanged, m) }
	if err := plan.withSourceMap(ctx, outputs, m, write); err != nil {
		return Layout{}, err
	}
	if err := outputs.Commit(ctx); err != nil {
		return Layout{}, err
	}
	return plan.layout, nil
}

// newBatch returns an empty batch of outputs, which will replace none of the plan's inputs.
func (p *FilePlan) newBatch(host Host, m Monitor) *output.Batch {
	// Each of these may name a file, such as a .prj.
	systems := []string{p.settings.SrcCRS, p.settings.DstCRS, p.settings.BBoxCRS, p.settings.Cutline.CRS}
	return &output.Batch{
		Host:       host,
		Inputs:     slices.Concat(p.inputs, p.settings.Fill.Files(), systems),
		Indexes:    p.source.Indexes,
		Overwrite:  p.settings.Overwrite,
		KeepLayers: p.settings.KeepLayers,
		Monitor:    m,
	}
}
