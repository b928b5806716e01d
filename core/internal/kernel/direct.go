package kernel

import "math"

// The direct kernels evaluate the default operator, bicubic patches at every
// node of a square grid with power 2, at scattered points.

// HasDirect tells whether the direct kernels run in vectors.
func HasDirect() bool { return Active == AVX2 || Active == AVX512 }

// DirectReach returns how many nodes on each side of a point the direct kernels read.
func DirectReach[T float32 | float64]() int {
	if single[T]() {
		return 4
	}
	return 5
}

// ShortReach may take the place of [DirectReach] for heights in float32. It leaves out the 16 outermost of 25 patches,
// which halves the work. That moves the surface less than moving the point by 0.0001 node would.
const ShortReach = 3

// Nodes are values at nodes one apart.
type Nodes[T float32 | float64] struct {
	Z      []T // in rows of Stride, with [Slack]
	Stride int
	// The first node lies at (Left + ½, Top + ½).
	Left, Top int
}

// windows finds the square of nodes that a kernel reads around a point.
type windows struct {
	stride, reach int
	// left and top are the node before a point whose window starts at index 0.
	left, top float64
	// last is the last index at which a window may start. Assembly checks no bounds, so it holds every window to that.
	last int
}

// windows takes how many nodes are read on each side of a point.
func (n Nodes[T]) windows(reach int) windows {
	span := (2*reach-1)*n.Stride + 2*reach
	w := windows{
		stride: n.Stride,
		reach:  reach,
		left:   float64(n.Left + reach - 1),
		top:    float64(n.Top + reach - 1),
		last:   min(len(n.Z)-span-Slack, math.MaxInt32-Slack),
	}
	_ = n.Z[w.last]
	return w
}

// around returns the index at which a point's window starts, and how far the point lies past the node before it.
func (w *windows) around(x, y float64) (start int, fractionX, fractionY float64, within bool) {
	column := math.Floor(x - 0.5)
	row := math.Floor(y - 0.5)
	corner := (row-w.top)*float64(w.stride) + column - w.left
	return int(corner), x - 0.5 - column, y - 0.5 - row, corner >= 0 && corner <= float64(w.last)
}

// Direct sets dst to the surface at the points. One whose window is not among the nodes gets an arbitrary value.
// The reach is [DirectReach] or [ShortReach].
func Direct[T float32 | float64](dst []T, nodes Nodes[T], reach int, x, y []float64) {
	w := nodes.windows(reach)
	if HasDirect() {
		directVector(dst, nil, nodes.Z, w, x[:len(dst)], y[:len(dst)])
		return
	}
	for i := range dst {
		if start, fractionX, fractionY, within := w.around(x[i], y[i]); within {
			dst[i] = T(directGo(nodes.Z[start:], nodes.Stride, reach, fractionX, fractionY))
		}
	}
}

// Gradient is [Direct] for the derivatives by x and y.
func Gradient[T float32 | float64](byX, byY []T, nodes Nodes[T], x, y []float64) {
	w := nodes.windows(DirectReach[T]())
	if HasDirect() {
		directVector(byX, byY[:len(byX)], nodes.Z, w, x[:len(byX)], y[:len(byX)])
		return
	}
	for i := range byX {
		if start, fractionX, fractionY, within := w.around(x[i], y[i]); within {
			slopeX, slopeY := gradientGo(nodes.Z[start:], nodes.Stride, fractionX, fractionY)
			byX[i] = T(slopeX)
			byY[i] = T(slopeY)
		}
	}
}
