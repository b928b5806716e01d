package warp

import (
	"math"

	"github.com/demshep/demshep/core/internal/raster"
)

// A Footprint is the parallelogram that a target cell covers in the source, in cells from the source's corner.
type Footprint struct {
	X, Y         float64 // its centre
	Across, Down Step    // its sides
}

// NewFootprint widens a side shorter than a source cell to one, which makes
// the mean interpolate linearly along that side instead of stepping.
func NewFootprint(x, y float64, across, down Step) Footprint {
	f := Footprint{X: x, Y: y, Across: across.atLeastOne(), Down: down.atLeastOne()}
	if !f.Across.Finite() || !f.Down.Finite() {
		f.Across = Step{Columns: 1}
		f.Down = Step{Rows: 1}
	}
	return f
}

// Upright tells that the footprint's sides run along the source's rows and columns.
func (f *Footprint) Upright() bool { return f.Across.Rows == 0 && f.Down.Columns == 0 }

// HalfSize returns how far the footprint reaches from its centre.
func (f *Footprint) HalfSize() (x, y float64) {
	x = (math.Abs(f.Across.Columns) + math.Abs(f.Down.Columns)) / 2
	y = (math.Abs(f.Across.Rows) + math.Abs(f.Down.Rows)) / 2
	return x, y
}

// Cells returns the source cells that the footprint touches.
func (f *Footprint) Cells() raster.Rect {
	halfX, halfY := f.HalfSize()
	left, right := Touched(f.X, halfX)
	top, bottom := Touched(f.Y, halfY)
	return raster.Between(left, top, right, bottom)
}

// Touched returns the cells of an axis, from first up to end, that lie at least partly within half of centre.
func Touched(centre, half float64) (first, end int) {
	first = int(math.Floor(centre - half + raster.EdgeSlack))
	end = int(math.Ceil(centre + half - raster.EdgeSlack))
	return first, end
}

// Overlap returns the length of cell i that lies within half of centre.
func Overlap(i int, centre, half float64) float64 {
	// Plain comparisons are quicker than min and max, which look out for NaN.
	low := float64(i) - centre
	if low < -half {
		low = -half
	}
	high := float64(i+1) - centre
	if high > half {
		high = half
	}
	return high - low
}

// leastShare is the part of a cell below which a cover is only the rounding of edges that cancel.
const leastShare = 1e-9

// Cover sets shares to the part of each cell that the footprint covers, from a column on along a row.
//
// By Green's theorem that area is the integral of x dy around the footprint, with x and y
// counted from the cell's corner and kept between 0 and 1. Each edge adds its part.
func (f *Footprint) Cover(column, row int, shares []float64) {
	clear(shares)
	x := f.X - float64(column) - (f.Across.Columns+f.Down.Columns)/2
	y := f.Y - float64(row) - (f.Across.Rows+f.Down.Rows)/2
	for _, edge := range [...]Step{f.Across, f.Down, f.Across.Times(-1), f.Down.Times(-1)} {
		// The edge crosses the row from (fromX, fromY) to (toX, toY).
		fromY := min(max(y, 0), 1)
		toY := min(max(y+edge.Rows, 0), 1)
		if fromY != toY {
			fromX := x + (fromY-y)*edge.Columns/edge.Rows
			toX := x + (toY-y)*edge.Columns/edge.Rows
			for i := range shares {
				shares[i] += (toY - fromY) * meanClamped(fromX-float64(i), toX-float64(i))
			}
		}
		x += edge.Columns
		y += edge.Rows
	}
	for i, signed := range shares {
		shares[i] = math.Abs(signed)
		if shares[i] < leastShare {
			shares[i] = 0
		}
	}
}

// meanClamped returns the mean, from a to b, of a number kept between 0 and 1.
func meanClamped(a, b float64) float64 {
	if b < a {
		a, b = b, a
	}
	switch {
	case b <= 0:
		return 0
	case a >= 1:
		return 1
	case a >= 0 && b <= 1:
		return (a + b) / 2
	}
	// The number rises from low to high, and stays at 1 from there to b.
	low := max(a, 0)
	high := min(b, 1)
	return ((high-low)*(high+low)/2 + b - high) / (b - a)
}
