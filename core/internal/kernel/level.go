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

func first[To, From any](s []From) *To { return (*To)(unsafe.Pointer(unsafe.SliceData(s))) }
