package ghost

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

// rounding is what float64 may lose on heights of a few hundred.
const rounding = 1e-9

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
			if i, j := n%30, n/30; math.IsNaN(z) && !near(v.Ghost(i, j, 6), plane(i, j)) {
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
	if got := v.Ghost(12, 10, 4); !near(got, cubic(12, 10)) {
		t.Errorf("got %g, want %g", got, cubic(12, 10))
	}
}

func TestPointsInLineGiveNoSlopeAcrossIt(t *testing.T) {
	var p Plane
	for k := range 3 {
		p.Add(1, float64(k), 2, 5*float64(k))
	}
	if gx, gy, determined := p.Gradient(); determined || !near(gx, 5) || !near(gy, 0) {
		t.Errorf("got %g, %g, %v", gx, gy, determined)
	}
}

// near is false for NaN.
func near(got, want float64) bool { return math.Abs(got-want) <= rounding }

func TestContinueCarriesOnASlopeButNotAStep(t *testing.T) {
	for name, c := range map[string]struct{ row, want []float64 }{
		"slope": {row: []float64{0, 1, 3, 5, 7, 0, 0}, want: []float64{-1, 1, 3, 5, 7, 9, 11}},
		"step":  {row: []float64{0, 1, 1, 1, 7, 0, 0}, want: []float64{1, 1, 1, 1, 7, 7, 7}},
	} {
		Margin[float64]{Z: c.row, Width: 7, Height: 1, Left: 1, Right: 5, Bottom: 1}.Continue(3)
		if !slices.Equal(c.row, c.want) {
			t.Errorf("%s: got %v, want %v", name, c.row, c.want)
		}
	}
}

func TestACautiousGhostStaysLevelBesideACliff(t *testing.T) {
	v := holed(0, func(i, _ int) float64 {
		if i > 10 {
			return math.NaN()
		}
		return 50 * float64(i/10)
	})
	if got := v.Ghost(11, 15, 4); !near(got, 100) {
		t.Errorf("a reflected ghost is %g, want 100", got)
	}
	v.Caution = 3
	v.Prepare()
	if got := v.Ghost(11, 15, 4); !near(got, 50) {
		t.Errorf("a cautious ghost is %g, want 50", got)
	}
}

func TestGhostsOnUnevenAxesLieOnThePlane(t *testing.T) {
	coordinates := make([]float64, 30)
	for i := range coordinates {
		coordinates[i] = float64(i) + 0.4*math.Sin(float64(i))
	}
	height := func(i, j int) float64 { return 3*coordinates[i] - 7*coordinates[j] }
	v := holed(0.5, height)
	v.X, v.Y = coordinates, coordinates
	v.Prepare()
	for n, z := range v.Z {
		if i, j := n%30, n/30; math.IsNaN(z) && !near(v.Ghost(i, j, 6), height(i, j)) {
			t.Fatalf("the ghost at %d, %d is %g, want %g", i, j, v.Ghost(i, j, 6), height(i, j))
		}
	}
}

func TestPlanarSeesOneNodeOffThePlane(t *testing.T) {
	v := holed(0.2, plane)
	v.Z[0] = plane(0, 0)
	if !v.Planar(0, 0, 3, -7) {
		t.Error("a plane with voids is not planar")
	}
	v.Z[65] = plane(5, 2) + 0.01
	if v.Planar(0, 0, 3, -7) {
		t.Error("a bump is planar")
	}
}
