package fill

import (
	"github.com/demshep/demshep/core/internal/heights"
	"github.com/demshep/demshep/core/internal/job"
	"github.com/demshep/demshep/core/internal/option"
	"github.com/demshep/demshep/core/internal/raster"
)

// Over returns the stages that the settings ask for over another, which lies on the grid of a source: first the cut,
// and then the fill. The projector may be nil.
func Over(
	below heights.Stage, source *heights.Stored, o option.Settings, projector raster.Projector, messages *job.Messages,
) (_ heights.Stage, err error) {
	areas := areaReader{source: source, mosaicCRS: o.Fill.MosaicCRS, projector: projector, messages: messages}
	var cutOut, within *Area
	if o.Fill.CutOut != "" {
		cutOut, err = areas.read("--cut-out", o.Fill.CutOut)
		if err != nil {
			return nil, err
		}
		below = cut{Stage: below, area: cutOut}
	}
	if !o.Fill.Voids || o.Fill.OnlyCut {
		return below, nil
	}
	if o.Fill.Within != "" {
		within, err = areas.read("--fill-within", o.Fill.Within)
		if err != nil {
			return nil, err
		}
		if cutOut != nil {
			within = within.with(cutOut)
		}
	}
	return NewStage(below, Rules{
		MaxWidth:    o.Fill.Widest(),
		Border:      o.Fill.Border,
		Within:      within,
		WithinShore: o.NoOvershoot,
		Aspect:      aspectOf(source.Info.Grid),
		Threads:     o.Threads(),
		Interrupted: messages.Running.Abandoned,
	}), nil
}

// aspectOf returns the shape of a grid's cells on the ground, by the row. It changes with the latitude on a grid in
// degrees.
func aspectOf(grid raster.Grid) func(row float64) float64 {
	const slenderest = 16 // Beyond this, as near a pole, the solver would take long.
	ground := raster.GroundOf(grid)
	at := func(row float64) float64 {
		shape := ground.CellAt(float64(grid.Width)/2, row)
		if shape.Width > 0 && shape.Height > 0 {
			return min(max(shape.Width/shape.Height, 1.0/slenderest), slenderest)
		}
		return 1
	}
	if !ground.Uniform() {
		return at
	}
	everywhere := at(0)
	return func(float64) float64 { return everywhere }
}
