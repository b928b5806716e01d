package shepard

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// The operator is nearly separable. Its weight for node (a, b) at the place (u, v) is, to any
// tolerance, a short sum of products X_k(u, a)·Y_k(v, b), and so is each of its derivatives.

// Factors are those terms, for a regular covering on even axes.
type Factors struct {
	Terms int
	X, Y  Factor
}

// A Factor holds the terms' weights along one axis, as polynomials in the place.
type Factor struct {
	Taps   int // the nodes from 1 − Taps/2 to Taps/2, counted from the place's cell
	Phases int // the cells after which the covering repeats

	// places are Chebyshev points in a cell, and terms[k] has each tap's weight for each phase and place.
	places []float64
	terms  [][]float64
}

// Places returns how many it took to follow the weights across a cell.
func (f *Factor) Places() int { return len(f.places) }

// Phase returns a cell's place in the covering.
func (f *Factor) Phase(cell int) int {
	if f.Phases <= 2 {
		return cell & (f.Phases - 1) // which spares a division
	}
	return mod(cell, f.Phases)
}

// At fills weights with each term's taps at a place, by the barycentric formula.
func (f *Factor) At(weights []float64, at Place) {
	clear(weights)
	total := 0.0
	for i, place := range f.places {
		share := float64(1-i%2*2) / (at.Fraction - place + 1e-100)
		if i == 0 || i == len(f.places)-1 {
			share /= 2
		}
		total += share
		first := (f.Phase(at.Cell)*len(f.places) + i) * f.Taps
		for k, term := range f.terms {
			sum := weights[k*f.Taps:][:f.Taps]
			for a, w := range term[first:][:len(sum)] {
				sum[a] += share * w
			}
		}
	}
	floats.Scale(1/total, weights)
}

// PartsOf lists the parts of a jet that an order needs: the value alone, or the derivatives up to it.
func PartsOf(order int) []int { return [][]int{{0}, {1, 2}, {1, 2, 3, 4, 5}}[order] }

// mostTerms is where a sum of products stops being quicker than the patches.
const mostTerms = 16

// Factor splits parts of the operator's jet (see [Jet.Parts]) into terms. For any heights the
// result is then off by at most tolerance of their relief. It returns nil if that cannot be had.
func (op Operator) Factor(parts []int, tolerance float64) []*Factors {
	// Where patches hand over sharply, as classic's do, polynomials need more points.
	for _, count := range []int{20, 36, 54} {
		places := make([]float64, count)
		for i := range places {
			places[i] = (1 - math.Cos(math.Pi*float64(i)/float64(count-1))) / 2
		}
		if all, hopeless := op.factorAt(places, parts, tolerance); all != nil || hopeless {
			return all
		}
	}
	return nil
}

func (op Operator) factorAt(places []float64, parts []int, tolerance float64) (all []*Factors, hopeless bool) {
	op.X.Open, op.Y.Open = true, true
	x, y := Factor{Taps: 2 * op.ReachX, Phases: op.X.Step, places: places}, Factor{Taps: 2 * op.ReachY, Phases: op.Y.Step, places: places}
	count := len(places)
	rows, columns := x.Phases*count*x.Taps, y.Phases*count*y.Taps
	if rows*columns*len(parts) > 1<<22 || op.X.Uneven != nil || op.Y.Uneven != nil {
		return nil, true
	}
	// Order 1 keeps every patch within reach, so that the weights are smooth within a cell.
	point, matrices := op.NewPoint(), make([][]float64, len(parts))
	for p := range matrices {
		matrices[p] = make([]float64, rows*columns)
	}
	for i := range x.Phases * count {
		for j := range y.Phases * count {
			point.Move(Place{i / count, places[i%count]}, Place{j / count, places[j%count]}, 1)
			stencil := point.Stencil(1)
			for n := range x.Taps * y.Taps {
				tap := stencil.At(n/y.Taps+1-op.ReachX, n%y.Taps+1-op.ReachY).Parts()
				for p, part := range parts {
					matrices[p][(i*x.Taps+n/y.Taps)*columns+j*y.Taps+n%y.Taps] = tap[part]
				}
			}
		}
	}

	for p, matrix := range matrices {
		f := &Factors{X: x, Y: y}
		for ; worstSum(matrix, columns, x.Taps, y.Taps)/2 > tolerance*0.8; f.Terms++ {
			if f.Terms == mostTerms {
				return nil, true
			}
			left, right := takeLargestTerm(matrix, rows, columns)
			f.X.terms, f.Y.terms = append(f.X.terms, left), append(f.Y.terms, right)
		}
		if f.worstBetweenSamples(point, parts[p])/2 > tolerance {
			return nil, false
		}
		all = append(all, f)
	}
	return all, false
}

// worstSum returns the largest sum of magnitudes in any of a matrix's stencils.
func worstSum(matrix []float64, columns, tapsX, tapsY int) (worst float64) {
	sums := make([]float64, columns/tapsY)
	for block := range slices.Chunk(matrix, tapsX*columns) {
		clear(sums)
		for n := 0; n < len(block); n += tapsY {
			sums[n%columns/tapsY] += floats.Norm(block[n:n+tapsY], 1)
		}
		worst = max(worst, slices.Max(sums))
	}
	return worst
}

// takeLargestTerm finds a matrix's first singular vectors by power iteration, and subtracts their product.
func takeLargestTerm(matrix []float64, rows, columns int) (left, right []float64) {
	const iterations = 5
	largest := 0
	for n, v := range matrix {
		if math.Abs(v) > math.Abs(matrix[largest]) {
			largest = n
		}
	}
	left, right = make([]float64, rows), slices.Clone(matrix[largest/columns*columns:][:columns])
	for range iterations {
		for i := range left {
			left[i] = floats.Dot(matrix[i*columns:][:columns], right)
		}
		floats.Scale(1/floats.Norm(left, 2), left)
		clear(right)
		for i, weight := range left {
			floats.AddScaled(right, weight, matrix[i*columns:][:columns])
		}
	}
	for i, weight := range left {
		floats.AddScaled(matrix[i*columns:][:columns], -weight, right)
	}
	return left, right
}

// worstBetweenSamples holds the terms to the operator where polynomials follow it least, as with a high or odd power.
func (f *Factors) worstBetweenSamples(point *Point, part int) (worst float64) {
	wx, wy := make([]float64, f.Terms*f.X.Taps), make([]float64, f.Terms*f.Y.Taps)
	fractions := []float64{0.004, 0.05, 0.27, 0.5, 0.95}
	for i := range f.X.Phases * len(fractions) {
		for j := range f.Y.Phases * len(fractions) {
			x, y := Place{i / len(fractions), fractions[i%len(fractions)]}, Place{j / len(fractions), fractions[j%len(fractions)]}
			point.Move(x, y, 1)
			f.X.At(wx, x)
			f.Y.At(wy, y)
			stencil, sum := point.Stencil(1), 0.0
			for n := range f.X.Taps * f.Y.Taps {
				a, b := n/f.Y.Taps, n%f.Y.Taps
				off := stencil.At(a+1-f.X.Taps/2, b+1-f.Y.Taps/2).Parts()[part]
				for k := range f.Terms {
					off -= wx[k*f.X.Taps+a] * wy[k*f.Y.Taps+b]
				}
				sum += math.Abs(off)
			}
			worst = max(worst, sum)
		}
	}
	return worst
}
