package core

import (
	"context"
	"fmt"
	"math"

	"github.com/demshep/demshep/core/internal/fill"
	"github.com/demshep/demshep/core/internal/job"
	"github.com/demshep/demshep/core/internal/option"
	"github.com/demshep/demshep/core/internal/output"
	"github.com/demshep/demshep/core/internal/raster"
)

// A FillReport tells what [FillFile] did.
type FillReport struct {
	Layout      Layout `json:"-"`
	FilledVoids int    `json:"filled_voids"`
	FilledCells int    `json:"filled_cells"`
	LeftVoids   int    `json:"left_voids"`
	LeftCells   int    `json:"left_cells"`
}

// FillFile writes the raster src to dst with its voids filled, as [ResampleFile] does with the option "fill-voids",
// and counts them. Unless mask is empty, it names a second raster to write: 1 at the cells that were filled, 0 at
// those that had a height, and void where dst is. Both appear only when both are complete.
func FillFile(ctx context.Context, host Host, src, dst, mask string, o Options, m Monitor) (_ FillReport, err error) {
	defer Recover(&err)
	settings := *o.settings()
	settings.Fill.Voids = true
	format, err := output.ChooseFormat(host, dst, settings.Format)
	if err != nil {
		return FillReport{}, err
	}
	plan, err := openPlan(ctx, host, src, settings, format, m)
	if err != nil {
		return FillReport{}, err
	}
	defer plan.Close()
	host.AdviseCache(plan.cacheBytes())
	census, err := newCensus(plan)
	if err != nil {
		return FillReport{}, err
	}
	defer census.unfilled.Close()

	outputs := plan.newBatch(host, m)
	defer outputs.Discard()
	dem, err := outputs.StageRaster(ctx, output.Raster{
		Path:     dst,
		Format:   format,
		Layout:   plan.layout,
		Settings: settings,
		Version:  Version,
	})
	if err != nil {
		return FillReport{}, err
	}
	err = plan.withSourceMap(ctx, outputs, m, func(m Monitor) error {
		if mask == "" {
			return dem.Write(ctx, census.producer(nil), m)
		}
		return census.writeWithMask(ctx, dem, outputs, mask, m)
	})
	if err != nil {
		return FillReport{}, err
	}
	if err := outputs.Commit(ctx); err != nil {
		return FillReport{}, err
	}
	return census.report(m), nil
}

// The values of the mask.
const (
	markKept   = 0
	markFilled = 1
	markLeft   = math.MaxUint8
)

// A census finds the cells that a plan fills and those that it leaves, by comparing its tiles with unfilled ones.
type census struct {
	plan         *FilePlan
	unfilled     *Plan
	filled, left *fill.Tally

	before, after []float64 // They are the cells of one tile.
	marks         []byte
}

func newCensus(plan *FilePlan) (*census, error) {
	// Only the voids of this plan count, so it takes the plainest surface.
	o := plan.settings
	o.Fill.OnlyCut = true
	o.NoOvershoot = false
	o.Method = option.Smooth
	o.Degree = option.Pair[int]{X: 1, Y: 1}
	o.Noise = 0
	o.CellType = Float32
	o.NoDstNodata = true
	o = o.Onto(plan.layout.Grid)
	unfilled, err := newPlan(&FileSource{inputs: plan.source}, o, plan.source.Projector())
	if err != nil {
		return nil, err
	}
	wraps := plan.layout.Width == plan.scene.Model.Stored.Period
	return &census{
		plan:     plan,
		unfilled: unfilled,
		filled:   fill.NewTally(plan.layout.Grid, wraps),
		left:     fill.NewTally(plan.layout.Grid, wraps),
	}, nil
}

// writeWithMask writes both rasters in one pass, so that no void is filled twice.
func (c *census) writeWithMask(
	ctx context.Context, dem *output.RasterFile, outputs *output.Batch, path string, m Monitor,
) error {
	layout := Layout{Grid: c.plan.layout.Grid, Epoch: c.plan.layout.Epoch, Type: Byte, Nodata: markLeft}
	mask, err := c.plan.stageBeside(ctx, outputs, path, layout, "filled")
	if err != nil {
		return err
	}
	withoutProgress := m
	withoutProgress.Progress = nil
	return mask.Write(ctx, func(ctx context.Context, marks Sink, _ Monitor) error {
		return dem.Write(ctx, c.producer(marks), m)
	}, withoutProgress)
}

// producer runs the plan, counts its voids, and hands the marks to a sink, unless that is nil.
func (c *census) producer(mask Sink) output.Producer {
	return func(ctx context.Context, dem Sink, m Monitor) error {
		return c.plan.runUnchanged(ctx, tileTaker(func(tile Block) error {
			if err := c.mark(ctx, tile); err != nil {
				return err
			}
			if mask != nil {
				if err := mask.Write(Block{Window: tile.Window, Type: Byte, Data: c.marks}); err != nil {
					return err
				}
			}
			return dem.Write(tile)
		}), m)
	}
}

type tileTaker func(Block) error

func (f tileTaker) Write(tile Block) error { return f(tile) }

// mark sets the marks of a finished tile, and counts them.
func (c *census) mark(ctx context.Context, tile Block) error {
	w := raster.Rect(tile.Window)
	c.before = raster.Sized(c.before, w.Cells())
	c.after = raster.Sized(c.after, w.Cells())
	c.marks = raster.Sized(c.marks, w.Cells())
	if err := c.unfilled.compute(ctx, raster.BlockOf(w, c.before).Array()); err != nil {
		return err
	}
	raster.Copy(raster.BlockOf(w, c.after).Array(), tile.Array())
	for i, after := range c.after {
		switch {
		case !math.IsNaN(c.before[i]):
			c.marks[i] = markKept
		case math.IsNaN(after) || after == c.plan.layout.Nodata:
			c.marks[i] = markLeft
		default:
			c.marks[i] = markFilled
		}
	}
	c.filled.Add(w, c.marks, markFilled)
	c.left.Add(w, c.marks, markLeft)
	return nil
}

// report tells the monitor the counts, and why voids were left.
func (c *census) report(m Monitor) FillReport {
	filled := c.filled.Enclosed.Plus(c.filled.AtBorder)
	left := c.left.Enclosed.Plus(c.left.AtBorder)
	job.Note(m, "filled %v, and left %v", filled, left)

	rules := c.plan.settings.Fill
	others := left
	if atBorder := c.left.AtBorder; !rules.Border && atBorder.Voids > 0 {
		job.Note(m, "left at the border: %v; --fill-border fills such voids", atBorder)
		others = c.left.Enclosed
	}
	if others.Voids > 0 {
		why := fmt.Sprintf("wider than %d cells", rules.Widest())
		if rules.Within != "" {
			why = "outside the polygons, or " + why
		}
		job.Note(m, "left as %s: %v; --max-void-width sets that limit", why, others)
	}
	return FillReport{
		Layout:      c.plan.layout,
		FilledVoids: filled.Voids,
		FilledCells: filled.Cells,
		LeftVoids:   left.Voids,
		LeftCells:   left.Cells,
	}
}
