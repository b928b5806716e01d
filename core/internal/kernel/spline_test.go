package kernel

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

// bSpline is the cubic B-spline at a distance from its middle.
func bSpline(distance float64) float64 {
	cube := func(v float64) float64 { return math.Pow(max(v, 0), 3) }
	return (cube(2-math.Abs(distance)) - 4*cube(1-math.Abs(distance))) / 6
}

func TestSplineIsItsFormulaAndSurvivesStrayPoints(t *testing.T) {
	const side, left, top, scale, n = 12, 400, -200, 4, 77
	strays := map[int]float64{7: math.NaN(), 33: 1e18, 61: -1e9, 76: math.Inf(1)}
	atEachLevel(t, func(t *testing.T, random *rand.Rand) {
		c := Nodes[float32]{Z: fenced[float32](random, side*side, 0), Stride: side, Left: left, Top: top}
		x, y := make([]float64, n), make([]float64, n)
		for i := range x {
			x[i] = (left + 1.5 + (side-3)*random.Float64()) / scale
			y[i] = (top + 1.5 + (side-3)*random.Float64()) / scale
		}
		for i, stray := range strays {
			y[i] = stray
		}
		got, alone := make([]float32, n+1), make([]float32, 1)
		Spline(got[:n], c, scale, x, y)
		for i := range x {
			if _, stray := strays[i]; stray {
				continue
			}
			want := 0.0
			for k, coefficient := range c.Z[:side*side] {
				across := bSpline(scale*x[i] - (left + 0.5 + float64(k%side)))
				down := bSpline(scale*y[i] - (top + 0.5 + float64(k/side)))
				want += float64(coefficient) * across * down
			}
			Spline(alone, c, scale, x[i:], y[i:])
			if !(math.Abs(float64(got[i])-want) <= direct32) || alone[0] != got[i] || got[n] != 0 {
				t.Fatalf("point %d: got %g, and %g on its own, want %g", i, got[i], alone[0], want)
			}
		}

		const level = 1234.567
		c.Z = slices.Repeat([]float32{level}, len(c.Z))
		Spline(got[:7], c, scale, x, y)
		if slices.Min(got[:7]) != level || slices.Max(got[:7]) != level {
			t.Errorf("flat ground gives %v", got[:7])
		}
	})
}
