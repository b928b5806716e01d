package kernel

import (
	"os"
	"slices"
	"unsafe"
)

// A Level is a set of instructions.
type Level string

// The levels.
const (
	Go     Level = "go"
	AVX2   Level = "avx2"
	AVX512 Level = "avx512"
	NEON   Level = "neon"
)

// Active is the level in use: the best that the processor has, unless the
// environment variable DEMSHEP_KERNEL names another that it has. Only tests
// change it, and only while no kernel runs.
var Active = func() Level {
	levels := Levels()
	if wanted := Level(os.Getenv("DEMSHEP_KERNEL")); slices.Contains(levels, wanted) {
		return wanted
	}
	return levels[len(levels)-1]
}()

// Slack is how many elements past the last one a kernel may read or write.
const Slack = 16

// wholeVectors returns how many of n elements fill vectors of so many lanes. At the level Go, none do.
func wholeVectors(n, lanes int) int {
	if Active == Go {
		return 0
	}
	return n - n%lanes
}

// single tells whether T is float32.
func single[T float32 | float64]() bool { return unsafe.Sizeof(T(0)) == 4 }

// first returns the address of a generic slice's first element, as the type that the caller has found it to be.
func first[To, From any](s []From) *To { return (*To)(unsafe.Pointer(unsafe.SliceData(s))) }

// inPrecision returns whichever of a kernel's float32 and float64 versions has the type F.
func inPrecision[F any](narrow, wide any) F {
	if version, matches := narrow.(F); matches {
		return version
	}
	return wide.(F)
}
