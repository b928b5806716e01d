package kernel

import (
	"math"
	"slices"
	"unsafe"

	"golang.org/x/sys/cpu"
)

// Levels lists the levels that the processor has, the best last.
func Levels() []Level {
	levels := []Level{Go}
	if cpu.X86.HasAVX2 && cpu.X86.HasFMA {
		levels = append(levels, AVX2)
		if cpu.X86.HasAVX512F && cpu.X86.HasAVX512DQ && cpu.X86.HasAVX512VL {
			levels = append(levels, AVX512)
		}
	}
	return levels
}

type convolution[T any] func(dst *T, stride int, src *T, offsets []int32, weights *T, keep T, n int)

// These are indexed by whether the level is AVX-512, and whether the bank holds four.
var (
	convolutions32 = [2][2]convolution[float32]{{convolve1F32AVX2, convolve4F32AVX2}, {convolve1F32AVX512, convolve4F32AVX512}}
	convolutions64 = [2][2]convolution[float64]{{convolve1F64AVX2, convolve4F64AVX2}, {convolve1F64AVX512, convolve4F64AVX512}}
)

func single[T float32 | float64]() bool { return unsafe.Sizeof(T(0)) == 4 }

func first[To, From any](s []From) *To { return (*To)(unsafe.Pointer(unsafe.SliceData(s))) }

func convolveVector[T float32 | float64](dst []T, stride int, src []T, bank *Bank[T], n int) bool {
	wide := 0
	switch Active {
	case Go:
		return false
	case AVX512:
		wide = 1
	}
	if single[T]() {
		convolutions32[wide][bank.Count/4](first[float32](dst), stride, first[float32](src), bank.Offsets, first[float32](bank.Weights), float32(bank.Keep), n)
	} else {
		convolutions64[wide][bank.Count/4](first[float64](dst), stride, first[float64](src), bank.Offsets, first[float64](bank.Weights), float64(bank.Keep), n)
	}
	return true
}

// The functions below return how many elements they did, and leave the rest to the plain loop.

func interleaveVector[T float32 | float64](dst, src []T, stride, rows, n int) int {
	if n &^= 7; Active == Go || !single[T]() || rows < 4 || n == 0 {
		return 0
	}
	for r := 0; r < rows; r += 4 {
		r := min(r, rows-4)
		interleave4AVX2(first[float32](dst[r:]), rows, first[float32](src[r*stride:]), stride, n)
	}
	return n
}

func plainVector[T float32 | float64](values []T, low, high, avoid, margin T) (int, bool) {
	n := len(values) &^ 7
	if Active == Go || !single[T]() || n == 0 {
		return 0, true
	}
	return n, plainAVX2(first[float32](values), n, float32(low), float32(high), float32(avoid), float32(margin))
}

func extremesVector(values []float64) (done int, low, high float64) {
	low, high = math.Inf(1), math.Inf(-1)
	if done = len(values) &^ 3; Active == Go || done == 0 {
		return 0, low, high
	}
	lanes := [12]float64{low, low, low, low, high, high, high, high} // then sums, which keep a NaN
	if extremesAVX2(&values[0], done, &lanes); math.IsNaN(lanes[8] + lanes[9] + lanes[10] + lanes[11]) {
		return 0, low, high
	}
	return done, slices.Min(lanes[:4]), slices.Max(lanes[4:8])
}

// directVector pads the last points to a whole vector, so that a point's bits do not depend on its place in the list.
func directVector(dst, z []float32, stride, last int, x, y []float64, left, top float64) bool {
	if Active == Go {
		return false
	}
	direct := func(dst *float32, x, y *float64, n int) {
		if Active == AVX512 {
			directAVX512(dst, &z[0], stride, last, x, y, left, top, n)
		} else {
			directAVX2(dst, &z[0], stride, last, x, y, left, top, n)
		}
	}
	whole := len(dst) &^ (Slack - 1)
	if whole > 0 {
		direct(&dst[0], &x[0], &y[0], whole)
	}
	if whole < len(dst) {
		var lastX, lastY [Slack]float64
		var values [Slack]float32
		copy(lastX[:], x[whole:])
		copy(lastY[:], y[whole:])
		direct(&values[0], &lastX[0], &lastY[0], len(dst)-whole)
		copy(dst[whole:], values[:])
	}
	return true
}
