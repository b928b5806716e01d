package kernel

import "math"

// Levels lists the levels that the processor has, the best last. Every arm64 has NEON.
func Levels() []Level { return []Level{Go, NEON} }

type convolution[T any] func(dst *T, stride, far, flip int, src *T, offsets []int32, weights *T, keep T, n int)

// These are indexed by the kind of bank.
var (
	convolutions32 = [...]convolution[float32]{convolve1F32NEON, convolve4F32NEON, convolveMirroredF32NEON, convolveFlippedF32NEON}
	convolutions64 = [...]convolution[float64]{convolve1F64NEON, convolve4F64NEON, convolveMirroredF64NEON, convolveFlippedF64NEON}
)

var limitVector, shadeVector, roundVector formula = limitNEON, shadeNEON, roundNEON

func convolveVector[T float32 | float64](dst []T, stride, far int, src []T, bank *Bank[T], n int, _, _ []T) bool {
	switch {
	case Active == Go:
		return false
	case single[T]():
		convolutions32[bank.Kind](first[float32](dst), stride, far, bank.Flip*stride, first[float32](src), bank.offsets, first[float32](bank.Weights), float32(bank.Keep), n)
	default:
		convolutions64[bank.Kind](first[float64](dst), stride, far, bank.Flip*stride, first[float64](src), bank.offsets, first[float64](bank.Weights), float64(bank.Keep), n)
	}
	return true
}

func layerVector(dst, start Rows, src []float32, offsets []int32, weights []float32, groups int, floor float32, n int) bool {
	if Active != Go {
		layerNEON(&dst.Cells[0], dst.Stride, &start.Cells[0], start.Stride, &src[0], offsets, &weights[0], groups, floor, n)
	}
	return Active != Go
}

func scatterVector(dst, z []float32, stride, corner int, terms Terms, points []Point) bool {
	if Active != Go {
		scatterNEON(&dst[0], &z[0], stride, corner, &terms.X[0], &terms.Y[0], terms.Count, &points[0].Base, len(points))
	}
	return Active != Go
}

// The functions below return how many elements they did, and leave the rest to the plain loop.

func interleaveVector[T float32 | float64](dst, src []T, stride, rows, n int) int {
	if Active == Go || !single[T]() || rows < 4 || n < 4 {
		return 0
	}
	for r := 0; r < rows; r += 4 {
		r := min(r, rows-4) // the last four rows may overlap those before
		interleave4NEON(first[float32](dst[r:]), rows, first[float32](src[r*stride:]), stride, n&^3)
	}
	return n &^ 3
}

func plainVector[T float32 | float64](values []T, low, high, avoid, margin T) (int, bool) {
	n := len(values) &^ 3
	if Active == Go || !single[T]() || n == 0 {
		return 0, true
	}
	return n, plainNEON(first[float32](values), n, float32(low), float32(high), float32(avoid), float32(margin))
}

// Go's min and max are single instructions here, and Float32 points go through Scatter.

func extremesVector([]float64) (int, float64, float64) { return 0, math.Inf(1), math.Inf(-1) }

func directVector[T float32 | float64](_, _, _ []T, _, _ int, _, _ []float64, _, _ float64) bool {
	return false
}
