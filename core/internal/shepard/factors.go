package shepard

import "gonum.org/v1/gonum/floats"

// Factors write the operator, or one of its derivatives, as a short sum of separable terms. The weight
// of node (a, b) at the place (u, v) is, to any tolerance,
//
//	Σ over the terms k of X_k(u, a) · Y_k(v, b).
//
// They hold for a regular covering on even axes. [Operator.Factor] finds them.
type Factors struct {
	Terms int
	X, Y  Factor
}

// A Factor holds the terms' weights along one axis, as polynomials in the place.
type Factor struct {
	Taps   int // the nodes from 1 − Taps/2 to Taps/2, counted from the place's cell
	Phases int // the cells after which the covering repeats

	// places are Chebyshev points in a cell, through whose weights the polynomials pass.
	places []float64
	// terms[k][(phase·len(places) + place)·Taps + tap] is a weight of term k.
	terms [][]float64
}

// Places returns how many places it took to follow the weights across a cell.
func (f *Factor) Places() int { return len(f.places) }

// samples returns how many weights each term has.
func (f *Factor) samples() int { return f.Phases * len(f.places) * f.Taps }

// node returns the node that a tap weighs, counted from the place's cell.
func (f *Factor) node(tap int) int { return tap + 1 - f.Taps/2 }

// Phase returns a cell's place in the covering.
func (f *Factor) Phase(cell int) int {
	if f.Phases <= 2 {
		return cell & (f.Phases - 1) // This spares a division.
	}
	return mod(cell, f.Phases)
}

// At sets weights[k·Taps+tap] to the weights of each term k at a place. It uses the barycentric formula, in
// which the shares of Chebyshev points alternate in sign and are halved at both ends.
func (f *Factor) At(weights []float64, at Place) {
	const nudge = 1e-100 // On a sampled place this avoids a division by 0, and lets that place outweigh all others.
	clear(weights)
	total := 0.0
	sign := 1.0
	for i, place := range f.places {
		share := sign / (at.Fraction - place + nudge)
		sign = -sign
		if i == 0 || i == len(f.places)-1 {
			share /= 2
		}
		total += share
		first := (f.Phase(at.Cell)*len(f.places) + i) * f.Taps
		for k, term := range f.terms {
			sums := weights[k*f.Taps:][:f.Taps]
			for tap, weight := range term[first:][:len(sums)] {
				sums[tap] += share * weight
			}
		}
	}
	floats.Scale(1/total, weights)
}
