package core

import "math"

// A footprint is the parallelogram that a target cell covers in the source, in
// cells from the source's corner.
type footprint struct {
	x, y         float64 // its centre
	across, down [2]float64
}

// newFootprint widens a side shorter than a source cell to one, which makes
// the mean interpolate linearly along it instead of stepping.
func newFootprint(x, y float64, across, down [2]float64) footprint {
	for _, side := range []*[2]float64{&across, &down} {
		if squared := side[0]*side[0] + side[1]*side[1]; squared < 1 {
			length := math.Sqrt(squared)
			side[0], side[1] = side[0]/length, side[1]/length
		}
	}
	if !finite(across[0] + across[1] + down[0] + down[1]) {
		across, down = [2]float64{1, 0}, [2]float64{0, 1}
	}
	return footprint{x, y, across, down}
}

func (f *footprint) upright() bool { return f.across[1] == 0 && f.down[0] == 0 }

func (f *footprint) halfSize() (x, y float64) {
	return (math.Abs(f.across[0]) + math.Abs(f.down[0])) / 2, (math.Abs(f.across[1]) + math.Abs(f.down[1])) / 2
}

// cells returns the window of source cells that it touches.
func (f *footprint) cells() Window {
	hx, hy := f.halfSize()
	left, top := int(math.Floor(f.x-hx+edgeSlack)), int(math.Floor(f.y-hy+edgeSlack))
	return Window{left, top, int(math.Ceil(f.x+hx-edgeSlack)) - left, int(math.Ceil(f.y+hy-edgeSlack)) - top}
}

// overlap returns the length of cell i that lies within half of centre.
func overlap(i int, centre, half float64) float64 {
	low, high := float64(i)-centre, float64(i+1)-centre
	if low < -half {
		low = -half
	}
	if high > half {
		high = half
	}
	return high - low
}

// cover sets shares to the part of each cell that it covers, from a column along a row.
func (f *footprint) cover(column, row int, shares []float64) {
	// By Green's theorem, each edge adds the signed area between itself and the cell's left side.
	clear(shares)
	x := f.x - float64(column) - (f.across[0]+f.down[0])/2
	y := f.y - float64(row) - (f.across[1]+f.down[1])/2
	for _, edge := range [...][2]float64{f.across, f.down, {-f.across[0], -f.across[1]}, {-f.down[0], -f.down[1]}} {
		y0, y1 := min(max(y, 0), 1), min(max(y+edge[1], 0), 1)
		if y0 != y1 {
			x0, x1 := x+(y0-y)*edge[0]/edge[1], x+(y1-y)*edge[0]/edge[1]
			for i := range shares {
				shares[i] += (y1 - y0) * meanClamped(x0-float64(i), x1-float64(i))
			}
		}
		x, y = x+edge[0], y+edge[1]
	}
	for i, share := range shares {
		if shares[i] = math.Abs(share); shares[i] < 1e-9 {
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
