//go:build !amd64 && !arm64

package kernel

// Levels lists the levels that the processor has, the best last.
func Levels() []Level { return []Level{Go} }

// None of these is called at the level Go.

var (
	limitVector, shadeVector, roundVector, negateVector              formula
	differencesVector, roughnessVector, fadeVector                   formula
	leastDifferenceVector, leastVector, greatestVector, misfitVector formula
	onPlaneF32Vector, onPlaneF64Vector                               formula
	roomVector, straightenF32Vector, straightenF64Vector             formula
)

var scatterVector func(dst, z *float32, stride, corner int, xs, ys *float32, terms int, points *int32, n int)

func convolveVector[T float32 | float64]([]T, int, []T, *Bank[T], int, []T, []T) { panic(noAssembly) }

func splineVector(_, _ []float32, _ windows, _ float64, _, _ []float64) { panic(noAssembly) }

// These leave all elements to the plain loop.

func layerVector(_, _ Rows, _ []float32, _ []int32, _ []float32, _ int, _ float32, _ int) bool {
	return false
}

func interleaveVector[T float32 | float64](_, _ []T, _, _, _ int) int { return 0 }

func plainVector[T float32 | float64](_ []T, _, _, _, _ T) (int, bool) { return 0, true }
