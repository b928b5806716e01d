package warp

import (
	"math"
	"slices"

	"github.com/demshep/demshep/core/internal/kernel"
	"github.com/demshep/demshep/core/internal/raster"
)

// A parabola is constant + linear·t + square·t².
type parabola struct{ constant, linear, square float64 }

// parabolaThrough returns the parabola that takes three values at t = 0, ½ and 1.
func parabolaThrough(first, middle, last float64) parabola {
	toMiddle, toLast := middle-first, last-first
	return parabola{constant: first, linear: 4*toMiddle - toLast, square: 2*toLast - 4*toMiddle}
}

func (c parabola) at(t float64) float64 { return c.constant + t*(c.linear+t*c.square) }

// A mesh holds one coordinate of the exact positions in a square of target cells, row after row. Its points are
// evenly spread from the first cell's centre to the last one's. The nine in even rows and
// columns determine a biquadratic, and the others check it.
type mesh [meshSide * meshSide]float64

const meshSide = 5

// A biquadratic is a parabola down each of three columns: the first, the middle one and the last.
type biquadratic [3]parabola

func (m *mesh) biquadratic() (b biquadratic) {
	const middleRow, lastRow = 2 * meshSide, 4 * meshSide
	for k := range b {
		column := 2 * k
		b[k] = parabolaThrough(m[column], m[middleRow+column], m[lastRow+column])
	}
	return b
}

// row returns the parabola along a row that lies a share t of the way down.
func (b *biquadratic) row(t float64) parabola {
	return parabolaThrough(b[0].at(t), b[1].at(t), b[2].at(t))
}

// fits tells whether the biquadratic meets all points within a tolerance. It does not if one is NaN.
func (m *mesh) fits(tolerance float64) bool {
	fitted := m.biquadratic()
	for j := range meshSide {
		along := fitted.row(float64(j) / (meshSide - 1))
		for i, exact := range m[j*meshSide:][:meshSide] {
			miss := math.Abs(along.at(float64(i)/(meshSide-1)) - exact)
			if math.IsNaN(miss) || miss > tolerance {
				return false
			}
		}
	}
	return true
}

// extent returns the greatest coordinate less the least. It is NaN if any is.
func (m *mesh) extent() float64 { return slices.Max(m[:]) - slices.Min(m[:]) }

// interpolate fills the part of dst, which holds the window w, that the mesh's square covers.
func (m *mesh) interpolate(square, w raster.Rect, dst []float64) {
	part := square.Intersect(w)
	unit := 1 / float64(square.Width-1)
	var shares [squareSide]float64
	for i := range part.Width {
		shares[i] = float64(part.X+i-square.X) * unit
	}
	fitted := m.biquadratic()
	for y := part.Y; y < part.Bottom(); y++ {
		along := fitted.row(float64(y-square.Y) * unit)
		line := dst[w.Index(part.X, y):][:part.Width]
		kernel.Parabola(line, shares[:], along.constant, along.linear, along.square)
	}
}
