//go:build !amd64

package kernel

import "math"

// These kernels have assembly on x86-64 alone. Most work on float64, of which a vector of NEON holds only two, and
// Float32 points go through Scatter there.

func directVector[T float32 | float64](_, _, _ []T, _ windows, _, _ []float64) { panic(noAssembly) }

func extremesVector([]float64) (done int, low, high float64) { return 0, math.Inf(1), math.Inf(-1) }

func toBytesVector([]uint8, []float32) int { return 0 }

func parabolaVector(_, _ []float64, _, _, _ float64) int { return 0 }

func addRisesVector[T float32 | float64](_, _ []float64, _, _ []T, _, _ float64) int { return 0 }

const noAssembly = "a kernel was called at a level that this processor lacks"
