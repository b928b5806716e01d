package shepard

import (
	"math"
	"slices"
	"testing"
)

func fitted(t *testing.T, degree, step int, power float64) *Operator {
	axis := Axis{Nodes: 99, Degree: degree, Step: step, Open: true, Scale: 1}
	op := &Operator{X: axis, Y: axis, Power: power, Tolerance: 1e-7}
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
			got, want := Derivatives(p, nodes).Parts(), Jet{V: x*x - 3*x*y + 2*y, X: 2*x - 3*y, Y: 2 - 3*x, XX: 2, XY: -3}.Parts()
			for k := range want {
				if math.Abs(got[k]-want[k]) > 1e-9 {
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
	if math.Abs(got-want) > 1e-7 {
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
	if got := Limit(-5, nodesOf(func(x, _ float64) float64 { return min(max(100*x, 0), 100) }), x, y); got != 0 {
		t.Errorf("the cliff gives %g", got)
	}
	if got := Limit(1.8, nodesOf(func(x, y float64) float64 { return x + 2*y }), x, y); math.Abs(got-1.8) > 1e-12 {
		t.Errorf("the plane gives %g", got)
	}
}

func TestAFewTermsGiveTheOperator(t *testing.T) {
	nodes := nodesOf(func(x, y float64) float64 { return math.Sin(x*y+3*x) / 2 })
	for _, op := range []*Operator{fitted(t, 3, 1, 2), fitted(t, 2, 2, 4), fitted(t, 5, 1, 2)} {
		f, p := op.Factor([]int{0}, 6e-7)[0], op.NewPoint()
		wx, wy := make([]float64, f.Terms*f.X.Taps), make([]float64, f.Terms*f.Y.Taps)
		for x := -2.0; x < 2; x += 0.0625 {
			at := PlaceAt(x)
			p.Move(at, PlaceAt(1.3*x), 0)
			f.X.At(wx, at)
			f.Y.At(wy, PlaceAt(1.3*x))
			got := 0.0
			for n, w := range wx {
				for b := range f.Y.Taps {
					got += w * wy[n/f.X.Taps*f.Y.Taps+b] * nodes.Z[nodes.Index(at.Cell+n%f.X.Taps+1-op.ReachX, PlaceAt(1.3*x).Cell+b+1-op.ReachY)]
				}
			}
			if f.Terms > 8 || math.Abs(got-Value(p, nodes)) > 6e-7 {
				t.Fatalf("%d terms give %g at %g, not %g", f.Terms, got, x, Value(p, nodes))
			}
		}
	}
}
