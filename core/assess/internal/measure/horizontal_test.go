package measure

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

const side = 201

type surface func(x, y float64) float64

// shiftOf samples two surfaces on cells of a shape, with the origin in the middle.
func shiftOf(reference, other surface, cell Cell, levels Levels) Shift {
	var a, b []float64
	for j := range side {
		for i := range side {
			along, down := float64(i-side/2)*cell.Width, float64(j-side/2)*cell.Height
			x, y := along+down*cell.Cosine, down*math.Sqrt(1-cell.Cosine*cell.Cosine)
			a, b = append(a, reference(x, y)), append(b, other(x, y))
		}
	}
	h := NewHorizontal(levels)
	for j := range side - 1 {
		h.Add(a[j*side:][:2*side], b[j*side:][:2*side], func(int) Cell { return cell })
	}
	return h.Shift()
}

func TestPlaneMovedAlongItsGradientGivesTheDistance(t *testing.T) {
	for _, cell := range []Cell{{1, 1, 0}, {2, 0.7, 0}, {1, 1.5, 0.4}} {
		for _, angle := range []float64{0, 0.3, math.Pi / 4, math.Pi / 2, 4} {
			for _, d := range []float64{0.01, 0.4, 3.7} {
				plane := func(x, y float64) float64 { return 0.5 * (x*math.Cos(angle) + y*math.Sin(angle)) }
				s := shiftOf(plane, func(x, y float64) float64 { return plane(x, y) - 0.5*d }, cell, LevelsWithin(-20, 20, 1))
				near(t, "H_d", s.Area/s.Length, d, 1e-3*d)
				near(t, "its spread", s.Std, 0, 2e-3*d)
			}
		}
	}
}

func TestConeMovedALittleGivesTwoOverPi(t *testing.T) {
	cone := func(x, y float64) float64 { return 100 - math.Hypot(x, y) }
	for _, d := range []float64{0.05, 0.5} {
		s := shiftOf(cone, func(x, y float64) float64 { return cone(x-0.6*d, y-0.8*d) }, Cell{1, 1, 0}, LevelsWithin(5, 85, 10))
		near(t, "H_d", s.Area/s.Length, 2*d/math.Pi, 2e-3*d)
		near(t, "length", s.Length, 2*math.Pi*(20+30+40+50+60+70+80+90), 1)
	}
}

func TestSpreadIsThatOfEachLevelsOwnShift(t *testing.T) {
	// The contour at level L lies at x = L in one plane and at x = L/1.1 in the other.
	s := shiftOf(func(x, _ float64) float64 { return x }, func(x, _ float64) float64 { return 1.1 * x }, Cell{1, 1, 0}, Levels{11, 11, 3})
	near(t, "H_d", s.Area/s.Length, 2, 1e-9)
	near(t, "its spread", s.Std, math.Sqrt(2.0/3), 1e-9)
}

func TestFrameAndVoidEdgesAddNoLength(t *testing.T) {
	holed := func(x, y float64) float64 {
		if math.Abs(y) < 10 && math.Abs(x) < 50 {
			return math.NaN()
		}
		return x
	}
	s := shiftOf(holed, func(x, _ float64) float64 { return x + 0.25 }, Cell{1, 1, 0}, Levels{0.5, 10, 2})
	near(t, "length", s.Length, 2*(200-20), 1e-9)
	near(t, "area", s.Area, 0.25*2*(200-20), 1e-9)
}

func TestLevelThatOnlyOneSurfaceReachesIsLeftOut(t *testing.T) {
	s := shiftOf(func(x, _ float64) float64 { return x }, func(x, _ float64) float64 { return x - 8 }, Cell{1, 1, 0}, Levels{75, 10, 3})
	near(t, "levels", float64(s.Levels), 2, 0)
	near(t, "H_d", s.Area/s.Length, 8, 1e-9)
}

func TestRoundingOnALakeAtALevelIsNoArea(t *testing.T) {
	shore := func(x, _ float64) float64 { return 410 + max(0, x) + min(0, x+60) }
	s := shiftOf(shore, func(x, y float64) float64 { return shore(x, y) + 6e-5*math.Sin(x*y) }, Cell{1, 1, 0}, LevelsWithin(370, 510, 10))
	near(t, "H_d", s.Area/s.Length, 0, 1e-4)
}

// covers tells whether a cut has the ground above its level at a point, by casting a ray through the caps' outlines.
func covers(c *Cut, p Point) bool {
	inside := c.Inverted
	for _, piece := range c.Caps() {
		outline := piece.Vertices()
		for i, a := range outline {
			if b := outline[(i+1)%len(outline)]; (a.Y > p.Y) != (b.Y > p.Y) && p.X < a.X+(p.Y-a.Y)/(b.Y-a.Y)*(b.X-a.X) {
				inside = !inside
			}
		}
	}
	return inside
}

func TestAreaBetweenAnyTwoCutsAgreesWithCountingPoints(t *testing.T) {
	const n = 100
	random := rand.New(rand.NewPCG(3, 4))
	for range 1500 {
		var z [2][4]float64
		var cuts [2]Cut
		for k := range cuts {
			for i := range z[k] {
				z[k][i] = float64(random.IntN(9) - 4) // whole numbers often touch the level
			}
			cuts[k].Set(&z[k], 0)
			for i, corner := range Corners {
				if p := (Point{0.001 + 0.998*corner.X, 0.001 + 0.998*corner.Y}); z[k][i] != 0 && covers(&cuts[k], p) != (z[k][i] > 0) {
					t.Fatalf("corner %d of %v is on the wrong side", i, z[k])
				}
			}
		}
		count := 0.0
		for i := range n * n {
			if p := (Point{(float64(i%n) + 0.51) / n, (float64(i/n) + 0.47) / n}); covers(&cuts[0], p) != covers(&cuts[1], p) {
				count++
			}
		}
		near(t, "area", Between(&cuts[0], &cuts[1]), count/n/n, 0.012)
		if t.Failed() {
			t.Fatal(z)
		}
	}
}

func TestSquaresMissNoCrossing(t *testing.T) {
	const width = 5000
	random, levels := rand.New(rand.NewPCG(5, 6)), Levels{-3.1, 1.5, 6}
	a, b := make([]float64, 2*width), make([]float64, 2*width)
	for i := range a {
		z := 8 * math.Sin(float64(i%width)/40)
		a[i], b[i] = z+0.1*random.NormFloat64(), z+0.1*random.NormFloat64()
		if random.IntN(50) == 0 {
			b[i] = math.NaN()
		}
	}
	var got, want [][2]int
	Squares(levels, a, b, func(column, level int, _, _ *Cut) { got = append(got, [2]int{column, level}) })
	for i := range width - 1 {
		eight := slices.Concat(a[i:i+2], a[width+i:][:2], b[i:i+2], b[width+i:][:2])
		for k := range levels.Count {
			if slices.Min(eight) <= levels.At(k) && levels.At(k) < slices.Max(eight) {
				want = append(want, [2]int{i, k})
			}
		}
	}
	if len(want) == 0 || !slices.Equal(got, want) {
		t.Errorf("visited %d crossings, want %d", len(got), len(want))
	}
}

func TestRoundPicksOneTwoOrFive(t *testing.T) {
	for v, want := range map[float64]float64{10.55: 10, 7.4: 10, 6.9: 5, 1.5: 2, 0.03: 0.02, 0.0049: 0.005, 1000: 1000, 0.1: 0.1} {
		near(t, "rounded", Round(v), want, 0)
	}
}
