package ghost

import (
	"math"
	"math/rand/v2"
	"testing"
)

func plane(i, j int) float64 { return 100 + 3*float64(i) - 7*float64(j) }

func TestReflectionContinuesAPlaneEvenFromTwoNodes(t *testing.T) {
	const side, first = 12, 5
	for _, end := range []int{first + 2, 9} {
		z := make([]float64, side*side)
		for n := range z {
			if i, j := n%side, n/side; min(i, j) >= first && max(i, j) < end {
				z[n] = plane(i, j)
			}
		}
		Margin[float64]{Z: z, Width: side, Height: side, Left: first, Top: first, Right: end, Bottom: end}.Reflect()
		for n, got := range z {
			if got != plane(n%side, n/side) {
				t.Fatalf("node %d is %g", n, got)
			}
		}
	}
}

// holed returns a grid of 30 x 30 nodes with a share of them void.
func holed(share float64, height func(i, j int) float64) *Voids[float64] {
	random := rand.New(rand.NewPCG(1, 2))
	v := &Voids[float64]{Width: 30, Height: 30}
	for n := range 900 {
		v.Z = append(v.Z, height(n%30, n/30))
		if random.Float64() < share {
			v.Z[n] = math.NaN()
		}
	}
	v.Prepare()
	return v
}

func TestGhostsInVoidsLieOnThePlaneOfTheValidNodes(t *testing.T) {
	for _, share := range []float64{0.1, 0.5, 0.8} {
		v := holed(share, plane)
		for n, z := range v.Z {
			if i, j := n%30, n/30; z != z && math.Abs(v.Ghost(i, j, 6)-plane(i, j)) > 1e-9 {
				t.Fatalf("with %g void, the ghost at %d, %d is %g", share, i, j, v.Ghost(i, j, 6))
			}
		}
	}
}

func TestALoneVoidIsFilledByTheCubicThroughItsNeighbours(t *testing.T) {
	cubic := func(i, j int) float64 { return float64(i*i*i - 2*j*j*j + i*j) }
	v := holed(0, cubic)
	v.Z[10*30+12] = math.NaN()
	v.Prepare()
	if got := v.Ghost(12, 10, 4); math.Abs(got-cubic(12, 10)) > 1e-9 {
		t.Errorf("got %g, want %g", got, cubic(12, 10))
	}
}

func TestPointsInLineGiveNoSlopeAcrossIt(t *testing.T) {
	var p Plane
	for k := range 3 {
		p.Add(1, float64(k), 2, 5*float64(k))
	}
	if gx, gy, determined := p.Gradient(); determined || math.Abs(gx-5)+math.Abs(gy) > 1e-12 {
		t.Errorf("got %g, %g, %v", gx, gy, determined)
	}
}
