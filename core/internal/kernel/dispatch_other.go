//go:build !amd64

package kernel

// Levels lists the levels that the processor has, the best last.
func Levels() []Level { return []Level{Go} }

func convolveVector[T float32 | float64]([]T, int, []T, *Bank[T], int) bool { return false }
func interleaveVector[T float32 | float64](_, _ []T, _, _, _ int) int       { return 0 }
func plainVector[T float32 | float64](_ []T, _, _, _, _ T) (int, bool)      { return 0, true }
func directVector(_, _ []float32, _ int, _ []int32, _, _ []float32) int     { return 0 }
