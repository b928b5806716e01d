package kernel

import "math"

// Interleave sets dst[i·rows+r] = src[r·stride+i] for each row r and each i below n.
func Interleave[T float32 | float64](dst, src []T, stride, rows, n int) {
	_, _ = dst[:n*rows], src[:(rows-1)*stride+n]
	done := interleaveVector(dst, src, stride, rows, n)
	for r := range rows {
		for i, v := range src[r*stride+done : r*stride+n] {
			dst[(done+i)*rows+r] = v
		}
	}
}

// Plain tells whether every value lies strictly between low and high, and
// further than margin from avoid. A NaN does not; a NaN to avoid is far from all.
func Plain[T float32 | float64](values []T, low, high, avoid, margin T) bool {
	done, plain := plainVector(values, low, high, avoid, margin)
	for _, v := range values[done:] {
		if !(v > low && v < high) || T(math.Abs(float64(v-avoid))) <= margin {
			return false
		}
	}
	return plain
}

// Extremes returns the least and the greatest value. Both are NaN if any value is.
func Extremes(values []float64) (low, high float64) {
	done, low, high := extremesVector(values)
	for _, v := range values[done:] {
		low, high = min(low, v), max(high, v)
	}
	return low, high
}

// Parabola sets dst[i] = c[0] + t[i]·(c[1] + t[i]·c[2]).
func Parabola(dst, t []float64, c [3]float64) {
	constant, linear, square := c[0], c[1], c[2]
	for i, share := range t[:len(dst)] {
		dst[i] = constant + share*(linear+share*square)
	}
}
