package fill

import (
	"math"

	"github.com/demshep/demshep/core/internal/region"
)

const (
	// A speck is a void of at most speckCells cells, within a box whose sides are at most speckSpan.
	speckCells = 8
	speckSpan  = 6
	// speckReach is how many cells around a speck have a say in its heights.
	speckReach = 2
	speckSide  = speckSpan + 2*speckReach
)

// A speck is filled by a plate without a grain, whose few equations are solved at once. Such voids come by the million,
// and laying out a site would take ten times as long.
type speck struct {
	// z holds the heights in the void's box and speckReach cells around it, in rows of speckSide. The caller sets them.
	z     [speckSide * speckSide]float64
	cells []int // These are the places in z of the void's cells.
	// numbers has, for each place in z, 1 more than the cell's number in the void, or 0 for any other cell.
	numbers [speckSide * speckSide]uint8
	// Each equation has a factor for each cell of the void, and then its right side.
	equations [speckCells][speckCells + 1]float64
}

func isSpeck(v *void) bool {
	return v.cells.Cells <= speckCells && max(v.box.Width, v.box.Height) <= speckSpan
}

// neighbourSteps lead from a place to its four nearest neighbours, of which the first two lie in its row.
var neighbourSteps = [4]int{-1, 1, -speckSide, speckSide}

// fill returns a height for each cell of the void. It returns nil if the void lacks a neighbour, as at the border.
func (s *speck) fill(v *void, aspect float64, withinShore bool) []float64 {
	s.number(&v.cells)
	for _, at := range s.cells {
		for _, step := range neighbourSteps {
			if math.IsNaN(s.z[at+step]) && s.numbers[at+step] == 0 {
				return nil
			}
		}
	}
	lowest, highest := s.shore()
	tension := s.roughness(v.box.Width, v.box.Height).tension(typicalWidth(&v.cells))

	// The unknowns are the rises above the lowest of the shore, so a level shore is met exactly.
	for _, at := range s.cells {
		s.z[at] = lowest
	}
	d := plainStiffness(aspect)
	s.setEquations([4]float64{d.xx, d.xx, d.yy, d.yy}, tension)
	filled := s.solve()
	for k := range filled {
		filled[k] += lowest
		if withinShore {
			filled[k] = min(max(filled[k], lowest), highest)
		}
	}
	return filled
}

// number finds the void's cells in z.
func (s *speck) number(void *region.Region) {
	s.cells = s.cells[:0]
	clear(s.numbers[:])
	for _, run := range void.Runs {
		for x := run.First; x < run.End; x++ {
			at := (run.Y+speckReach)*speckSide + x + speckReach
			s.cells = append(s.cells, at)
			s.numbers[at] = uint8(len(s.cells))
		}
	}
}

// shore returns the range of the heights next to the void.
func (s *speck) shore() (lowest, highest float64) {
	shore := noRange()
	for _, at := range s.cells {
		for _, middle := range [...]int{at - speckSide, at, at + speckSide} {
			shore.add(s.z[middle-1 : middle+2])
		}
	}
	return shore.lowest, shore.highest
}

// roughness measures the ground in and next to a box of some size.
func (s *speck) roughness(width, height int) (r roughness) {
	for row := speckReach - 1; row <= speckReach+height; row++ {
		for column := speckReach - 1; column <= speckReach+width; column++ {
			at := row*speckSide + column
			r.add(s.z[at-1], s.z[at], s.z[at+1])
			r.add(s.z[at-speckSide], s.z[at], s.z[at+speckSide])
		}
	}
	return r
}

// bending returns the Laplacian at a place, with a weight for each neighbour. It is NaN if one lies in another void.
func (s *speck) bending(at int, weights *[4]float64) (sum float64) {
	for k, step := range neighbourSteps {
		sum += weights[k] * (s.z[at+step] - s.z[at])
	}
	return sum
}

// setEquations sets, for each cell, the derivative by its height of Σ bending² + tension·Σ weight·difference² to 0.
// With L for the Laplacian, that is L(L z) − tension·L z, where any L z that is not known counts as 0.
func (s *speck) setEquations(weights [4]float64, tension float64) {
	centre := -(weights[0] + weights[1] + weights[2] + weights[3])
	for n, at := range s.cells {
		equation := &s.equations[n]
		clear(equation[:])
		s.addBending(equation, at, &weights, centre-tension)
		for k, step := range neighbourSteps {
			s.addBending(equation, at+step, &weights, weights[k])
		}
	}
}

// addBending adds a multiple of the Laplacian at a place to an equation.
func (s *speck) addBending(equation *[speckCells + 1]float64, at int, weights *[4]float64, factor float64) {
	bending := s.bending(at, weights)
	if math.IsNaN(bending) {
		return
	}
	equation[speckCells] -= factor * bending
	for k, step := range neighbourSteps {
		if neighbour := s.numbers[at+step]; neighbour > 0 {
			equation[neighbour-1] += factor * weights[k]
		}
		if own := s.numbers[at]; own > 0 {
			equation[own-1] -= factor * weights[k]
		}
	}
}

// solve eliminates as Gauss did. The matrix is positive definite, so it needs no pivoting.
func (s *speck) solve() []float64 {
	count := len(s.cells)
	for n := range count {
		pivot := &s.equations[n]
		for later := n + 1; later < count; later++ {
			equation := &s.equations[later]
			share := equation[n] / pivot[n]
			for k := n; k <= speckCells; k++ {
				equation[k] -= share * pivot[k]
			}
		}
	}
	solution := make([]float64, count)
	for n := count - 1; n >= 0; n-- {
		rest := s.equations[n][speckCells]
		for later := n + 1; later < count; later++ {
			rest -= s.equations[n][later] * solution[later]
		}
		solution[n] = rest / s.equations[n][n]
	}
	return solution
}
