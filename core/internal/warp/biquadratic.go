package warp

import (
	"math"

	"github.com/demshep/demshep/core/internal/raster"
)

// parabola returns c such that c[0] + c[1]·t + c[2]·t² takes three values at t = 0, ½ and 1.
func parabola(first, middle, last float64) [3]float64 {
	return [3]float64{first, 4*(middle-first) - (last - first), 2*(last-first) - 4*(middle-first)}
}

// biquadraticRow returns the parabola across a square's samples, a share t of the way down.
func biquadraticRow(samples []float64, t float64) [3]float64 {
	var at [3]float64
	for i := range at {
		c := parabola(samples[2*i], samples[2*warpSamples+2*i], samples[4*warpSamples+2*i])
		at[i] = c[0] + t*(c[1]+t*c[2])
	}
	return parabola(at[0], at[1], at[2])
}

func biquadraticFits(samples []float64) bool {
	for j := range warpSamples {
		c := biquadraticRow(samples, float64(j)/(warpSamples-1))
		for i, v := range samples[j*warpSamples:][:warpSamples] {
			if t := float64(i) / (warpSamples - 1); !(math.Abs(c[0]+t*(c[1]+t*c[2])-v) <= warpTolerance) {
				return false
			}
		}
	}
	return true
}

// interpolateSquare fills the part of dst, which holds w, that the square covers.
func interpolateSquare(samples []float64, square, w raster.Rect, dst []float64) {
	part, unit := square.Intersect(w), 1/float64(square.Width-1)
	var shares [warpSquare]float64
	for i := range part.Width {
		shares[i] = float64(part.X+i-square.X) * unit
	}
	for y := part.Y; y < part.Bottom(); y++ {
		c := biquadraticRow(samples, float64(y-square.Y)*unit)
		c0, c1, c2, line := c[0], c[1], c[2], dst[w.Index(part.X, y):][:part.Width]
		for i, t := range shares[:len(line)] {
			line[i] = c0 + t*(c1+t*c2)
		}
	}
}
