package jobs

import (
	"slices"

	"github.com/demshep/demshep/core"
	"github.com/demshep/demshep/core/internal/option"
)

func fillJob() Job {
	return Job{
		Name:    "fill",
		Summary: "Fill the voids of a DEM",
		Help: `Fill the voids of a DEM on its own grid, with a surface that carries ridges and valleys across them.

Every valid cell keeps its value. Voids that touch the border stay, since they are usually sea or unsurveyed.
The heights in a void are inferred and not measured; --filled-mask records where they are.

To fill within resample, derive or sample, give those --fill-voids.`,
		Examples: []string{
			"demshep fill N42E001.hgt.zip whole.tif",
			"demshep fill lidar.tif whole.tif --no-overshoot --filled-mask filled.tif",
			"demshep fill dsm.tif open.tif --cut-out bridges.gpkg",
		},
		Options:  fillOptions.List(),
		operands: []operand{inputsOperand, outputOperand},
		run:      runFill,
	}
}

// fillSettings are what the options of fill set.
type fillSettings struct {
	mask   string
	shared core.Options
}

var fillOptions = slices.Concat(
	sharedWithFill(option.All.Only("fill").Without("fill-voids")),
	option.Table[fillSettings]{withinShoreOption(), filledMaskOption}.In("fill"),
	sharedWithFill(option.All.Only("source", "output", "run")),
)

func sharedWithFill(options option.Table[option.Settings]) option.Table[fillSettings] {
	return option.Embed(options, func(s *fillSettings) *option.Sealed { return (*option.Sealed)(&s.shared) })
}

// withinShoreOption is --no-overshoot, with words for what it does to a fill.
func withinShoreOption() option.Entry[fillSettings] {
	entry := sharedWithFill(option.All.Only("no-overshoot"))[0]
	entry.Label = "Keep each fill within the heights of its shore"
	entry.Help = "keep each fill within the range of the heights next to its void, so that a lake gets no bowl"
	return entry
}

var filledMaskOption = option.Entry[fillSettings]{
	Option: core.Option{
		Name:      "filled-mask",
		Label:     "Mask of the filled cells",
		Kind:      option.KindOutput,
		Value:     "FILE",
		FilesOnly: true,
		Help:      "also write a raster with 1 at the filled cells and 0 at those that had a height",
	},
	Set: func(s *fillSettings, v *option.Value) { s.mask = v.FileName() },
}

func runFill(c call) (Result, error) {
	var settings fillSettings
	if err := c.parse(func(name, value string) error { return fillOptions.Set(&settings, name, value) }); err != nil {
		return Result{}, err
	}
	// Setting it by name records it in the output's metadata.
	if err := settings.shared.Set("fill-voids", "true"); err != nil {
		return Result{}, err
	}
	inputs, output, err := c.rastersAndOutput()
	if err != nil {
		return Result{}, err
	}
	first, err := mosaicOf(inputs, &settings.shared)
	if err != nil {
		return Result{}, err
	}
	report, err := core.FillFile(c.ctx, c.host, first, output, settings.mask, settings.shared, c.monitor)
	if err != nil {
		return Result{}, err
	}
	result := rasterResult(output, report.Layout)
	result.Value = report
	return result, nil
}
