package kernel

import (
	"math"
	"unsafe"
)

// The direct kernels evaluate the default operator, bicubic patches at every
// node of a square grid with power 2, at scattered points.

// HasDirect tells whether they run in vectors.
func HasDirect() bool { return Active == AVX2 || Active == AVX512 }

// DirectReach returns how many nodes on each side of a point they read.
func DirectReach[T float32 | float64]() int {
	if single[T]() {
		return 4
	}
	return 5
}

func single[T float32 | float64]() bool { return unsafe.Sizeof(T(0)) == 4 }

// A Lattice is heights at nodes one apart.
type Lattice[T float32 | float64] struct {
	Z      []T // in rows of Stride, with [Slack]
	Stride int
	// The first node lies at (Left + ½, Top + ½).
	Left, Top int
}

// Direct sets dst to the surface at the points. One whose window is not within the lattice gets an arbitrary value.
func Direct[T float32 | float64](dst []T, nodes Lattice[T], x, y []float64) {
	direct(dst, nil, nodes, x, y)
}

// Gradient is [Direct] for the derivatives by x and y.
func Gradient[T float32 | float64](byX, byY []T, nodes Lattice[T], x, y []float64) {
	direct(byX, byY[:len(byX)], nodes, x, y)
}

func direct[T float32 | float64](dst, second []T, nodes Lattice[T], x, y []float64) {
	// Assembly checks no bounds, so every window is held to start at or before last.
	reach := DirectReach[T]()
	last := min(len(nodes.Z)-(2*reach-1)*nodes.Stride-2*reach-Slack, math.MaxInt32-Slack)
	_, x, y = nodes.Z[last], x[:len(dst)], y[:len(dst)]
	left, top := float64(nodes.Left+reach-1), float64(nodes.Top+reach-1)
	if directVector(dst, second, nodes.Z, nodes.Stride, last, x, y, left, top) {
		return
	}
	for i := range dst {
		column, row := math.Floor(x[i]-0.5), math.Floor(y[i]-0.5)
		corner := (row-top)*float64(nodes.Stride) + column - left
		if !(corner >= 0 && corner <= float64(last)) {
			continue
		}
		window, fx, fy := nodes.Z[int(corner):], x[i]-0.5-column, y[i]-0.5-row
		if second == nil {
			dst[i] = T(directGo(window, nodes.Stride, fx, fy))
		} else {
			byX, byY := gradientGo(window, nodes.Stride, fx, fy)
			dst[i], second[i] = T(byX), T(byY)
		}
	}
}
