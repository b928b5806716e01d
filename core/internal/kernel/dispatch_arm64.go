package kernel

// Levels lists the levels that the processor has, the best last. Every arm64 has NEON.
func Levels() []Level { return []Level{Go, NEON} }

// lanes32 is the float32 elements in a vector.
const lanes32 = 4

var scatterVector = scatterNEON

// These are the formulas.
var (
	limitVector           formula = limitNEON
	shadeVector           formula = shadeNEON
	roundVector           formula = roundNEON
	negateVector          formula = negateNEON
	differencesVector     formula = differencesNEON
	roughnessVector       formula = roughnessNEON
	leastDifferenceVector formula = leastDifferenceNEON
	leastVector           formula = leastNEON
	greatestVector        formula = greatestNEON
	misfitVector          formula = misfitNEON
	fadeVector            formula = fadeNEON
	roomVector            formula = roomNEON
	onPlaneF32Vector      formula = onPlaneF32NEON
	onPlaneF64Vector      formula = onPlaneF64NEON
	straightenF32Vector   formula = straightenF32NEON
	straightenF64Vector   formula = straightenF64NEON
)

// A convolution writes its first two rows from dst, and the last two from far elements further on.
type convolution[T any] func(dst *T, stride, far, flip int, src *T, offsets []int32, weights *T, keep T, n int)

// These are indexed by the kind of bank.
var (
	convolutions32 = [...]convolution[float32]{
		Single:   convolve1F32NEON,
		Four:     convolve4F32NEON,
		Mirrored: convolveMirroredF32NEON,
		Flipped:  convolveFlippedF32NEON,
	}
	convolutions64 = [...]convolution[float64]{
		Single:   convolve1F64NEON,
		Four:     convolve4F64NEON,
		Mirrored: convolveMirroredF64NEON,
		Flipped:  convolveFlippedF64NEON,
	}
)

func convolveVector[T float32 | float64](dst []T, stride int, src []T, bank *Bank[T], n int, _, _ []T) {
	run := inPrecision[convolution[T]](convolutions32[bank.Kind], convolutions64[bank.Kind])
	far := (bank.lastRow() - 1) * stride
	run(&dst[0], stride, far, bank.Flip*stride, &src[0], bank.offsets, &bank.Weights[0], bank.Keep, n)
}

func splineVector(dst, coefficients []float32, w windows, scale float64, x, y []float64) {
	splineNEON(&dst[0], &coefficients[0], w.stride, w.last, &x[0], &y[0], scale, w.left, w.top, len(dst))
}

func layerVector(
	dst, start Rows, src []float32, offsets []int32, weights []float32, groups int, floor float32, n int,
) bool {
	if Active == Go {
		return false
	}
	layerNEON(&dst.Cells[0], dst.Stride, &start.Cells[0], start.Stride, &src[0], offsets, &weights[0], groups, floor, n)
	return true
}

// The functions below return how many elements they did, and leave the rest to the plain loop.

func interleaveVector[T float32 | float64](dst, src []T, stride, rows, n int) int {
	done := wholeVectors(n, lanes32)
	if !single[T]() || done == 0 {
		return 0
	}
	for r := 0; r < rows; r += rowsAtOnce {
		r := max(min(r, rows-rowsAtOnce), 0) // The last rows may overlap those before.
		interleave4NEON(first[float32](dst[r:]), rows, first[float32](src[r*stride:]), stride, done)
	}
	return done
}

func plainVector[T float32 | float64](values []T, low, high, avoid, margin T) (done int, plain bool) {
	done = wholeVectors(len(values), lanes32)
	if !single[T]() || done == 0 {
		return 0, true
	}
	return done, plainNEON(first[float32](values), done, float32(low), float32(high), float32(avoid), float32(margin))
}
