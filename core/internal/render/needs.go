package render

import (
	"math"

	"github.com/demshep/demshep/core/internal/raster"
	"github.com/demshep/demshep/core/internal/warp"
)

// leastOutline is the side below which placing every cell answers sooner than further halving would.
const leastOutline = 64

// Reads returns the cells of the stored raster that computing a window of the target may read.
func (s *Scene) Reads(w raster.Rect) (raster.Rect, error) {
	if s.coarse != nil && (s.aligned == nil || s.coarser()) {
		// The product may be that of the coarse terrain, whose halo is made of target cells.
		model, _ := s.coarse.surface()
		return s.coarse.heights.Reads(model.Reads(w))
	}
	if w.Empty() {
		return raster.Rect{}, nil
	}
	under, err := s.under(w)
	if err != nil || under.Empty() {
		return raster.Rect{}, err
	}
	return s.Model.Reads(s.Model.NodesOf(under)), nil
}

// under returns source cells that hold the footprints of a window. Placing every cell would be a good part of
// computing it, so that is kept for where the mapping is not smooth.
func (s *Scene) under(w raster.Rect) (cells raster.Rect, err error) {
	if s.aligned != nil {
		return s.underAligned(w), nil
	}
	if max(w.Width, w.Height) <= leastOutline {
		return s.underEachCell(w)
	}
	outline, smooth, err := s.mapping.(*warp.Curved).Outline(w)
	if smooth || err != nil {
		return outline.Intersect(s.Model.Cells.Extent()), err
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

func (s *Scene) underAligned(w raster.Rect) raster.Rect {
	x, y := s.aligned.X, s.aligned.Y
	// A footprint reaches half a step from its centre.
	reachX := int(s.StepX/2) + 1
	reachY := int(s.StepY/2) + 1
	if s.takesExtremes() {
		// A cell whose centre is off the source may still touch it.
		cellUnder := func(i, j int) raster.Rect {
			return raster.Cell(int(math.Floor(x.Centre(i))), int(math.Floor(y.Centre(j))))
		}
		centres := cellUnder(w.X, w.Y).Union(cellUnder(w.Right()-1, w.Bottom()-1))
		return centres.Grow(reachX, reachY).Intersect(s.Model.Cells.Extent())
	}
	_, centres := s.cells.Covered(w, x, y)
	if s.coarser() && !centres.Empty() {
		return centres.Grow(reachX, reachY)
	}
	return centres
}

func (s *Scene) underEachCell(w raster.Rect) (cells raster.Rect, err error) {
	var mesh warp.Placement
	if err := mesh.Locate(s.mapping, w); err != nil {
		return cells, err
	}
	for k := range w.Cells() {
		if f, exists := s.footprintAt(&mesh, w.X+k%w.Width, w.Y+k/w.Width); exists {
			cells = cells.Union(s.touched(&f))
		}
	}
	return cells, nil
}
