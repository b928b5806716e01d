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
	size    int       // nodes in a patch
	// basis[n][p·size+k] is the n-th derivative of the polynomial that is 1 at
	// node k of patch p and 0 at its others.
	basis [3][]float64
}

// evenDenominator[r][k] is 1/Π(k − m) over m = 0..r, m ≠ k.
var evenDenominator = func() (table [6][6]float64) {
	for r := range table {
		for k := 0; k <= r; k++ {
			product := 1
			for m := 0; m <= r; m++ {
				if m != k {
					product *= k - m
				}
			}
			table[r][k] = 1 / float64(product)
		}
	}
	return table
}()

func (f *frame) locate(a *Axis, at Place, reach, order int) {
	centre := at.Cell
	if !a.Open {
		centre = max(min(centre, a.Nodes-2), 0)
	}
	f.size = a.Degree + 1
	f.starts = a.Starts(f.starts[:0], centre+1-reach, centre+reach)
	f.first = min(f.starts[0], at.Cell)
	f.cell = at.Cell - f.first
	f.offset = resize(f.offset, max(f.starts[len(f.starts)-1]+f.size, at.Cell+1)-f.first)
	for p := range f.starts {
		f.starts[p] -= f.first
	}
	if a.Uneven == nil {
		for i := range f.offset {
			f.offset[i] = float64(f.cell-i) + at.Fraction
		}
	} else {
		left := a.Coordinate(at.Cell)
		past := at.Fraction * (a.Coordinate(at.Cell+1) - left)
		for i := range f.offset {
			f.offset[i] = left - a.Coordinate(f.first+i) + past
		}
	}
	f.nearest = min(max(f.cell+int(at.Fraction+0.5), f.starts[0]), f.starts[len(f.starts)-1]+a.Degree)
	for n := 0; n < 3 && (n == 0 || order > 0); n++ {
		f.basis[n] = resize(f.basis[n], len(f.starts)*f.size)
	}
	for p := range f.starts {
		if a.Uneven == nil && order == 0 {
			f.evenCardinals(p)
		} else {
			f.cardinals(p, order)
		}
	}
}

func (f *frame) evenCardinals(p int) {
	offset := f.offset[f.starts[p]:][:f.size]
	basis := f.basis[0][p*f.size:][:len(offset)]
	denominator := evenDenominator[f.size-1][:len(offset)]
	before, after := 1.0, 1.0
	for k, d := range offset {
		basis[k] = before
		before *= d
	}
	for k := len(offset) - 1; k >= 0; k-- {
		basis[k] = basis[k] * after * denominator[k]
		after *= offset[k]
	}
}

func (f *frame) cardinals(p, order int) {
	offset := f.offset[f.starts[p]:][:f.size]
	for k, own := range offset {
		value, first, second, denominator := 1.0, 0.0, 0.0, 1.0
		for m, d := range offset {
			if m != k {
				value, first, second = value*d, first*d+value, second*d+2*first
				denominator *= d - own
			}
		}
		i := p*f.size + k
		f.basis[0][i] = value / denominator
		if order > 0 {
			f.basis[1][i], f.basis[2][i] = first/denominator, second/denominator
		}
	}
}

func (f *frame) holdsNearest(p int) bool { return uint(f.nearest-f.starts[p]) < uint(f.size) }

// lebesgue is the most by which patch p can magnify heights at the point.
func (f *frame) lebesgue(p int) (sum float64) {
	for _, v := range f.basis[0][p*f.size:][:f.size] {
		sum += math.Abs(v)
	}
	return sum
}

func resize[T any](s []T, n int) []T {
	if cap(s) < n {
		return make([]T, n)
	}
	return s[:n]
}
