package surface

import (
	"math"
	"sort"

	"github.com/demshep/demshep/core/internal/kernel"
	"github.com/demshep/demshep/core/internal/raster"
	"github.com/demshep/demshep/core/internal/warp"
)

// A Domain is the positions at which the surface exists.
type Domain struct {
	extent raster.Rect
	// These are the edges of the extent, widened by the slack within which a point still counts as on them.
	left, top, right, bottom float64
	// bucketSide is in cells; see [Domain.Buckets].
	bucketSide int
}

// NewDomain takes the cells that exist, of which scale lie along a source cell.
func NewDomain(extent raster.Rect, uneven Uneven, scale int) Domain {
	slack := func(uneven []float64) float64 {
		if uneven != nil {
			// Uneven axes do not say where the outer cells end, so they get a whole spacing past the outer nodes.
			return 0.5 - raster.EdgeSlack
		}
		return raster.EdgeSlack * float64(scale)
	}
	return Domain{
		extent:     extent,
		left:       float64(extent.X) - slack(uneven.X),
		top:        float64(extent.Y) - slack(uneven.Y),
		right:      float64(extent.Right()) + slack(uneven.X),
		bottom:     float64(extent.Bottom()) + slack(uneven.Y),
		bucketSide: bucketCells * scale,
	}
}

// Contains tells whether the surface exists at a position. It does not at NaN.
func (d *Domain) Contains(column, row float64) bool { return d.hasColumn(column) && d.hasRow(row) }

func (d *Domain) hasColumn(column float64) bool { return column >= d.left && column <= d.right }

func (d *Domain) hasRow(row float64) bool { return row >= d.top && row <= d.bottom }

// Cell returns the cell of a position. One on an outer edge, or beyond it, belongs to the nearest cell within.
func (d *Domain) Cell(column, row float64) (i, j int) { return d.cellColumn(column), d.cellRow(row) }

func (d *Domain) cellColumn(column float64) int {
	return min(max(int(math.Floor(column)), d.extent.X), d.extent.Right()-1)
}

func (d *Domain) cellRow(row float64) int {
	return min(max(int(math.Floor(row)), d.extent.Y), d.extent.Bottom()-1)
}

// Span returns the least window that holds the points inside the domain, and whether all points are inside.
func (d *Domain) Span(at Positions) (cells raster.Rect, all bool) {
	left, right := kernel.Extremes(at.Column)
	top, bottom := kernel.Extremes(at.Row)
	all = d.Contains(left, top) && d.Contains(right, bottom)
	// Comparisons with NaN are false, so this holds only if every point has a place.
	if right < d.left || left > d.right || bottom < d.top || top > d.bottom {
		return raster.Rect{}, false
	}
	if !all {
		left, top, right, bottom = d.boundsInside(at)
	}
	if left > right {
		return raster.Rect{}, false
	}
	firstColumn, firstRow := d.Cell(left, top)
	lastColumn, lastRow := d.Cell(right, bottom)
	return raster.Between(firstColumn, firstRow, lastColumn+1, lastRow+1), all
}

// boundsInside returns the bounds of the points inside the domain. If there are none, left is above right.
func (d *Domain) boundsInside(at Positions) (left, top, right, bottom float64) {
	left = math.Inf(1)
	right = math.Inf(-1)
	top, bottom = left, right
	for i, x := range at.Column {
		y := at.Row[i]
		widens := x < left || x > right || y < top || y > bottom
		if widens && d.Contains(x, y) {
			left = min(left, x)
			top = min(top, y)
			right = max(right, x)
			bottom = max(bottom, y)
		}
	}
	return left, top, right, bottom
}

// Covered takes a window of a target that runs along the source. It returns the part whose centres lie inside the
// domain, and the cells that those fall in.
func (d *Domain) Covered(w raster.Rect, x, y warp.AxisStep) (target, source raster.Rect) {
	left, right := coveredRun(w.X, w.Right(), x, d.left, d.right)
	top, bottom := coveredRun(w.Y, w.Bottom(), y, d.top, d.bottom)
	target = raster.Between(left, top, right, bottom)
	if target.Empty() {
		return target, raster.Rect{}
	}
	first := raster.Cell(d.Cell(x.Centre(left), y.Centre(top)))
	last := raster.Cell(d.Cell(x.Centre(right-1), y.Centre(bottom-1)))
	return target, first.Union(last)
}

// coveredRun narrows the target cells from first up to end to those whose centres lie from low to high.
func coveredRun(first, end int, axis warp.AxisStep, low, high float64) (int, int) {
	// The centres rise or fall along the axis, so the cells before, inside and after the run can be bisected.
	before := func(i int) bool { return axis.Centre(i) < low }
	after := func(i int) bool { return axis.Centre(i) > high }
	if axis.Step() < 0 {
		before, after = after, before
	}
	first += sort.Search(end-first, func(n int) bool { return !before(first + n) })
	count := sort.Search(end-first, func(n int) bool { return after(first + n) })
	return first, first + count
}
