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

// These are the elements in a vector of AVX2. A kernel that has no AVX-512 version takes those at either level:
// it waits for memory, or a row of its nodes fills no more than 256 bits.
const lanes32, lanes64 = 8, 4

var scatterVector = scatterAVX2

// These are the formulas.
var (
	limitVector           formula = limitAVX2
	shadeVector           formula = shadeAVX2
	roundVector           formula = roundAVX2
	negateVector          formula = negateAVX2
	differencesVector     formula = differencesAVX2
	roughnessVector       formula = roughnessAVX2
	leastDifferenceVector formula = leastDifferenceAVX2
	leastVector           formula = leastAVX2
	greatestVector        formula = greatestAVX2
	misfitVector          formula = misfitAVX2
	fadeVector            formula = fadeAVX2
	roomVector            formula = roomAVX2
	onPlaneF32Vector      formula = onPlaneF32AVX2
	onPlaneF64Vector      formula = onPlaneF64AVX2
	straightenF32Vector   formula = straightenF32AVX2
	straightenF64Vector   formula = straightenF64AVX2
)

// widest picks the version of a kernel for the active level.
func widest[F any](avx2, avx512 F) F {
	if Active == AVX512 {
		return avx512
	}
	return avx2
}

// A convolution writes its first two rows from dst, and the last two from far elements further on.
type convolution[T any] func(
	dst *T, stride, far, flip int, src *T, offsets []int32, weights *T, keep T, n int, ahead, flipAhead uintptr,
)

// These are indexed by the kind of bank, and have a version for AVX2 and one for AVX-512.
var (
	convolutions32 = [...][2]convolution[float32]{
		Single:   {convolve1F32AVX2, convolve1F32AVX512},
		Four:     {convolve4F32AVX2, convolve4F32AVX512},
		Mirrored: {convolveMirroredF32AVX2, convolveMirroredF32AVX512},
		Flipped:  {convolveFlippedF32AVX2, convolveFlippedF32AVX512},
	}
	convolutions64 = [...][2]convolution[float64]{
		Single:   {convolve1F64AVX2, convolve1F64AVX512},
		Four:     {convolve4F64AVX2, convolve4F64AVX512},
		Mirrored: {convolveMirroredF64AVX2, convolveMirroredF64AVX512},
		Flipped:  {convolveFlippedF64AVX2, convolveFlippedF64AVX512},
	}
)

func convolveVector[T float32 | float64](dst []T, stride int, src []T, bank *Bank[T], n int, ahead, flipAhead []T) {
	// A prefetch is only a hint, so its address may be anything.
	hint := func(ahead []T) uintptr {
		if len(ahead) == 0 {
			ahead = dst
		}
		return uintptr(unsafe.Pointer(&ahead[0]))
	}
	version := widest(0, 1)
	run := inPrecision[convolution[T]](convolutions32[bank.Kind][version], convolutions64[bank.Kind][version])
	far := (bank.lastRow() - 1) * stride
	flip := bank.Flip * stride
	run(&dst[0], stride, far, flip, &src[0], bank.offsets, &bank.Weights[0], bank.Keep, n, hint(ahead), hint(flipAhead))
}

// A directKernel writes second only if it gives the gradient.
type directKernel[T any] func(dst, second, z *T, stride, last int, x, y *float64, left, top float64, n int)

// directVector gives the gradient, or heights if second is nil.
func directVector[T float32 | float64](dst, second, z []T, w windows, x, y []float64) {
	narrow := widest[directKernel[float32]](gradientF32AVX2, gradientF32AVX512)
	wide := widest[directKernel[float64]](gradientF64AVX2, gradientF64AVX512)
	if second == nil {
		narrow = widest(directF32AVX2, directF32AVX512)
		wide = widest(directF64AVX2, directF64AVX512)
		second = dst
	}
	if w.reach == ShortReach {
		narrow = widest(shortF32AVX2, shortF32AVX512)
	}
	run := inPrecision[directKernel[T]](narrow, wide)
	inWholeVectors(dst, second, x, y, func(dst, second *T, x, y *float64, n int) {
		run(dst, second, &z[0], w.stride, w.last, x, y, w.left, w.top, n)
	})
}

func splineVector(dst, coefficients []float32, w windows, scale float64, x, y []float64) {
	inWholeVectors(dst, dst, x, y, func(dst, _ *float32, x, y *float64, n int) {
		splineAVX2(dst, &coefficients[0], w.stride, w.last, x, y, scale, w.left, w.top, n)
	})
}

// inWholeVectors runs a kernel on points. It pads the last ones to a whole vector, since the plain
// loop rounds differently, and a point's bits must not depend on its place in the list.
func inWholeVectors[T any](dst, second []T, x, y []float64, run func(dst, second *T, x, y *float64, n int)) {
	whole := wholeVectors(len(dst), Slack)
	if whole > 0 {
		run(&dst[0], &second[0], &x[0], &y[0], whole)
	}
	if whole == len(dst) {
		return
	}
	var rest struct {
		x, y        [Slack]float64
		dst, second [Slack]T
	}
	copy(rest.x[:], x[whole:])
	copy(rest.y[:], y[whole:])
	run(&rest.dst[0], &rest.second[0], &rest.x[0], &rest.y[0], len(dst)-whole)
	copy(second[whole:], rest.second[:]) // This comes first, since second may be dst.
	copy(dst[whole:], rest.dst[:])
}

func layerVector(
	dst, start Rows, src []float32, offsets []int32, weights []float32, groups int, floor float32, n int,
) bool {
	if Active == Go {
		return false
	}
	run := widest(layerAVX2, layerAVX512)
	run(&dst.Cells[0], dst.Stride, &start.Cells[0], start.Stride, &src[0], offsets, &weights[0], groups, floor, n)
	return true
}

// The functions below return how many elements they did, and leave the rest to the plain loop.

func interleaveVector[T float32 | float64](dst, src []T, stride, rows, n int) int {
	whole := wholeVectors(n, lanes32)
	if !single[T]() || whole == 0 {
		return 0
	}
	// The last rows and the last columns may overlap those before.
	for r := 0; r < rows; r += rowsAtOnce {
		r := max(min(r, rows-rowsAtOnce), 0)
		interleave4AVX2(first[float32](dst[r:]), rows, first[float32](src[r*stride:]), stride, whole)
		if whole < n {
			i := n - lanes32
			interleave4AVX2(first[float32](dst[i*rows+r:]), rows, first[float32](src[r*stride+i:]), stride, lanes32)
		}
	}
	return n
}

func plainVector[T float32 | float64](values []T, low, high, avoid, margin T) (done int, plain bool) {
	done = wholeVectors(len(values), lanes32)
	if !single[T]() || done == 0 {
		return 0, true
	}
	return done, plainAVX2(first[float32](values), done, float32(low), float32(high), float32(avoid), float32(margin))
}

func extremesVector(values []float64) (done int, low, high float64) {
	low = math.Inf(1)
	high = math.Inf(-1)
	done = wholeVectors(len(values), 4*lanes64)
	if done == 0 {
		return 0, low, high
	}
	// The kernel keeps a vector of least values, one of greatest values, and one of sums, in which a NaN shows.
	lanes := [3 * lanes64]float64{low, low, low, low, high, high, high, high}
	extremesAVX2(&values[0], done, &lanes)
	sums := lanes[2*lanes64:]
	if math.IsNaN(sums[0] + sums[1] + sums[2] + sums[3]) {
		return 0, low, high
	}
	return done, slices.Min(lanes[:lanes64]), slices.Max(lanes[lanes64 : 2*lanes64])
}

func toBytesVector(dst []uint8, src []float32) int {
	done := wholeVectors(len(src), lanes32)
	if done > 0 {
		toBytesAVX2(&dst[0], &src[0], done)
	}
	return done
}

func parabolaVector(dst, t []float64, constant, linear, square float64) int {
	done := wholeVectors(len(dst), lanes64)
	if done > 0 {
		parabolaAVX2(&dst[0], &t[0], constant, linear, square, done)
	}
	return done
}

func addRisesVector[T float32 | float64](sums, tilts []float64, row, base []T, weight, tilt float64) int {
	done := wholeVectors(len(row), lanes64)
	switch {
	case done == 0:
	case single[T]():
		addRisesF32AVX2(&sums[0], &tilts[0], first[float32](row), first[float32](base), weight, tilt, done)
	default:
		addRisesF64AVX2(&sums[0], &tilts[0], first[float64](row), first[float64](base), weight, tilt, done)
	}
	return done
}
