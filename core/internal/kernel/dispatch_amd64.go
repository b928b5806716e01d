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

type convolution[T any] func(dst *T, stride, far, flip int, src *T, offsets []int32, weights *T, keep T, n int, ahead, flipAhead uintptr)

// These are indexed by whether the level is AVX-512, and by the kind of bank.
var (
	convolutions32 = [2][4]convolution[float32]{
		{convolve1F32AVX2, convolve4F32AVX2, convolveMirroredF32AVX2, convolveFlippedF32AVX2},
		{convolve1F32AVX512, convolve4F32AVX512, convolveMirroredF32AVX512, convolveFlippedF32AVX512},
	}
	convolutions64 = [2][4]convolution[float64]{
		{convolve1F64AVX2, convolve4F64AVX2, convolveMirroredF64AVX2, convolveFlippedF64AVX2},
		{convolve1F64AVX512, convolve4F64AVX512, convolveMirroredF64AVX512, convolveFlippedF64AVX512},
	}
)

type scattered[T any] func(dst, second, z *T, stride, last int, x, y *float64, left, top float64, n int)

// These are indexed by whether the level is AVX-512, and whether the gradient is wanted.
var (
	directs32 = [2][2]scattered[float32]{{directF32AVX2, gradientF32AVX2}, {directF32AVX512, gradientF32AVX512}}
	directs64 = [2][2]scattered[float64]{{directF64AVX2, gradientF64AVX2}, {directF64AVX512, gradientF64AVX512}}
)

// convolveVector writes the last two of four rows from dst[far].
func convolveVector[T float32 | float64](dst []T, stride, far int, src []T, bank *Bank[T], n int, ahead, flipAhead []T) bool {
	wide, kind := 0, bank.Kind
	switch Active {
	case Go:
		return false
	case AVX512:
		wide = 1
	}
	// A prefetch is only a hint, so its address may be anything.
	hint := func(ahead []T) uintptr {
		if len(ahead) == 0 {
			ahead = dst
		}
		return uintptr(unsafe.Pointer(&ahead[0]))
	}
	if single[T]() {
		convolutions32[wide][kind](first[float32](dst), stride, far, bank.Flip*stride, first[float32](src), bank.offsets, first[float32](bank.Weights), float32(bank.Keep), n, hint(ahead), hint(flipAhead))
	} else {
		convolutions64[wide][kind](first[float64](dst), stride, far, bank.Flip*stride, first[float64](src), bank.offsets, first[float64](bank.Weights), float64(bank.Keep), n, hint(ahead), hint(flipAhead))
	}
	return true
}

// The functions below return how many elements they did, and leave the rest to the plain loop.

func interleaveVector[T float32 | float64](dst, src []T, stride, rows, n int) int {
	if Active == Go || !single[T]() || rows < 4 || n < 8 {
		return 0
	}
	// The last four rows and the last eight columns may overlap those before.
	for r := 0; r < rows; r += 4 {
		r := min(r, rows-4)
		interleave4AVX2(first[float32](dst[r:]), rows, first[float32](src[r*stride:]), stride, n&^7)
		if n&7 != 0 {
			interleave4AVX2(first[float32](dst[(n-8)*rows+r:]), rows, first[float32](src[r*stride+n-8:]), stride, 8)
		}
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
	done = len(values) &^ 3
	if Active == Go || done == 0 {
		return 0, low, high
	}
	lanes := [12]float64{low, low, low, low, high, high, high, high} // then sums, which keep a NaN
	extremesAVX2(&values[0], done, &lanes)
	if math.IsNaN(lanes[8] + lanes[9] + lanes[10] + lanes[11]) {
		return 0, low, high
	}
	return done, slices.Min(lanes[:4]), slices.Max(lanes[4:8])
}

// directVector pads the last points to a whole vector, so that a point's bits do not depend on its place in the list.
func directVector[T float32 | float64](dst, second, z []T, stride, last int, x, y []float64, left, top float64) bool {
	if Active == Go {
		return false
	}
	wide, gradient := 0, 0
	if Active == AVX512 {
		wide = 1
	}
	if second != nil {
		gradient = 1
	} else {
		second = dst
	}
	run := func(dst, second []T, x, y []float64) {
		if single[T]() {
			directs32[wide][gradient](first[float32](dst), first[float32](second), first[float32](z), stride, last, &x[0], &y[0], left, top, len(x))
		} else {
			directs64[wide][gradient](first[float64](dst), first[float64](second), first[float64](z), stride, last, &x[0], &y[0], left, top, len(x))
		}
	}
	whole := len(dst) &^ (Slack - 1)
	if whole > 0 {
		run(dst, second, x[:whole], y)
	}
	if whole < len(dst) {
		rest := new(struct {
			x, y        [Slack]float64
			dst, second [Slack]T
		})
		copy(rest.x[:], x[whole:])
		copy(rest.y[:], y[whole:])
		run(rest.dst[:], rest.second[:], rest.x[:len(dst)-whole], rest.y[:])
		copy(second[whole:], rest.second[:])
		copy(dst[whole:], rest.dst[:])
	}
	return true
}

func layerVector(dst, start Rows, src []float32, offsets []int32, weights []float32, groups int, floor float32, n int) bool {
	run := layerAVX2
	switch Active {
	case Go:
		return false
	case AVX512:
		run = layerAVX512
	}
	run(&dst.Cells[0], dst.Stride, &start.Cells[0], start.Stride, &src[0], offsets, &weights[0], groups, floor, n)
	return true
}

// These take 256 bits at either level: a row of a block fills them, and the formulas wait for memory.
var limitVector, shadeVector, roundVector formula = limitAVX2, shadeAVX2, roundAVX2

func scatterVector(dst, z []float32, stride, corner int, terms Terms, points []Point) bool {
	if Active != Go {
		scatterAVX2(&dst[0], &z[0], stride, corner, &terms.X[0], &terms.Y[0], terms.Count, &points[0].Base, len(points))
	}
	return Active != Go
}
