package warp

import (
	"math"

	"github.com/demshep/demshep/core/internal/kernel"
	"github.com/demshep/demshep/core/internal/raster"
)

// A parabola is c[0] + c[1]·t + c[2]·t².
type parabola [3]float64

// parabolaThrough returns the parabola that takes three values at t = 0, ½ and 1.
func parabolaThrough(first, middle, last float64) parabola {
	toMiddle, toLast := middle-first, last-first
	return parabola{first, 4*toMiddle - toLast, 2*toLast - 4*toMiddle}
}

func (c parabola) at(t float64) float64 { return c[0] + t*(c[1]+t*c[2]) }

// A mesh holds one coordinate of the exact positions in a square of target cells, row after row. Its points are
// evenly spread from the first cell's centre to the last one's. The nine in even rows and
// columns determine a biquadratic, and the others check it.
type mesh [meshSide * meshSide]float64

const meshSide = 5

// row returns the biquadratic along a row that lies a share t of the way down.
func (m *mesh) row(t float64) parabola {
	const middleRow, lastRow = 2 * meshSide, 4 * meshSide
	var at [3]float64
	for k := range at {
		column := 2 * k
		at[k] = parabolaThrough(m[column], m[middleRow+column], m[lastRow+column]).at(t)
	}
	return parabolaThrough(at[0], at[1], at[2])
}

// fits tells whether the biquadratic meets all points within [meshTolerance]. It does not if one is NaN.
func (m *mesh) fits() bool {
	for j := range meshSide {
		along := m.row(float64(j) / (meshSide - 1))
		for i, exact := range m[j*meshSide:][:meshSide] {
			miss := math.Abs(along.at(float64(i)/(meshSide-1)) - exact)
			if math.IsNaN(miss) || miss > meshTolerance {
				return false
			}
		}
	}
	return true
}

// interpolate fills the part of dst, which holds the window w, that the mesh's square covers.
func (m *mesh) interpolate(square, w raster.Rect, dst []float64) {
	part := square.Intersect(w)
	unit := 1 / float64(square.Width-1)
	var shares [squareSide]float64
	for i := range part.Width {
		shares[i] = float64(part.X+i-square.X) * unit
	}
	for y := part.Y; y < part.Bottom(); y++ {
		along := m.row(float64(y-square.Y) * unit)
		line := dst[w.Index(part.X, y):][:part.Width]
		kernel.Parabola(line, shares[:], along)
	}
}
