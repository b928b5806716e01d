package warp

import (
	"math"

	"github.com/demshep/demshep/core/internal/raster"
	"github.com/demshep/demshep/core/internal/shepard"
)

// An AxisStep places the target's cells along one axis of the source. The step from one target cell to the
// next is the fraction p/q of source cells, and edge i of the target lies
//
//	(start + rest + i·p) / q
//
// cells from the source's edge. Whole numbers make a position independent of where counting began, so a
// window of a grid gets the same bits as the grid. They also reveal the period: positions repeat after q cells.
type AxisStep struct {
	p, q, start int
	rest        float64 // from 0 up to 1
}

// These absorb the rounding that map coordinates carry.
const (
	// A step is taken for the simplest fraction within this share of it.
	stepTolerance = 1e-11
	// An offset within this many source cells of a whole or half number of q-ths is taken for that number.
	offsetTolerance = 2e-8
	// Any other offset is rounded to about this part of a source cell, which the precision cannot show.
	grain32, grain64 = 0x1p-22, 0x1p-38
)

// newAxisStep takes the place of the target's first edge and its step, both in source cells.
func newAxisStep(offset, step float64, precision raster.Type) AxisStep {
	p, q := simplestFraction(math.Abs(step), stepTolerance)
	if step < 0 {
		p = -p
	}
	grain := grain64
	if precision == raster.Float32 {
		grain = grain32
	}
	// The grain stays a power of two when it is counted in q-ths.
	grain *= math.Exp2(math.Floor(math.Log2(float64(q))))

	scaled := offset * float64(q)
	nearestHalf := math.Round(2*scaled) / 2
	if math.Abs(scaled-nearestHalf) < offsetTolerance*float64(q) {
		scaled = nearestHalf
	}
	scaled = math.Round(scaled/grain) * grain
	start := math.Floor(scaled)
	return AxisStep{p: p, q: q, start: int(start), rest: scaled - start}
}

// simplestFraction returns the first convergent p/q of the continued fraction of v > 0 that lies
// within a relative tolerance of v.
func simplestFraction(v, tolerance float64) (p, q int) {
	p, q = 1, 0
	lastP, lastQ := 0, 1
	for remainder := v; ; {
		term := math.Floor(remainder)
		p, lastP = int(term)*p+lastP, p
		q, lastQ = int(term)*q+lastQ, q
		if remainder == term || math.Abs(float64(p)/float64(q)-v) <= tolerance*v {
			return p, q
		}
		remainder = 1 / (remainder - term)
	}
}

// Step returns the source cells from one target cell to the next.
func (a AxisStep) Step() float64 { return float64(a.p) / float64(a.q) }

// split divides (halves + 2·rest) / 2q into a whole part and a fraction. Centres need halves of q-ths.
func (a AxisStep) split(halves int) shepard.Place {
	rest := 2 * a.rest
	if rest >= 1 {
		halves++
		rest--
	}
	whole := raster.FloorDiv(halves, 2*a.q)
	remainder := halves - whole*2*a.q
	return shepard.Place{Cell: whole, Fraction: (float64(remainder) + rest) / float64(2*a.q)}
}

// Place returns where the centre of target cell i lies among the source's nodes.
func (a AxisStep) Place(i int) shepard.Place {
	return a.split(2*a.start + (2*i+1)*a.p - a.q)
}

// Centre returns the distance of target cell i's centre from the source's edge.
func (a AxisStep) Centre(i int) float64 {
	at := a.split(2*a.start + (2*i+1)*a.p)
	return float64(at.Cell) + at.Fraction
}

// Ratio returns how many source cells so many target cells span, in lowest terms.
func (a AxisStep) Ratio() (source, target int) { return a.p, a.q }

// Finer returns the same positions, counted in cells of which so many lie along a source cell.
func (a AxisStep) Finer(times int) AxisStep {
	if a.q%times == 0 {
		return AxisStep{p: a.p, q: a.q / times, start: a.start, rest: a.rest}
	}
	whole, rest := math.Modf(a.rest * float64(times))
	return AxisStep{p: a.p * times, q: a.q, start: a.start*times + int(whole), rest: rest}
}

// Subdivided returns the axis of a target that cuts each source cell into so many.
func Subdivided(parts int) AxisStep { return AxisStep{p: 1, q: parts} }
