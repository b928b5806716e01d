package shepard

import (
	"math"
	"slices"
	"testing"
)

const (
	rounding       = 1e-9 // what float64 may lose on heights of some thousands
	windowShare    = 1e-7 // of the relief, for leaving out far patches
	separableShare = 6e-7 // of the relief, for the separable terms
	filterShare    = 1e-4 // of the relief, for cutting the filter of cell means short
)

// near is false for NaN.
func near(got, want, tolerance float64) bool { return math.Abs(got-want) <= tolerance }

func fitted(t *testing.T, degree, step int, power float64) *Operator {
	axis := Axis{Nodes: 99, Degree: degree, Step: step, Open: true, Scale: 1}
	op := &Operator{X: axis, Y: axis, Power: power, Tolerance: windowShare}
	if !op.Fit() {
		t.Fatalf("degree %d with power %g has no window", degree, power)
	}
	return op
}

func nodesOf(height func(x, y float64) float64) *Nodes[float64] {
	nodes := &Nodes[float64]{Stride: 61, X: -30, Y: -30}
	for n := range 61 * 61 {
		nodes.Z = append(nodes.Z, height(float64(n%61-30), float64(n/61-30)))
	}
	return nodes
}

func TestAClosedAxisEndsWithAPatchOnItsLastNode(t *testing.T) {
	a := Axis{Nodes: 8, Degree: 2, Step: 2}
	if got := a.Starts(nil, 0, 7); !slices.Equal(got, []int{0, 2, 4, 5}) {
		t.Errorf("forwards: %v", got)
	}
	a.Reversed = true
	if got := a.Starts(nil, 0, 7); !slices.Equal(got, []int{0, 1, 3, 5}) {
		t.Errorf("backwards: %v", got)
	}
}

func TestAQuadraticComesBackWithItsDerivatives(t *testing.T) {
	nodes := nodesOf(func(x, y float64) float64 { return x*x - 3*x*y + 2*y })
	for _, op := range []*Operator{fitted(t, 3, 1, 2), fitted(t, 2, 2, 4)} {
		for _, x := range []float64{0, 0.3, 1.5} {
			p, y := op.NewPoint(), 2*x
			p.Move(PlaceAt(x), PlaceAt(y), 2)
			got := Derivatives(p, nodes).Parts()
			want := Jet{V: x*x - 3*x*y + 2*y, X: 2*x - 3*y, Y: 2 - 3*x, XX: 2, XY: -3}.Parts()
			for k := range want {
				if !near(got[k], want[k], rounding) {
					t.Fatalf("at %g: got %v, want %v", x, got, want)
				}
			}
		}
	}
}

func TestAStencilGivesThePointsValue(t *testing.T) {
	nodes, p := nodesOf(func(x, y float64) float64 { return math.Sin(x * y) }), fitted(t, 3, 1, 2).NewPoint()
	p.Move(PlaceAt(2.3), PlaceAt(4.9), 0)
	want, stencil, got := Value(p, nodes), p.Stencil(0), 0.0
	for n, z := range nodes.Z {
		got += z * stencil.At(n%61-30-2, n/61-30-4).V
	}
	if !near(got, want, windowShare) {
		t.Errorf("got %g, want %g", got, want)
	}
}

func TestAPowerBelowThePapersBoundHasNoWindow(t *testing.T) {
	op := fitted(t, 2, 2, 4)
	op.Power = 7.0 / 9
	if op.Fit() {
		t.Error("it fits")
	}
}

func TestTheLimitHoldsACliffAndSparesAPlane(t *testing.T) {
	x, y := PlaceAt(0.4), PlaceAt(0.7)
	cliff := nodesOf(func(x, _ float64) float64 { return min(max(100*x, 0), 100) })
	if got := Limit(-5, cliff, x, y); got != 0 {
		t.Errorf("the cliff gives %g", got)
	}
	if got := Limit(1.8, nodesOf(func(x, y float64) float64 { return x + 2*y }), x, y); !near(got, 1.8, rounding) {
		t.Errorf("the plane gives %g", got)
	}
}

func TestAFewTermsGiveTheOperator(t *testing.T) {
	nodes := nodesOf(func(x, y float64) float64 { return math.Sin(x*y+3*x) / 2 })
	for _, op := range []*Operator{fitted(t, 3, 1, 2), fitted(t, 2, 2, 4), fitted(t, 5, 1, 2)} {
		f, p := op.Factor([]int{0}, separableShare)[0], op.NewPoint()
		wx, wy := make([]float64, f.Terms*f.X.Taps), make([]float64, f.Terms*f.Y.Taps)
		for x := -2.0; x < 2; x += 0.0625 {
			at := PlaceAt(x)
			p.Move(at, PlaceAt(1.3*x), 0)
			f.X.At(wx, at)
			f.Y.At(wy, PlaceAt(1.3*x))
			got := 0.0
			for n, w := range wx {
				for b := range f.Y.Taps {
					node := nodes.Index(at.Cell+f.X.node(n%f.X.Taps), PlaceAt(1.3*x).Cell+f.Y.node(b))
					got += w * wy[n/f.X.Taps*f.Y.Taps+b] * nodes.Z[node]
				}
			}
			if f.Terms > 8 || !near(got, Value(p, nodes), separableShare) {
				t.Fatalf("%d terms give %g at %g, not %g", f.Terms, got, x, Value(p, nodes))
			}
		}
	}
}

func TestFilteredHeightsHaveTheMeansOfTheirCells(t *testing.T) {
	mean := func(x, y float64) float64 { return math.Sin(x*y+3*x) / 2 }
	filter := NewMeanFilter(fitted(t, 3, 1, 2))
	heights := nodesOf(func(x, y float64) float64 {
		z := mean(x, y)
		for _, tap := range filter.Taps(int(x), int(y)) {
			z += tap.Weight * (mean(x+float64(tap.DX), y+float64(tap.DY)) - mean(x, y))
		}
		return z
	})
	got := 0.0
	for _, tap := range filter.Mean(2, 3) {
		got += tap.Weight * heights.Z[heights.Index(2+tap.DX, 3+tap.DY)]
	}
	if !near(got, mean(2, 3), filterShare) {
		t.Errorf("the cell's mean is %g, want %g", got, mean(2, 3))
	}
}

func TestAFittedPatchHasThePolynomialsCoefficients(t *testing.T) {
	// These are the heights of 5 + 2·u − 3·u²·v, with u = (x − 20)/10 and v = y − 1.
	patch, err := FitPatch([]float64{10, 20, 30}, []float64{0, 2}, []float64{6, 5, 10, 0, 5, 4})
	equal := func(got, want float64) bool { return near(got, want, rounding) }
	if err != nil || !slices.EqualFunc(patch.Coefficients, []float64{5, 2, 0, 0, 0, -3}, equal) {
		t.Errorf("got %v, with the error %v", patch, err)
	}
}

func TestLimitedDerivativesBelongToTheLimitedHeight(t *testing.T) {
	const step, differencing = 1e-6, 1e-6
	nodes := nodesOf(func(x, y float64) float64 { return math.Sin(x + 2*y + x*y) })
	limited := func(x, y float64) float64 { return Limit(9, nodes, PlaceAt(x), PlaceAt(y)) }
	got := LimitDerivatives(Jet{V: 9}, nodes, PlaceAt(0.9), PlaceAt(0.1), 1, 1)
	byX := (limited(0.9+step, 0.1) - limited(0.9-step, 0.1)) / (2 * step)
	byY := (limited(0.9, 0.1+step) - limited(0.9, 0.1-step)) / (2 * step)
	if !near(got.V, limited(0.9, 0.1), rounding) || !near(got.X, byX, differencing) || !near(got.Y, byY, differencing) {
		t.Errorf("got %v, want %g with the slopes %g and %g", got, limited(0.9, 0.1), byX, byY)
	}
}
