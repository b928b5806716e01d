package raster

import "math"

// Sized returns a slice of n elements, reusing s where it can. The contents are arbitrary.
func Sized[T any](s []T, n int) []T {
	if cap(s) < n {
		return make([]T, n, n+n/8) // The spare eighth serves the next window, which is often a little larger.
	}
	return s[:n]
}

// Fill sets every element to v.
func Fill[T any](s []T, v T) {
	for i := range s {
		s[i] = v
	}
}

// FillVoid sets every element to NaN.
func FillVoid[T Float](s []T) { Fill(s, T(math.NaN())) }

// Finite tells that v is neither NaN nor infinite. Only then is v − v zero, and one subtraction is quicker in inner
// loops than math.IsNaN with math.IsInf.
func Finite(v float64) bool { return v-v == 0 }
