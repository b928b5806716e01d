package fill

import (
	"context"

	"github.com/demshep/demshep/core/internal/raster"
	"github.com/demshep/demshep/core/internal/region"
)

const (
	// A void of largeCells or more is large. Its fill takes so much memory that none is kept for the next void, and so
	// much time that it is kept apart from the small ones, which would crowd it out.
	largeCells = 100_000
	// largeCellsAtOnce bounds the large voids that are filled side by side. A larger one is filled alone.
	largeCellsAtOnce = 1_000_000
)

// heightsOf returns the fill of a void, which it works out the first time. It is nil if the void stays.
func (r *reader) heightsOf(v *void) ([]float64, error) {
	v.mutex.Lock()
	defer v.mutex.Unlock()
	if !v.done {
		heights, err := r.fill(v)
		if err != nil {
			return nil, err
		}
		v.heights = heights
		v.done = true
	}
	return v.heights, nil
}

// fill reads the ground around a void, and returns its fill.
func (r *reader) fill(v *void) ([]float64, error) {
	rules := &r.stage.rules
	aspect := rules.Aspect(float64(v.box.Y) + float64(v.box.Height)/2)
	if isSpeck(v) {
		around := v.box.Grow(speckReach, speckReach)
		for j := range around.Height {
			row := region.Run{Y: around.Y + j, First: around.X, End: around.Right()}
			if err := r.heightsBelow(r.speck.z[j*speckSide:], row); err != nil {
				return nil, err
			}
		}
		if filled := r.speck.fill(v, aspect, rules.WithinShore); filled != nil {
			return filled, nil
		}
	}
	s := &r.site
	if v.cells.Cells >= largeCells {
		s = new(site)
		share := int64(min(v.cells.Cells, largeCellsAtOnce))
		// The wait ends with the other fills, which a cancellation ends too.
		if err := r.stage.largeFills.Acquire(context.Background(), share); err != nil {
			return nil, err
		}
		defer r.stage.largeFills.Release(share)
	}
	if err := rules.Interrupted(); err != nil {
		return nil, err
	}
	s.layOut(v.cells, raster.Rect{Width: v.box.Width, Height: v.box.Height}, aspect)
	for _, run := range s.ground.Runs {
		placed := region.Run{Y: v.box.Y + run.Y, First: v.box.X + run.First, End: v.box.X + run.End}
		if err := r.heightsBelow(s.z[run.Start:], placed); err != nil {
			return nil, err
		}
	}
	return s.fill(rules.WithinShore, rules.Interrupted)
}
