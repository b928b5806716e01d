package kernel

import "math"

// The kernels here serve the splines through scattered points. Their radial function is φ = (r² + SquaredCore)^¾.
// The plain loops convert every product and keep a sum for each lane, so the vectors give the same bits.

const (
	// SquaredCore makes φ smooth at r = 0.
	SquaredCore = 0.015
	// MostCentres is how many centres a [Radials] holds.
	MostCentres = 32
	radialLanes = 4
)

// Radials are the centres of some radial functions. Those past the count are used up to a whole vector, so they must
// be finite.
type Radials struct{ X, Y [MostCentres]float64 }

// Radial returns φ at an offset from its centre.
func Radial(dx, dy float64) float64 {
	r := math.Sqrt(float64(dx*dx) + float64(dy*dy) + SquaredCore)
	return r * math.Sqrt(r)
}

// Each sets dst[i] to φ about centre i at (x, y), for the first count centres. It may write on to a whole vector.
func (r *Radials) Each(dst *[MostCentres]float64, count int, x, y float64) {
	_ = dst[:count] // Assembly checks no bounds.
	if hasRadialVectors() {
		radialsAVX2(dst, r, count, x, y, SquaredCore)
		return
	}
	for i := range count {
		dst[i] = Radial(x-r.X[i], y-r.Y[i])
	}
}

// Sum returns Σ weights[i] · φ about centre i at (x, y). The weights past count must be 0 up to a whole vector.
func (r *Radials) Sum(weights *[MostCentres]float64, count int, x, y float64) float64 {
	_ = weights[:count]
	if hasRadialVectors() {
		return radialSumAVX2(weights, r, count, x, y, SquaredCore)
	}
	var sums [radialLanes]float64
	for i := range count {
		sums[i%radialLanes] += float64(weights[i] * Radial(x-r.X[i], y-r.Y[i]))
	}
	return (sums[0] + sums[2]) + (sums[1] + sums[3])
}
