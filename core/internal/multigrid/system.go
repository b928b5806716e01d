// Package multigrid finds the values on a region of cells that make a sum of squares least. Each square is of a
// weighted sum over 3 x 3 cells, such as a slope or a curvature, so membranes and thin plates are both of this kind.
//
// Narrow regions are solved by Cholesky's method. Others are solved by conjugate gradients, with a multigrid cycle as
// the preconditioner. Time and memory follow the count of cells, whatever the region's shape.
package multigrid

import (
	"math"

	"github.com/demshep/demshep/core/internal/region"
)

// A System is a sum of squares, as its normal equations A·x = b.
type System struct {
	// Slots are the unknown cells and those within two cells of them.
	Slots *region.Region
	// Values has a value for each slot. The caller sets the known ones before adding squares, and Solve sets the others.
	// A slot to which no square gives weight may hold anything, even NaN.
	Values []float64

	finest level
	// The vectors of conjugate gradients have a value for each slot. The residual is finest.b.
	direction, product []float64
}

// A Place is the slots of a cell's neighbour above, of the cell itself and of its neighbour below.
// Add i to each to move i cells along a run.
type Place [3]int

// A Stencil has weights for the 3 x 3 cells around a place, by row and then by column.
type Stencil [3][3]float64

// New returns an empty sum over some unknown cells.
func New(unknown region.Region) *System {
	s := new(System)
	s.Reset(unknown)
	return s
}

// Reset makes the system what New would return, in the memory that it has.
func (s *System) Reset(unknown region.Region) {
	s.finest.layOut(unknown)
	s.Slots = &s.finest.slots
	s.Values = zeroed(s.Values, s.Slots.Cells)
}

// zeroed returns n zeros, in the memory of a slice if that has room.
func zeroed[T any](s []T, n int) []T {
	if cap(s) < n {
		return make([]T, n)
	}
	clear(s[:n])
	return s[:n]
}

// PlaceOf returns the place of a cell that is unknown or next to an unknown one.
func (s *System) PlaceOf(x, y int) Place {
	return Place{s.Slots.Index(x, y-1), s.Slots.Index(x, y), s.Slots.Index(x, y+1)}
}

// Unknown tells whether a slot is one of the unknown cells.
func (s *System) Unknown(slot int) bool { return s.finest.numbers[slot] != known }

// Clear takes all squares out of the sum. The values stay, so the next solution starts from the last.
func (s *System) Clear() {
	clear(s.finest.matrix)
	clear(s.finest.b)
}

// AddSquare adds weight·(Σ stencil·values)² to the sum.
func (s *System) AddSquare(at Place, stencil *Stencil, weight float64) {
	l := &s.finest
	var unknown Stencil // It has the weights of the unknown cells alone.
	sum := 0.0
	for j := range stencil {
		values := (*[3]float64)(s.Values[at[j]-1:])
		numbers := (*[3]int32)(l.numbers[at[j]-1:])
		for i, factor := range &stencil[j] {
			if factor != 0 {
				sum += factor * values[i]
			}
			if numbers[i] != known {
				unknown[j][i] = factor
			}
		}
	}
	for j := range unknown {
		for i, factor := range &unknown[j] {
			if factor == 0 {
				continue
			}
			slot := at[j] + i - 1
			weighted := weight * factor
			l.b[slot] -= weighted * sum
			// The stencil's first cell lies j rows and i columns before this one.
			couplings := l.matrix[l.numbers[slot]][diagonal-side*j-i:]
			for above := range j {
				three := (*[3]float64)(couplings[side*above:])
				three[0] += weighted * unknown[above][0]
				three[1] += weighted * unknown[above][1]
				three[2] += weighted * unknown[above][2]
			}
			for before := range i + 1 {
				couplings[side*j+before] += weighted * unknown[j][before]
			}
		}
	}
}

// AddDifference adds weight·(a − b)² to the sum. a is the value at a place, and b is that of its neighbour dx columns
// and dy rows on. It does the same as AddSquare would, in less time.
func (s *System) AddDifference(at Place, dx, dy int, weight float64) {
	earlier, later := at[1], at[1+dy]+dx
	distance := side*dy + dx
	if distance < 0 {
		earlier, later = later, earlier
		distance = -distance
	}
	l := &s.finest
	pull := weight * (s.Values[later] - s.Values[earlier])
	if s.Unknown(earlier) {
		l.b[earlier] += pull
		l.matrix[l.numbers[earlier]][diagonal] += weight
	}
	if s.Unknown(later) {
		l.b[later] -= pull
		l.matrix[l.numbers[later]][diagonal] += weight
	}
	if s.Unknown(earlier) && s.Unknown(later) {
		l.matrix[l.numbers[later]][diagonal-distance] -= weight
	}
}

// AddValue adds weight·a² to the sum, where a is the value at a place, which must be unknown.
func (s *System) AddValue(at Place, weight float64) {
	l := &s.finest
	l.b[at[1]] -= weight * s.Values[at[1]]
	l.matrix[l.numbers[at[1]]][diagonal] += weight
}

// mostSteps ends a solution that rounding keeps from settling. Real terrain takes a tenth as many.
const mostSteps = 500

// Solve changes the unknown values, from what they were while the squares were added, to those that make the sum least.
// It stops when a step changes none by more than the tolerance. Before each step it calls interrupted, and returns
// any error of that. Call Clear before adding more squares.
func (s *System) Solve(tolerance float64, interrupted func() error) error {
	l := &s.finest
	l.prepare()
	if l.factored {
		l.cycle()
		s.advance(l.x, 1)
		return nil
	}
	s.direction = zeroed(s.direction, l.slots.Cells)
	s.product = zeroed(s.product, l.slots.Cells)
	before := math.Inf(1) // The first direction owes nothing to an earlier one.
	for range mostSteps {
		if err := interrupted(); err != nil {
			return err
		}
		l.cycle()
		energy := dot(l.b, l.x)
		kept := energy / before
		before = energy
		for i, x := range l.x {
			s.direction[i] = x + kept*s.direction[i]
		}
		l.multiply(s.product, s.direction)
		stiffness := dot(s.direction, s.product)
		if energy <= 0 || stiffness <= 0 {
			break // Nothing but rounding is left.
		}
		length := energy / stiffness
		for i, p := range s.product {
			l.b[i] -= length * p
		}
		if s.advance(s.direction, length) <= tolerance {
			break
		}
	}
	return nil
}

// advance moves the unknown values along a direction, and returns the greatest change.
func (s *System) advance(direction []float64, length float64) (greatest float64) {
	for k, run := range s.finest.cells.Runs {
		first := s.finest.reaches[k].own()
		values := s.Values[first:][:run.Len()]
		for i, d := range direction[first:][:run.Len()] {
			values[i] += length * d
			if change := math.Abs(length * d); change > greatest {
				greatest = change
			}
		}
	}
	return greatest
}

// dot keeps four sums, so that each addition need not wait for the one before.
func dot(a, b []float64) float64 {
	var s0, s1, s2, s3 float64
	b = b[:len(a)]
	for len(a) >= 4 && len(b) >= 4 {
		s0 += a[0] * b[0]
		s1 += a[1] * b[1]
		s2 += a[2] * b[2]
		s3 += a[3] * b[3]
		a, b = a[4:], b[4:]
	}
	for i, v := range a {
		s0 += v * b[i]
	}
	return (s0 + s1) + (s2 + s3)
}
