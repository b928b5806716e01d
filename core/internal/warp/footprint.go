package warp

import (
	"math"

	"github.com/demshep/demshep/core/internal/raster"
)

// A Footprint is the parallelogram that a target cell covers in the source, in
// Cells from the source's corner.
type Footprint struct {
	X, Y         float64 // its centre
	Across, Down Step
}

// NewFootprint widens a side shorter than a source cell to one, which makes
// the mean interpolate linearly along it instead of stepping.
func NewFootprint(x, y float64, across, down Step) Footprint {
	across, down = across.atLeastOne(), down.atLeastOne()
	if !across.Finite() || !down.Finite() {
		across, down = Step{Columns: 1}, Step{Rows: 1}
	}
	return Footprint{x, y, across, down}
}

// Upright tells that its sides run along the source's rows and columns.
func (f *Footprint) Upright() bool { return f.Across.Rows == 0 && f.Down.Columns == 0 }

// HalfSize returns how far it reaches from its centre.
func (f *Footprint) HalfSize() (x, y float64) {
	return (math.Abs(f.Across.Columns) + math.Abs(f.Down.Columns)) / 2, (math.Abs(f.Across.Rows) + math.Abs(f.Down.Rows)) / 2
}

// Cells returns the source cells that it touches.
func (f *Footprint) Cells() raster.Rect {
	const slack = raster.EdgeSlack
	hx, hy := f.HalfSize()
	return raster.Between(int(math.Floor(f.X-hx+slack)), int(math.Floor(f.Y-hy+slack)), int(math.Ceil(f.X+hx-slack)), int(math.Ceil(f.Y+hy-slack)))
}

// Overlap returns the length of cell i that lies within half of centre.
func Overlap(i int, centre, half float64) float64 {
	low, high := float64(i)-centre, float64(i+1)-centre
	if low < -half {
		low = -half
	}
	if high > half {
		high = half
	}
	return high - low
}

// Cover sets shares to the part of each cell that it covers, from a column along a row.
func (f *Footprint) Cover(column, row int, shares []float64) {
	// By Green's theorem, each edge adds the signed area between itself and the cell's left side.
	clear(shares)
	x := f.X - float64(column) - (f.Across.Columns+f.Down.Columns)/2
	y := f.Y - float64(row) - (f.Across.Rows+f.Down.Rows)/2
	for _, edge := range [...]Step{f.Across, f.Down, f.Across.Times(-1), f.Down.Times(-1)} {
		y0, y1 := min(max(y, 0), 1), min(max(y+edge.Rows, 0), 1)
		if y0 != y1 {
			x0, x1 := x+(y0-y)*edge.Columns/edge.Rows, x+(y1-y)*edge.Columns/edge.Rows
			for i := range shares {
				shares[i] += (y1 - y0) * meanClamped(x0-float64(i), x1-float64(i))
			}
		}
		x, y = x+edge.Columns, y+edge.Rows
	}
	for i, share := range shares {
		shares[i] = math.Abs(share)
		if shares[i] < 1e-9 {
			shares[i] = 0
		}
	}
}

// meanClamped returns the mean, from a to b, of a number kept within 0 and 1.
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
	low, high := max(a, 0), min(b, 1)
	return ((high-low)*(high+low)/2 + b - high) / (b - a)
}
