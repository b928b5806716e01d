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
	// Values has a value for each slot. The caller sets the known ones before adding squares, and Solve sets the
	// others. A slot to which no square gives weight may hold anything, even NaN.
	Values []float64

	finest level
	// The vectors of conjugate gradients have a value for each slot. The residual is finest.b.
	direction, product []float64
}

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
