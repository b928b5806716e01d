package shepard

import "math"

// A frame is one axis as seen from a point: the nodes and patches within
// reach, and each patch's cardinal polynomials there.
type frame struct {
	first   int       // the axis's index of the frame's node 0
	cell    int       // the frame's node at or before the point
	nearest int       // the frame's node nearest to the point
	offset  []float64 // the point's coordinate less each node's
	starts  []int     // each patch's first node, in the frame
	size    int       // the nodes in a patch
	// basis[n][p·size+k] is the n-th derivative, at the point, of the cardinal
	// polynomial that is 1 at node k of patch p and 0 at its other nodes.
	basis [3][]float64
}

// largestPatch is the nodes along a side of a patch of the highest degree.
const largestPatch = 6

// evenDenominator[degree][k] is 1/Π(k − m) over m = 0..degree, m ≠ k.
var evenDenominator = func() (table [largestPatch][largestPatch]float64) {
	for degree := range table {
		for k := 0; k <= degree; k++ {
			product := 1
			for m := 0; m <= degree; m++ {
				if m != k {
					product *= k - m
				}
			}
			table[degree][k] = 1 / float64(product)
		}
	}
	return table
}()

// locate moves the frame to a place. It prepares derivatives if order is above 0.
func (f *frame) locate(a *Axis, at Place, reach, order int) {
	f.findPatches(a, at.Cell, reach)
	f.measureOffsets(a, at)
	lastNode := f.starts[len(f.starts)-1] + a.Degree
	f.nearest = min(max(f.cell+int(at.Fraction+0.5), f.starts[0]), lastNode)

	cardinals := len(f.starts) * f.size
	f.basis[0] = resize(f.basis[0], cardinals)
	if order > 0 {
		f.basis[1] = resize(f.basis[1], cardinals)
		f.basis[2] = resize(f.basis[2], cardinals)
	}
	for p := range f.starts {
		if a.Uneven == nil && order == 0 {
			f.evenCardinals(p)
		} else {
			f.cardinals(p, order)
		}
	}
}

// findPatches lists the patches within reach of a cell, and makes room for the offsets of their nodes.
func (f *frame) findPatches(a *Axis, cell, reach int) {
	centre := cell
	if !a.Open {
		centre = max(min(cell, a.Nodes-2), 0) // A point past the last node uses the patches of the last cell.
	}
	f.size = a.Degree + 1
	f.starts = a.Starts(f.starts[:0], centre+1-reach, centre+reach)
	f.first = min(f.starts[0], cell)
	f.cell = cell - f.first
	end := max(f.starts[len(f.starts)-1]+f.size, cell+1)
	f.offset = resize(f.offset, end-f.first)
	for p := range f.starts {
		f.starts[p] -= f.first
	}
}

func (f *frame) measureOffsets(a *Axis, at Place) {
	if a.Uneven == nil {
		for i := range f.offset {
			f.offset[i] = float64(f.cell-i) + at.Fraction
		}
		return
	}
	left := a.Coordinate(at.Cell)
	past := at.Fraction * (a.Coordinate(at.Cell+1) - left)
	for i := range f.offset {
		f.offset[i] = left - a.Coordinate(f.first+i) + past
	}
}

// patch returns the n-th derivatives of the cardinal polynomials of patch p.
func (f *frame) patch(n, p int) []float64 { return f.basis[n][p*f.size:][:f.size] }

// evenCardinals is a quicker [frame.cardinals] for values alone on an even axis. A node's
// numerator is the product of the offsets before it, times the product of those after it.
func (f *frame) evenCardinals(p int) {
	offset := f.offset[f.starts[p]:][:f.size]
	basis := f.patch(0, p)
	denominator := evenDenominator[f.size-1][:len(offset)]
	before := 1.0
	for k, d := range offset {
		basis[k] = before
		before *= d
	}
	after := 1.0
	for k := len(offset) - 1; k >= 0; k-- {
		basis[k] = basis[k] * after * denominator[k]
		after *= offset[k]
	}
}

// cardinals fills in the basis of patch p by Lagrange's formula, Π (x − x_m)/(x_k − x_m) over m ≠ k.
func (f *frame) cardinals(p, order int) {
	offset := f.offset[f.starts[p]:][:f.size]
	for k, own := range offset {
		value, denominator := 1.0, 1.0
		var first, second float64
		for m, d := range offset {
			if m == k {
				continue
			}
			// This is the product rule for a factor whose derivative is 1.
			second = second*d + 2*first
			first = first*d + value
			value *= d
			denominator *= d - own
		}
		i := p*f.size + k
		f.basis[0][i] = value / denominator
		if order > 0 {
			f.basis[1][i] = first / denominator
			f.basis[2][i] = second / denominator
		}
	}
}

// holdsNearest tells whether the node nearest to the point belongs to patch p.
func (f *frame) holdsNearest(p int) bool {
	return uint(f.nearest-f.starts[p]) < uint(f.size) // A negative difference becomes huge.
}

// lebesgue returns the most by which patch p can magnify heights at the point.
func (f *frame) lebesgue(p int) (sum float64) {
	for _, cardinal := range f.patch(0, p) {
		sum += math.Abs(cardinal)
	}
	return sum
}

// resize returns a slice of n elements with arbitrary contents, in the memory of s if that is large enough.
func resize[T any](s []T, n int) []T {
	if cap(s) < n {
		return make([]T, n)
	}
	return s[:n]
}
