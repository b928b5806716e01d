//go:build !amd64 && !arm64

package kernel

import "math"

// Levels lists the levels that the processor has, the best last.
func Levels() []Level { return []Level{Go} }

func convolveVector[T float32 | float64]([]T, int, int, []T, *Bank[T], int, []T, []T) bool {
	return false
}
func interleaveVector[T float32 | float64](_, _ []T, _, _, _ int) int  { return 0 }
func plainVector[T float32 | float64](_ []T, _, _, _, _ T) (int, bool) { return 0, true }
func extremesVector([]float64) (int, float64, float64)                 { return 0, math.Inf(1), math.Inf(-1) }

func directVector[T float32 | float64](_, _, _ []T, _, _ int, _, _ []float64, _, _ float64) bool {
	return false
}

func layerVector(_, _ Rows, _ []float32, _ []int32, _ []float32, _ int, _ float32, _ int) bool {
	return false
}

var limitVector, shadeVector, roundVector formula

func scatterVector(_, _ []float32, _, _ int, _ Terms, _ []Point) bool { return false }
