package warp

import (
	"math"

	"github.com/demshep/demshep/core/internal/raster"
	"github.com/demshep/demshep/core/internal/shepard"
)

// A Lattice places the target's cells along one axis of the source. Edge i of
// the target lies (start + rest + i·p)/q cells from the source's edge.
//
// Whole numbers make a position independent of where counting began, so a
// window of a grid gets the same bits as the grid, and they reveal how soon
// positions repeat.
type Lattice struct {
	p, q, start int
	rest        float64 // from 0 up to 1
}

// newLattice absorbs the rounding that map coordinates carry: it takes a step
// as the simplest fraction within 1e-11 of it, and rounds the offset to what
// the precision can show.
func newLattice(offset, step float64, precision raster.Type) Lattice {
	p, q := fraction(math.Abs(step), 1e-11)
	if step < 0 {
		p = -p
	}
	grain := 0x1p-38
	if precision == raster.Float32 {
		grain = 0x1p-22
	}
	grain *= math.Exp2(math.Floor(math.Log2(float64(q))))
	scaled := offset * float64(q)
	if half := math.Round(2*scaled) / 2; math.Abs(scaled-half) < 2e-8*float64(q) {
		scaled = half
	}
	scaled = math.Round(scaled/grain) * grain
	return Lattice{p, q, int(math.Floor(scaled)), scaled - math.Floor(scaled)}
}

// fraction returns the first continued fraction p/q within a relative tolerance of v > 0.
func fraction(v, tolerance float64) (p, q int) {
	p, q = 1, 0
	for lastP, lastQ, x := 0, 1, v; ; x = 1 / (x - math.Floor(x)) {
		p, lastP, q, lastQ = int(x)*p+lastP, p, int(x)*q+lastQ, q
		if math.Abs(float64(p)/float64(q)-v) <= tolerance*v || x == math.Floor(x) {
			return p, q
		}
	}
}

// Step returns the source cells from one target cell to the next.
func (l Lattice) Step() float64 { return float64(l.p) / float64(l.q) }

// split divides (halves + 2·rest)/2q into a whole part and a fraction.
func (l Lattice) split(halves int) shepard.Place {
	rest := 2 * l.rest
	if rest >= 1 {
		halves, rest = halves+1, rest-1
	}
	whole := raster.FloorDiv(halves, 2*l.q)
	return shepard.Place{Cell: whole, Fraction: (float64(halves-whole*2*l.q) + rest) / float64(2*l.q)}
}

// Place returns where the centre of target cell i lies among the source's nodes.
func (l Lattice) Place(i int) shepard.Place { return l.split(2*l.start + (2*i+1)*l.p - l.q) }

// Centre returns the distance of target cell i's centre from the source's edge.
func (l Lattice) Centre(i int) float64 {
	at := l.split(2*l.start + (2*i+1)*l.p)
	return float64(at.Cell) + at.Fraction
}

// Ratio returns how many source cells so many target cells span, in lowest terms.
func (l Lattice) Ratio() (source, target int) { return l.p, l.q }

// Finer returns the same positions, counted in cells of which so many lie along a source cell.
func (l Lattice) Finer(times int) Lattice {
	if l.q%times == 0 {
		return Lattice{l.p, l.q / times, l.start, l.rest}
	}
	whole, rest := math.Modf(l.rest * float64(times))
	return Lattice{l.p * times, l.q, l.start*times + int(whole), rest}
}

// Whole tells that each target cell is a run of whole source cells, in their order.
func (l Lattice) Whole() bool { return l.q == 1 && l.p > 0 && l.rest == 0 }

// Edge returns the source cell at which target cell i starts, if the lattice is whole.
func (l Lattice) Edge(i int) int { return l.start + i*l.p }
