package kernel

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

// againstTheTwin runs a kernel at each level, on the same seeded numbers.
func againstTheTwin(t *testing.T, tolerance float64, run func(n int, row func(length int) []float32) []float32) {
	defer func(best Level) { Active = best }(Active)
	for n := 1; n < 110; n += 3 {
		var want []float32
		for _, Active = range Levels() {
			random := rand.New(rand.NewPCG(uint64(n), 1))
			got := run(n, func(length int) []float32 {
				row := make([]float32, length)
				for i := range row {
					row[i] = random.Float32()
				}
				return row
			})
			if want == nil {
				want = got
			}
			for i := range want {
				if !(math.Abs(float64(got[i]-want[i])) <= tolerance) {
					t.Fatalf("%s, element %d of %d: got %g, want %g", Active, i, n, got[i], want[i])
				}
			}
		}
	}
}

func TestLayerMatchesItsTwin(t *testing.T) {
	againstTheTwin(t, 1e-5, func(n int, row func(int) []float32) (results []float32) {
		stride := n + LayerSlack
		dst := Rows{make([]float32, 8*stride), stride}
		Layer(dst, Rows{row(8 * stride), stride * (n % 2)}, row(stride+40), []int32{0, 7, 40, 3, 19}, row(8*5), 1.5, n)
		for o := range 8 {
			results = append(results, dst.Cells[o*stride:][:n]...)
		}
		return results
	})
}

func TestScatterMatchesItsTwin(t *testing.T) {
	againstTheTwin(t, 3e-4, func(n int, row func(int) []float32) []float32 {
		dst, fractions, points := row(n), row(2*n), make([]Point, n)
		for i := range points {
			points[i] = Point{Base: int32(50 + i), X: int32(i % 3), Y: int32(i % 4), U: fractions[i], V: fractions[n+i]}
		}
		Scatter(dst, row(400), 13, -42, Terms{1 + n%3, row(400), row(400)}, NewBatch(points))
		return dst
	})
}

func TestFormulasHaveTheBitsOfTheirTwins(t *testing.T) {
	againstTheTwin(t, 0, func(n int, row func(int) []float32) []float32 {
		limited, shaded := row(n), row(n)
		Limit(limited, &Corners{row(n), row(n), row(n), row(n), row(n), row(n), row(n), 0.1, 1, 0.4})
		Shade(shaded, row(n), row(n), Light{2, 0.3, -0.2, -3, -0.5, 0.5, 0.7})
		rounded := slices.Clone(shaded)
		RoundSmall(rounded)
		Negate(limited)
		return slices.Concat(limited, shaded, rounded)
	})
}

func TestParabolaAndAddRisesHaveTheBitsOfTheirFormulas(t *testing.T) {
	atEachLevel(t, func(t *testing.T, random *rand.Rand) {
		for n := range 14 {
			at := fenced[float64](random, n, 0)[:n]
			narrow := fenced[float32](random, 2*n, 1000)
			wide := fenced[float64](random, 2*n, 1000)
			sums, tilts := make([]float64, n+1), make([]float64, n+1)
			Parabola(sums[:n], at, 0.1, 0.2, 0.3)
			AddRises(sums, tilts, narrow[:n], narrow[n:], 0.7, -0.3)
			AddRises(sums, tilts, wide[:n], wide[n:], 0.6, 0.1)
			for i, share := range at {
				first, second := float64(narrow[i])-float64(narrow[n+i]), wide[i]-wide[n+i]
				sum := 0.1 + float64(share*(0.2+float64(share*0.3))) + float64(0.7*first) + float64(0.6*second)
				tilt := float64(-0.3*first) + float64(0.1*second)
				if sums[i] != sum || tilts[i] != tilt || sums[n] != 0 || tilts[n] != 0 {
					t.Fatalf("element %d of %d: got %g and %g, want %g and %g", i, n, sums[i], tilts[i], sum, tilt)
				}
			}
		}
	})
}

func TestToBytesKeepsEveryByte(t *testing.T) {
	atEachLevel(t, func(t *testing.T, _ *rand.Rand) {
		const n = 259
		src, dst := make([]float32, n), make([]uint8, n+1)
		for i := range src {
			src[i] = float32(i % 256)
		}
		ToBytes(dst, src)
		for i, want := range append(src, 0) {
			if float32(dst[i]) != want {
				t.Fatalf("element %d is %d", i, dst[i])
			}
		}
	})
}
