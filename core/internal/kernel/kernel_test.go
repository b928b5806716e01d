package kernel

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

func atEachLevel(t *testing.T, test func(t *testing.T, random *rand.Rand)) {
	defer func(best Level) { Active = best }(Active)
	for _, level := range []Level{Go, AVX2, AVX512} {
		t.Run(string(level), func(t *testing.T) {
			if !slices.Contains(Levels(), level) {
				t.Skip("this processor lacks", level)
			}
			Active = level
			test(t, rand.New(rand.NewPCG(1, 2)))
		})
	}
}

// fenced returns n random values, then NaN for as far as a kernel may look and further.
func fenced[T float32 | float64](random *rand.Rand, n int, base float64) []T {
	values := make([]T, n+2*Slack)
	for i := range values {
		if values[i] = T(math.NaN()); i < n {
			values[i] = T(base + random.Float64())
		}
	}
	return values
}

func testConvolve[T float32 | float64](t *testing.T, random *rand.Rand, tolerance float64) {
	for n := 1; n < 150; n++ {
		bank := Bank[T]{Count: 1 + n%2*3, Keep: T(n / 2 % 2)}
		for range n % 23 {
			bank.Offsets = append(bank.Offsets, random.Int32N(41)-20)
		}
		bank.Weights = fenced[T](random, len(bank.Offsets)*bank.Count, -0.5)
		src, stride := fenced[T](random, n+40, 3), n+2*Slack
		dst := slices.Repeat([]T{-77}, bank.Count*stride)
		Convolve(dst, stride, src, 20, &bank, n)
		for s := range bank.Count {
			for i := range n {
				want := float64(bank.Keep * src[20+i])
				for tap, offset := range bank.Offsets {
					want += float64(bank.Weights[tap*bank.Count+s]) * float64(src[20+i+int(offset)]-src[20+i])
				}
				if got := float64(dst[s*stride+i]); !(math.Abs(got-want) < tolerance) {
					t.Fatalf("n=%d, stencil %d, cell %d: got %g, want %g", n, s, i, got, want)
				}
			}
			if dst[s*stride+n+Slack] != -77 {
				t.Fatalf("n=%d: wrote past the slack", n)
			}
		}
	}
}

func TestConvolveIsItsFormula(t *testing.T) {
	atEachLevel(t, func(t *testing.T, random *rand.Rand) {
		testConvolve[float32](t, random, 3e-6)
		testConvolve[float64](t, random, 1e-14)
	})
}

func TestInterleaveTransposesAndWritesNoMore(t *testing.T) {
	atEachLevel(t, func(t *testing.T, random *rand.Rand) {
		for rows := 1; rows < 11; rows++ {
			for n := 1; n < 35; n++ {
				src, dst := fenced[float32](random, rows*40, 1), make([]float32, rows*n+1)
				Interleave(dst, src, 40, rows, n)
				for i, got := range dst[:rows*n] {
					if got != src[i%rows*40+i/rows] || dst[rows*n] != 0 {
						t.Fatalf("%d rows of %d: element %d is wrong", rows, n, i)
					}
				}
			}
		}
	})
}

func TestPlainFindsOneOddValueAnywhere(t *testing.T) {
	atEachLevel(t, func(t *testing.T, random *rand.Rand) {
		nan := float32(math.NaN())
		values := fenced[float32](random, 21, 1)[:21]
		if !Plain(values, 0, 9, 5, 0.5) || !Plain(values, 0, 9, nan, 0) {
			t.Fatal("ordinary values are not plain")
		}
		for i := range values {
			for _, odd := range []float32{nan, 0, 9, 5, 4.5, 5.5, -1e38} {
				changed := slices.Clone(values)
				if changed[i] = odd; Plain(changed, 0, 9, 5, 0.5) {
					t.Fatalf("missed %g at %d", odd, i)
				}
			}
		}
	})
}

func TestDirectMatchesItsTwinAndHitsNodes(t *testing.T) {
	var vectorBits []float32
	atEachLevel(t, func(t *testing.T, random *rand.Rand) {
		const stride, n = 20, 501
		z := fenced[float32](random, stride*stride, 0)
		x, y, dst := make([]float64, n), make([]float64, n), make([]float32, n+1)
		for i := range x {
			// The first points run along a row, as a raster's do.
			if x[i], y[i] = 103.5+13*random.Float64(), -46.5+13*random.Float64(); i < 100 {
				x[i], y[i] = 103.5+0.13*float64(i), -44+0.02*float64(i)
			}
			if i%10 == 0 {
				x[i], y[i] = math.Round(x[i])-0.5, math.Round(y[i])-0.5
				x[i], y[i] = max(x[i], 103.5), max(y[i], -46.5)
			}
		}
		strays := map[int]float64{7: math.NaN(), 33: 1e18, 61: -1e9, 499: math.Inf(1)}
		for i, stray := range strays {
			y[i] = stray
		}
		Direct(dst[:n], z, stride, 100, -50, x, y)
		for i := range x {
			if _, stray := strays[i]; stray {
				dst[i] = 0
				continue
			}
			column, fx := math.Modf(x[i] - 103.5)
			row, fy := math.Modf(y[i] + 46.5)
			window := z[int(row)*stride+int(column):]
			want, tolerance := directGo(window, stride, float32(fx), float32(fy)), 5e-7
			if i%10 == 0 {
				want, tolerance = window[3*stride+3], 0
			}
			if !(math.Abs(float64(dst[i]-want)) <= tolerance) || dst[n] != 0 {
				t.Fatalf("point %d: got %g, want %g", i, dst[i], want)
			}
		}
		if Active == AVX2 {
			vectorBits = dst
		} else if Active == AVX512 && !slices.Equal(dst, vectorBits) {
			t.Fatal("AVX2 and AVX-512 differ")
		}
	})
}

func TestExtremesFindsBothEndsAndAnyNaN(t *testing.T) {
	atEachLevel(t, func(t *testing.T, random *rand.Rand) {
		for n := 1; n < 20; n++ {
			values := fenced[float64](random, n, -0.5)[:n]
			if low, high := Extremes(values); low != slices.Min(values) || high != slices.Max(values) {
				t.Fatalf("got %g and %g for %v", low, high, values)
			}
			values[random.IntN(n)] = math.NaN()
			if low, high := Extremes(values); !math.IsNaN(low) || !math.IsNaN(high) {
				t.Fatalf("got %g and %g for %v", low, high, values)
			}
		}
	})
}
