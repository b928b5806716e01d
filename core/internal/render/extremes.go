package render

import (
	"context"
	"math"

	"github.com/demshep/demshep/core/internal/option"
	"github.com/demshep/demshep/core/internal/raster"
	"github.com/demshep/demshep/core/internal/warp"
)

// An extremeFinder gives the highest or the lowest of the valid cells that a footprint touches, however little. So
// each source cell reaches some target cell, and a levee or a channel one cell wide stays unbroken.
type extremeFinder struct {
	scene *Scene
	cells *cellReader[float64]
	// sign is 1 for the highest and −1 for the lowest, which is the highest of the heights upside down.
	sign float64

	found  []extreme
	shares []float64 // They say how much of each cell in a row a footprint covers.
}

// An extreme holds the highest of sign times the heights under a footprint, or −∞ while there is none.
type extreme struct {
	footprint *warp.Footprint
	cells     raster.Rect
	// inside leaves out the cells outside a cutline, and anywhere does not. That one serves a target cell which is
	// inside although no source cell under it is.
	inside, anywhere float64
}

func newExtremeFinder(s *Scene) *extremeFinder {
	e := &extremeFinder{scene: s, cells: newCellReader[float64](s), sign: 1}
	if s.coarsening == option.Min {
		e.sign = -1
	}
	return e
}

func (e *extremeFinder) average(
	ctx context.Context, footprints []warp.Footprint, members []int, give func(k int, z float64),
) error {
	none := math.Inf(-1)
	e.found = raster.Sized(e.found, len(members))
	for n, k := range members {
		f := &footprints[k]
		e.found[n] = extreme{footprint: f, cells: e.scene.touched(f), inside: none, anywhere: none}
	}
	for _, c := range chunksOf(len(e.found), func(n int) raster.Rect { return e.found[n].cells }) {
		if err := e.searchChunk(ctx, c); err != nil {
			return err
		}
	}
	for n, k := range members {
		switch found := &e.found[n]; {
		case found.inside > none:
			give(k, e.sign*found.inside)
		case found.anywhere > none:
			give(k, e.sign*found.anywhere)
		default:
			give(k, math.NaN())
		}
	}
	return nil
}

// touched returns the source cells within a footprint's bounds. A footprint that is too small to have any touches the
// cell under its centre.
func (s *Scene) touched(f *warp.Footprint) raster.Rect {
	cells := f.Cells().Intersect(s.Model.Cells.Extent())
	if cells.Empty() {
		return raster.Cell(s.cells.Cell(f.X, f.Y))
	}
	return cells
}

func (e *extremeFinder) searchChunk(ctx context.Context, c *chunk) error {
	if err := e.cells.read(c.needed); err != nil {
		return err
	}
	for _, n := range c.members {
		if err := ctx.Err(); err != nil {
			return err
		}
		e.found[n].anywhere = e.search(&e.found[n], e.found[n].anywhere)
	}
	if e.scene.cutline == nil {
		return nil
	}
	if err := e.cells.clip(); err != nil {
		return err
	}
	for _, n := range c.members {
		if err := ctx.Err(); err != nil {
			return err
		}
		e.found[n].inside = e.search(&e.found[n], e.found[n].inside)
	}
	return nil
}

// search returns the highest of best and of sign times the loaded heights that a footprint touches.
func (e *extremeFinder) search(found *extreme, best float64) float64 {
	part := found.cells.Intersect(e.cells.window)
	touchesAll := found.footprint.Upright() || found.cells.Cells() == 1
	for y := part.Y; y < part.Bottom(); y++ {
		if !touchesAll {
			e.shares = raster.Sized(e.shares, part.Width)
			found.footprint.Cover(part.X, y, e.shares)
		}
		for i, z := range e.cells.row(part, y) {
			// A void is NaN, which is never higher.
			if z *= e.sign; z > best && (touchesAll || e.shares[i] > 0) {
				best = z
			}
		}
	}
	return best
}
