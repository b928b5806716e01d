package contour

import "math"

// These tolerances are in cells of the source.
const (
	defaultTolerance = 1.0 / 30
	leastTolerance   = 1e-3
)

// The tolerance is shared between tracing and thinning. The shares add up to more than 1, since the error of tracing is
// estimated for the worst place in a square, and seldom meets that of thinning there.
const (
	tracingShare  = 0.6
	thinningShare = 0.55
)

// A fineness says how closely a surface is sampled, and how closely lines follow the samples.
type fineness struct {
	samples int // along a side of a source cell
	parts   int // into which a side of a split square is cut; it is even, so that a part ends on a cell's edge

	// tracingError and thinningError are the distances by which those steps may move a line, in sample spacings.
	tracingError, thinningError float64
	// spread is the tangent of the widest angle between a thinned segment and the way from its start to a vertex that
	// it replaces. It keeps small bends round, where the tolerance alone would allow a polygon of a few sides.
	spread float64
}

// finenessFor takes a tolerance in source cells. refined tells that the surface has detail within a cell.
//
// A line in a narrow valley can miss the tip of its bend, and then lies half a spacing from the surface's own contour.
// So the spacing in split squares is at most twice the tolerance. Samples and parts contribute alike to that.
func finenessFor(tolerance float64, refined bool) fineness {
	const (
		refinedGain = 1.5
		// A segment then turns from the last by 15° or less at the default tolerance, and coarser ones allow more.
		spreadPerTolerance, leastSpread, mostSpread = 4, 0.13, 1
	)
	finest := 1 / (2 * tolerance)
	samples := math.Ceil(math.Sqrt(finest))
	parts := 2 * math.Ceil(finest/samples/2)
	if refined {
		samples = math.Ceil(refinedGain * samples)
	}
	return fineness{
		samples:       int(samples),
		parts:         int(parts),
		tracingError:  tracingShare * tolerance * samples,
		thinningError: thinningShare * tolerance * samples,
		spread:        min(max(spreadPerTolerance*tolerance, leastSpread), mostSpread),
	}
}

// tileSide returns the squares along a side of a tile, which should be large beside the surface's halo.
func (f fineness) tileSide() int {
	const cells, least, most = 128, 512, 1024
	return min(max(cells*f.samples, least), most)
}
