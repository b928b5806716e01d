package core

import (
	"sync"

	"github.com/demshep/demshep/core/internal/cutline"
	"github.com/demshep/demshep/core/internal/datum"
	"github.com/demshep/demshep/core/internal/job"
	"github.com/demshep/demshep/core/internal/mosaic"
	"github.com/demshep/demshep/core/internal/option"
	"github.com/demshep/demshep/core/internal/output"
	"github.com/demshep/demshep/core/internal/raster"
	"github.com/demshep/demshep/core/internal/render"
	"github.com/demshep/demshep/core/internal/surface"
	"github.com/demshep/demshep/core/internal/target"
	"github.com/demshep/demshep/core/internal/terrain"
)

// A Plan is a raster that has been worked out but not computed: the heights or
// a terrain product of a source, on a target grid. Its cells do not depend on
// the windows or threads that compute them. It is safe for concurrent use.
type Plan struct {
	layout      Layout
	settings    option.Settings
	precision   Type
	scene       *render.Scene
	transform   Transform
	conversions *datum.Set
	choice      target.Choice // It has the grid, and any cutline.
	inputs      []string      // They are the files that the plan reads.

	workers  sync.Pool // It holds *worker.
	encoder  *output.Encoder
	messages *job.Messages
	// warnOfSteps reads cells, so it waits until the first are asked for.
	warnOfSteps func()
}

// NewPlan checks the options against the source, and reads no cells. The
// projector may be nil if the target stays in the source's CRS. The option
// "like" names a file, which only [OpenPlan] can read; use [Options.SetGrid].
func NewPlan(source Source, o Options, projector Projector) (_ *Plan, err error) {
	defer Recover(&err)
	if err := o.settings().CheckTarget(); err != nil {
		return nil, err
	}
	return newPlan(source, *o.settings(), projector)
}

func newPlan(source Source, o option.Settings, projector Projector) (_ *Plan, err error) {
	if err := o.Check(); err != nil {
		return nil, err
	}
	if o.LikePath != "" && o.Like == nil {
		return nil, Errorf(CodeUsage,
			"--like names a file, which this call cannot read; pass that raster's grid instead")
	}
	from, err := originOf(source, o, projector)
	if err != nil {
		return nil, err
	}
	p := &Plan{settings: o, messages: from.messages, conversions: datum.NewSet(from.projector, from.messages)}
	p.layout.Type = output.CellType(from.info.Type, o)
	p.precision = surface.Precision(from.info.Type, p.layout.Type, o)
	model, err := p.buildModel(from)
	if err != nil {
		return nil, err
	}
	defer func() {
		if err != nil {
			p.Close()
		}
	}()
	if err := p.lay(model.Stored.Info, from.projector); err != nil {
		return nil, err
	}
	newRenderer, err := p.setScene(model, from)
	if err != nil {
		return nil, err
	}
	p.encoder = output.NewEncoder(p.layout, p.messages)
	p.workers.New = func() any { return &worker{plan: p, renderer: newRenderer()} }
	return p, nil
}

// buildModel returns the surface over the source, ready for the plan's product.
func (p *Plan) buildModel(from origin) (*surface.Model, error) {
	axes := surface.Axes{Unplaced: !raster.Georeferenced(from.info.Grid), Projector: from.projector}
	model, err := surface.NewModel(from.source, from.info, p.settings, p.precision, axes, p.messages)
	if err != nil {
		return nil, err
	}
	if p.settings.Product() != Height {
		terrain.WarnOfUnits(model.Stored.Info, p.settings.ZFactor, p.messages)
		model.Terrain.Survey()
	}
	return model, nil
}

// setScene puts the surface under the target grid, and returns the maker of renderers.
func (p *Plan) setScene(model *surface.Model, from origin) (newRenderer func() render.Renderer, err error) {
	source := model.Stored.Info
	// Tiles on several lattices have a scene for each sheet. The plan's own then only tells the sizes of things.
	joined, err := from.join(p.settings, p.precision, p.layout.Grid)
	if err != nil {
		return nil, err
	}
	p.warnOfSteps = sync.OnceFunc(func() { from.warnOfSteps(joined, p.layout.CRS, raster.BoundsOf(p.layout.Grid)) })
	if err := p.openConversions(source, joined); err != nil {
		return nil, err
	}
	conversion := p.conversions.For(source)
	p.scene, err = render.NewConvertedScene(
		model, conversion, p.layout.Grid, p.transform, p.settings, p.precision, p.messages)
	if err != nil {
		return nil, err
	}
	if p.choice.Cutline != nil {
		p.scene.KeepWithin(func() (*cutline.Mask, error) { return p.choice.CutlineOn(source.Grid) })
	}
	if joined != nil {
		return joined.Renderers(p.layout, p.choice.CutlineOn)
	}
	return p.scene.NewRenderer, nil
}

// openConversions finds the way from the heights of each input to the target's, and records it in the layout.
func (p *Plan) openConversions(source Info, joined *mosaic.Joined) (err error) {
	switch {
	case joined != nil:
		err = joined.Convert(p.conversions, p.choice.Heights)
	case p.choice.Heights != nil:
		var places datum.Places
		if places, err = datum.PlacesUnder(p.layout.Grid, source.Grid, p.transform); err == nil {
			_, err = p.conversions.Open(source, *p.choice.Heights, places)
		}
	}
	if operations := p.conversions.Operations(); operations != "" {
		p.layout.Metadata[datum.OperationKey] = operations
	}
	return err
}

// lay completes the layout, and finds the way from its CRS to the source's.
func (p *Plan) lay(source Info, projector Projector) (err error) {
	p.layout.Nodata, err = output.Nodata(source, p.settings, p.layout.Type)
	if err != nil {
		return err
	}
	choice, err := target.Choose(source, p.settings, projector, p.messages)
	if err != nil {
		return err
	}
	p.choice = choice
	p.layout.Grid = choice.Grid
	choice.Describe(&p.layout, source, p.settings)
	choice.TellOfHeights(source, p.settings, p.messages)
	if source.CRS == "" && choice.Grid.CRS != "" {
		p.messages.Warn("%s has no CRS, and is taken to be in that of --like", source.Name)
	}
	if choice.Cutline != nil {
		p.inputs = choice.Cutline.Files
	}
	if !choice.Reprojected {
		return nil
	}
	p.transform, err = choice.ToSource.Open(projector)
	if err != nil {
		return Errorf(CodeInput, "there is no way from the CRS of %s to the target's (%v); "+
			"choose another target CRS", source.Name, err)
	}
	return nil
}

// Layout describes the raster.
func (p *Plan) Layout() Layout { return p.layout }

// Close releases the plan's coordinate transforms. No other call may be under way.
func (p *Plan) Close() {
	p.choice.Cutline.Close()
	p.conversions.Close()
	if p.transform != nil {
		p.transform.Close()
	}
}

// Steps returns how many source cells a target cell typically spans, across and down.
func (p *Plan) Steps() (across, down float64) { return p.scene.StepX, p.scene.StepY }

// Needs returns the windows of the source that computing a window of the target
// may read, halo included. They do not overlap. There are none if the window is
// off the source, and two if it crosses the seam of a global grid.
func (p *Plan) Needs(w Window) (needed []Window, err error) {
	defer Recover(&err)
	if err := p.checkWindow(w); err != nil {
		return nil, err
	}
	cells := p.unclipped(raster.Rect(w))
	if err := p.choice.Cutline.Err(); err != nil || cells.Empty() {
		return nil, err
	}
	read, err := p.scene.Reads(cells)
	if err != nil || read.Empty() {
		return nil, err
	}
	stored := p.scene.Model.Stored
	// A window as wide as a global grid would otherwise name some columns twice.
	if stored.Period > 0 && read.Width >= stored.Period {
		read.X, read.Width = 0, stored.Period
	}
	err = stored.Pieces(read, func(piece raster.Rect, _ int) error {
		needed = append(needed, Window(piece))
		return nil
	})
	return needed, err
}

// unclipped returns the part of a window that a cutline leaves to compute.
func (p *Plan) unclipped(w raster.Rect) raster.Rect {
	if p.choice.Mask == nil {
		return w
	}
	return p.choice.Mask.Within(w)
}

// checkWindow refuses a window that is not part of the target.
func (p *Plan) checkWindow(w Window) error {
	// The sizes are compared by subtracting, since a caller's own sum could overflow.
	inside := w.X >= 0 && w.Y >= 0 && w.Width <= p.layout.Width-w.X && w.Height <= p.layout.Height-w.Y
	if raster.Rect(w).Empty() || !inside {
		return Errorf(CodeUsage, "the window of %d x %d cells at column %d, row %d is not inside the target's "+
			"%d x %d; ask for cells that exist", w.Width, w.Height, w.X, w.Y, p.layout.Width, p.layout.Height)
	}
	return nil
}
