package shepard

import (
	"math"
	"math/rand/v2"
	"testing"
)

// splineAt evaluates one part of a spline through its stencils.
func splineAt(s *Spline, nodes *Nodes[float64], x, y float64, part int) (sum float64) {
	stencil := s.stencilAt(x, y)
	for n, tap := range stencil.Taps {
		column := PlaceAt(x).Cell + stencil.X + n%stencil.Width
		row := PlaceAt(y).Cell + stencil.Y + n/stencil.Width
		sum += tap.Parts()[part] * nodes.Z[nodes.Index(column, row)]
	}
	return sum
}

func TestASplineGivesACubicBack(t *testing.T) {
	// Heights reach about 100 within the window, and cutting a stencil back costs the window's share of that.
	const tolerance = 100 * windowShare
	cubic := func(x, y float64) float64 { return x*x*x/4 - 3*x*y + 2*y }
	spline := fitted(t, 3, 1, 2).Spline(4, 0)
	for x := -1.0; x < 1; x += 0.07 {
		if got := splineAt(spline, nodesOf(cubic), x, 0.6*x, 0); !near(got, cubic(x, 0.6*x), tolerance) {
			t.Fatalf("at %g: got %g, want %g", x, got, cubic(x, 0.6*x))
		}
	}
}

func TestShiftForetellsASplinesErrorOnNoise(t *testing.T) {
	const sampling = 0.25 // Both figures come of a few random places.
	random := rand.New(rand.NewPCG(1, 2))
	nodes := nodesOf(func(_, _ float64) float64 { return random.NormFloat64() })
	op := fitted(t, 3, 1, 2)
	for _, knots := range []int{4, 6} {
		spline, point := op.Spline(knots, 0), op.NewPoint()
		var missed, slopes float64
		for range 1000 {
			x, y := 40*random.Float64()-20, 40*random.Float64()-20
			point.Move(PlaceAt(x), PlaceAt(y), 1)
			exact := Derivatives(point, nodes)
			missed += math.Pow(splineAt(spline, nodes, x, y, 0)-exact.V, 2)
			slopes += exact.X * exact.X
		}
		if got, want := spline.Shift(), math.Sqrt(missed/slopes); !near(got, want, sampling*want) {
			t.Errorf("%d knots: the shift is given as %g, but is %g", knots, got, want)
		}
	}
}
