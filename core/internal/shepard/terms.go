package shepard

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

const (
	// mostTerms is where a sum of products stops being quicker than the patches.
	mostTerms = 16
	// mostSamples bounds the memory and time that finding the terms takes.
	mostSamples = 1 << 22
	// sampledShare is the part of the tolerance that the terms may use at the sampled places.
	// The rest is for interpolating between those.
	sampledShare = 0.8
)

// placeCounts are tried in turn. Where patches hand over sharply, as classic's do, polynomials need more points.
var placeCounts = []int{20, 36, 54}

// Factor splits parts of the operator's jet (see [Jet.Parts]) into terms. For any heights the
// result is then off by at most tolerance of their relief. It returns nil if that cannot be had.
func (op Operator) Factor(parts []int, tolerance float64) []*Factors {
	op.X.Open, op.Y.Open = true, true // The terms are those of the regular covering.
	if op.X.Uneven != nil || op.Y.Uneven != nil {
		return nil
	}
	for _, count := range placeCounts {
		all, hopeless := op.factorAt(chebyshevPoints(count), parts, tolerance)
		if all != nil || hopeless {
			return all
		}
	}
	return nil
}

// chebyshevPoints run from 0 to 1, and include both.
func chebyshevPoints(count int) []float64 {
	points := make([]float64, count)
	for i := range points {
		points[i] = (1 - math.Cos(math.Pi*float64(i)/float64(count-1))) / 2
	}
	return points
}

// factorAt samples the operator at some places in a cell. If it fails, hopeless tells that more would not help.
func (op Operator) factorAt(places []float64, parts []int, tolerance float64) (all []*Factors, hopeless bool) {
	x := Factor{Taps: 2 * op.ReachX, Phases: op.X.Step, places: places}
	y := Factor{Taps: 2 * op.ReachY, Phases: op.Y.Step, places: places}
	if x.samples()*y.samples()*len(parts) > mostSamples {
		return nil, true
	}
	point := op.NewPoint()
	for k, rest := range sampleWeights(point, &x, &y, parts) {
		f := &Factors{X: x, Y: y}
		for rest.worstError(x.Taps, y.Taps) > tolerance*sampledShare {
			if f.Terms == mostTerms {
				return nil, true
			}
			alongX, alongY := rest.takeLargestTerm()
			f.X.terms = append(f.X.terms, alongX)
			f.Y.terms = append(f.Y.terms, alongY)
			f.Terms++
		}
		if f.worstBetweenSamples(point, parts[k]) > tolerance {
			return nil, false
		}
		all = append(all, f)
	}
	return all, false
}

// A weightMatrix holds one part of the operator's weights, row after row. It has a row for each phase, place and
// tap along x, in the order of Factor.terms, and a column for each along y. So each stencil is a block of it.
type weightMatrix struct {
	values        []float64
	rows, columns int
}

func (m weightMatrix) row(i int) []float64 { return m.values[i*m.columns:][:m.columns] }

// sampleWeights returns a matrix for each of the parts.
func sampleWeights(point *Point, x, y *Factor, parts []int) []weightMatrix {
	matrices := make([]weightMatrix, len(parts))
	for k := range matrices {
		matrices[k] = weightMatrix{
			values:  make([]float64, x.samples()*y.samples()),
			rows:    x.samples(),
			columns: y.samples(),
		}
	}
	placesY := everyPlace(y.Phases, y.places)
	for i, atX := range everyPlace(x.Phases, x.places) {
		for j, atY := range placesY {
			stencil := point.fullStencil(atX, atY)
			for a := range x.Taps {
				for b := range y.Taps {
					tap := stencil.At(x.node(a), y.node(b)).Parts()
					at := (i*x.Taps+a)*y.samples() + j*y.Taps + b
					for k, part := range parts {
						matrices[k].values[at] = tap[part]
					}
				}
			}
		}
	}
	return matrices
}

// everyPlace lists some fractions in each of the cells from 0 up to phases.
func everyPlace(phases int, fractions []float64) (places []Place) {
	for cell := range phases {
		for _, fraction := range fractions {
			places = append(places, Place{Cell: cell, Fraction: fraction})
		}
	}
	return places
}

// fullStencil keeps every patch within reach, as any order above 0 does, so that weights are smooth within a cell.
func (p *Point) fullStencil(x, y Place) Stencil {
	const order = 1
	p.Move(x, y, order)
	return p.Stencil(order)
}

// worstError returns the share of the relief by which leaving out the matrix can move the surface.
// That is half the largest sum of magnitudes in any of its stencils.
func (m weightMatrix) worstError(tapsX, tapsY int) float64 {
	worst := 0.0
	sums := make([]float64, m.columns/tapsY) // for the stencils side by side
	for first := 0; first < m.rows; first += tapsX {
		clear(sums)
		for i := first; i < first+tapsX; i++ {
			row := m.row(i)
			for stencil := range sums {
				sums[stencil] += floats.Norm(row[stencil*tapsY:][:tapsY], 1)
			}
		}
		worst = max(worst, slices.Max(sums))
	}
	return worst / 2
}

// takeLargestTerm finds the matrix's first singular vectors by power iteration, and subtracts their product.
func (m weightMatrix) takeLargestTerm() (left, right []float64) {
	const iterations = 5 // What a rough term misses, the next ones take up.
	largest := 0
	for n, v := range m.values {
		if math.Abs(v) > math.Abs(m.values[largest]) {
			largest = n
		}
	}
	left = make([]float64, m.rows)
	right = slices.Clone(m.row(largest / m.columns))
	for range iterations {
		for i := range left {
			left[i] = floats.Dot(m.row(i), right)
		}
		floats.Scale(1/floats.Norm(left, 2), left)
		clear(right)
		for i, weight := range left {
			floats.AddScaled(right, weight, m.row(i))
		}
	}
	for i, weight := range left {
		floats.AddScaled(m.row(i), -weight, right)
	}
	return left, right
}

// checkedFractions are where polynomials follow the weights least, as with a high or odd power.
var checkedFractions = []float64{0.004, 0.05, 0.27, 0.5, 0.95}

// worstBetweenSamples is [weightMatrix.worstError] for what the terms miss at the checkedFractions.
func (f *Factors) worstBetweenSamples(point *Point, part int) float64 {
	worst := 0.0
	weightsX := make([]float64, f.Terms*f.X.Taps)
	weightsY := make([]float64, f.Terms*f.Y.Taps)
	for _, x := range everyPlace(f.X.Phases, checkedFractions) {
		f.X.At(weightsX, x)
		for _, y := range everyPlace(f.Y.Phases, checkedFractions) {
			f.Y.At(weightsY, y)
			stencil := point.fullStencil(x, y)
			sum := 0.0
			for a := range f.X.Taps {
				for b := range f.Y.Taps {
					miss := stencil.At(f.X.node(a), f.Y.node(b)).Parts()[part]
					for k := range f.Terms {
						miss -= weightsX[k*f.X.Taps+a] * weightsY[k*f.Y.Taps+b]
					}
					sum += math.Abs(miss)
				}
			}
			worst = max(worst, sum)
		}
	}
	return worst / 2
}
