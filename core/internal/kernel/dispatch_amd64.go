package kernel

import (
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

func directVector(dst, z []float32, stride int, corner []int32, fx, fy []float32) int {
	if Active == Go {
		return 0
	}
	// Both levels do the same operations in the same order, so either may take the odd point.
	n, pairs := len(corner), 0
	if Active == AVX512 && n > 1 {
		pairs = n &^ 1
		directAVX512(&dst[0], &z[0], stride, &corner[0], &fx[0], &fy[0], pairs)
	}
	if pairs < n {
		directAVX2(&dst[pairs], &z[0], stride, &corner[pairs], &fx[pairs], &fy[pairs], n-pairs)
	}
	return n
}
