package render

import (
	"github.com/demshep/demshep/core/internal/raster"
	"github.com/demshep/demshep/core/internal/refine"
	"github.com/demshep/demshep/core/internal/warp"
)

// leastOutline is the side below which placing every cell answers sooner than further halving would.
const leastOutline = 64

// Reads returns the cells of the stored raster that computing a window of the target may read.
func (s *Scene) Reads(w raster.Rect) (raster.Rect, error) {
	under, err := s.under(w)
	if err != nil || under.Empty() {
		return raster.Rect{}, err
	}
	if s.Model.Scale > 1 {
		under = refine.Nodes(under)
	}
	return s.Model.Reads(under), nil
}

// under returns cells that hold the footprints of a window. Placing every cell would be a good
// part of computing it, so that is kept for where the mapping is not smooth.
func (s *Scene) under(w raster.Rect) (cells raster.Rect, err error) {
	curved, isCurved := s.mapping.(*warp.Curved)
	if !isCurved {
		separable := s.mapping.(warp.Separable)
		_, cells = s.cells.Covered(w, separable.X, separable.Y)
		if s.averaged(s.StepX)+s.averaged(s.StepY) > 0 && !cells.Empty() {
			cells = cells.Grow(int(s.StepX/2)+1, int(s.StepY/2)+1)
		}
		return cells, nil
	}
	if max(w.Width, w.Height) <= leastOutline {
		return s.underEachCell(w)
	}
	outline, smooth, err := curved.Outline(w)
	if smooth || err != nil {
		return outline.Intersect(s.Model.Stored.Extent()), err
	}
	halves := w.Tiles(w.Width, (w.Height+1)/2)
	if w.Width > w.Height {
		halves = w.Tiles((w.Width+1)/2, w.Height)
	}
	for half := range halves {
		part, err := s.under(half)
		if err != nil {
			return cells, err
		}
		cells = cells.Union(part)
	}
	return cells, nil
}

func (s *Scene) underEachCell(w raster.Rect) (cells raster.Rect, err error) {
	var mesh warp.Mesh
	if err := mesh.Locate(s.mapping, w); err != nil {
		return cells, err
	}
	for k := range w.Cells() {
		if f := warp.NewFootprint(mesh.At(w.X+k%w.Width, w.Y+k/w.Width)); s.cells.Contains(f.X, f.Y) {
			cells = cells.Union(f.Cells())
		}
	}
	return cells.Intersect(s.Model.Stored.Extent()), nil
}
