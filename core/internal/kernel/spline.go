package kernel

// SplineReach is how many coefficients on each side of a point [Spline] reads.
const SplineReach = 2

// Spline sets dst to a uniform bicubic B-spline at the points (scale·x, scale·y). A point
// whose 4 × 4 coefficients are not all there gets an arbitrary value.
func Spline(dst []float32, coefficients Nodes[float32], scale float64, x, y []float64) {
	w := coefficients.windows(SplineReach)
	x, y = x[:len(dst)], y[:len(dst)]
	if Active != Go && len(dst) > 0 {
		splineVector(dst, coefficients.Z, w, scale, x, y)
		return
	}
	for i := range dst {
		start, fractionX, fractionY, within := w.around(float64(scale*x[i]), float64(scale*y[i]))
		if !within {
			continue
		}
		across := splineWeightsAt(float32(fractionX))
		down := splineWeightsAt(float32(fractionY))
		var rows [4]float32
		for j := range rows {
			c := coefficients.Z[start+j*w.stride:][:4]
			rows[j] = across.weigh(c[0], c[1], c[2], c[3])
		}
		dst[i] = down.weigh(rows[0], rows[1], rows[2], rows[3])
	}
}

// splineWeights are the cubic B-splines of the first, third and fourth of four coefficients.
// The second one's makes their sum 1.
type splineWeights struct{ first, third, fourth float32 }

// splineWeightsAt takes how far a point lies from the second coefficient to the third.
func splineWeightsAt(t float32) splineWeights {
	const sixth = 1.0 / 6
	s := 1 - t
	return splineWeights{
		first:  sixth * s * s * s,
		third:  sixth + 0.5*t*(1+t*s),
		fourth: sixth * t * t * t,
	}
}

// weigh works on differences, which keeps the digits of high ground, and flat ground exactly flat.
func (w splineWeights) weigh(first, second, third, fourth float32) float32 {
	return second + (w.first*(first-second) + w.third*(third-second) + w.fourth*(fourth-second))
}
