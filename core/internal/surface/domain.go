package surface

import (
	"math"

	"github.com/demshep/demshep/core/internal/kernel"
	"github.com/demshep/demshep/core/internal/raster"
	"github.com/demshep/demshep/core/internal/warp"
)

// A Domain is where the surface exists, in cells from the source's corner.
type Domain struct {
	left, right, bottom float64
	slackX, slackY      float64 // how far past the edges it goes on
}

// NewDomain takes the cells that exist, of which scale lie along a source cell.
func NewDomain(extent raster.Rect, uneven Uneven, scale int) Domain {
	slack := func(uneven []float64) float64 {
		if uneven != nil {
			return 0.5 - raster.EdgeSlack // uneven axes do not say where the outer cells end, so they get a whole spacing
		}
		return raster.EdgeSlack * float64(scale)
	}
	return Domain{float64(extent.X), float64(extent.Right()), float64(extent.Bottom()), slack(uneven.X), slack(uneven.Y)}
}

// Contains tells whether the surface exists at a position.
func (d *Domain) Contains(column, row float64) bool {
	return column >= d.left-d.slackX && column <= d.right+d.slackX && row >= -d.slackY && row <= d.bottom+d.slackY
}

// Cell returns the cell of a point inside the domain.
func (d *Domain) Cell(column, row float64) (i, j int) {
	return min(max(int(math.Floor(column)), int(d.left)), int(d.right)-1), min(int(row), int(d.bottom)-1)
}

// Span returns the cells that the points inside the source fall in, and whether all are inside.
func (d *Domain) Span(at Positions) (cells raster.Rect, all bool) {
	left, right := kernel.Extremes(at.Column)
	top, bottom := kernel.Extremes(at.Row)
	all = d.Contains(left, top) && d.Contains(right, bottom)
	if !all {
		left, top, right, bottom = math.Inf(1), math.Inf(1), math.Inf(-1), math.Inf(-1)
		for i, x := range at.Column {
			if y := at.Row[i]; (x < left || x > right || y < top || y > bottom) && d.Contains(x, y) {
				left, top, right, bottom = min(left, x), min(top, y), max(right, x), max(bottom, y)
			}
		}
	}
	if left > right {
		return raster.Rect{}, false
	}
	x0, y0 := d.Cell(left, top)
	x1, y1 := d.Cell(right, bottom)
	return raster.Between(x0, y0, x1+1, y1+1), all
}

// Covered returns the part of a target window whose centres lie inside the source, and the cells that they fall in.
func (d *Domain) Covered(w raster.Rect, x, y warp.Lattice) (target, source raster.Rect) {
	for ; w.Width > 0 && !d.Contains(x.Centre(w.X), 0); w.Width-- {
		w.X++
	}
	for w.Width > 0 && !d.Contains(x.Centre(w.Right()-1), 0) {
		w.Width--
	}
	for ; w.Height > 0 && !d.Contains(0, y.Centre(w.Y)); w.Height-- {
		w.Y++
	}
	for w.Height > 0 && !d.Contains(0, y.Centre(w.Bottom()-1)) {
		w.Height--
	}
	if !w.Empty() {
		source, _ = d.Span(Positions{Column: []float64{x.Centre(w.X), x.Centre(w.Right() - 1)}, Row: []float64{y.Centre(w.Y), y.Centre(w.Bottom() - 1)}})
	}
	return w, source
}
