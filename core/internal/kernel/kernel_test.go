package kernel

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

// These bound the rounding in a sum of a few dozen products below 1.
const rounding32, rounding64 = 3e-6, 1e-14

// These bound the rounding in a direct kernel's height, on a relief of 1. A slope may have six times as much.
const direct32, direct64 = 5e-7, 1e-13

// atEachLevel runs a test with each kernel that the processor has, on the same seeded numbers.
func atEachLevel(t *testing.T, test func(t *testing.T, random *rand.Rand)) {
	defer func(best Level) { Active = best }(Active)
	for _, level := range Levels() {
		t.Run(string(level), func(t *testing.T) {
			Active = level
			test(t, rand.New(rand.NewPCG(1, 2)))
		})
	}
}

// fenced returns n random values, then NaN for as far as a kernel may look and further.
func fenced[T float32 | float64](random *rand.Rand, n int, base float64) []T {
	values := make([]T, n+2*Slack)
	for i := range values {
		values[i] = T(math.NaN())
		if i < n {
			values[i] = T(base + random.Float64())
		}
	}
	return values
}

func testConvolve[T float32 | float64](t *testing.T, random *rand.Rand, tolerance float64) {
	for n := 1; n < 150; n++ {
		bank := Bank[T]{Kind: Kind(n % 2), Keep: T(n / 2 % 2)}
		for range n % 23 {
			bank.offsets = append(bank.offsets, random.Int32N(41)-20)
		}
		bank.Weights = fenced[T](random, len(bank.offsets)*bank.Kind.Count(), -0.5)
		bank = bank.At(bank.offsets)
		src, stride := fenced[T](random, n+40, 3), n+2*Slack
		dst := slices.Repeat([]T{-77}, bank.Kind.Count()*stride)
		Convolve(dst, stride, src, 20, &bank, n, nil, nil)
		for s := range bank.Kind.Count() {
			for i := range n {
				want := float64(bank.Keep * src[20+i])
				for tap, offset := range bank.offsets {
					want += float64(bank.Weights[tap*bank.Kind.Count()+s]) * float64(src[20+i+int(offset)]-src[20+i])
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

func testMirrored[T float32 | float64](t *testing.T, random *rand.Rand, tolerance float64) {
	for n := 1; n < 150; n += 7 {
		mirrored, plain := Bank[T]{Kind: Mirrored, Keep: 1, Mirror: 3 + n%4}, Bank[T]{Kind: Four, Keep: 1}
		for range 1 + n%9 {
			w := fenced[T](random, 4, -0.5)[:4]
			mirrored.offsets = append(mirrored.offsets, random.Int32N(41)-20, random.Int32N(41)-20)
			mirrored.Weights = append(mirrored.Weights, w...)
			plain.Weights = append(plain.Weights, w[0]+w[2], w[1]+w[3], w[1]-w[3], w[0]-w[2])
			plain.Weights = append(plain.Weights, w[0]-w[2], w[1]-w[3], w[1]+w[3], w[0]+w[2])
		}
		plain, mirrored = plain.At(mirrored.offsets), mirrored.At(mirrored.offsets)
		src, stride := fenced[T](random, n+40, 3), n+Slack
		got, want := make([]T, (mirrored.Mirror+1)*stride), make([]T, 4*stride)
		Convolve(got, stride, src, 20, &mirrored, n, nil, nil)
		Convolve(want, stride, src, 20, &plain, n, nil, nil)
		for s, row := range []int{0, 1, mirrored.Mirror - 1, mirrored.Mirror} {
			for i := range n {
				if !(math.Abs(float64(got[row*stride+i]-want[s*stride+i])) < tolerance) {
					t.Fatalf("n=%d, stencil %d, cell %d: got %g, want %g", n, s, i, got[row*stride+i], want[s*stride+i])
				}
			}
		}
	}
}

func testFlipped[T float32 | float64](t *testing.T, random *rand.Rand, tolerance float64) {
	for n := 1; n < 150; n += 7 {
		flipped, halves := Bank[T]{Kind: Flipped, Keep: 1, Mirror: 3, Flip: 4}, [2][]T{}
		var offsets []int32
		for range 1 + n%5 {
			w := fenced[T](random, 8, -0.5)[:8]
			for range 4 {
				offsets = append(offsets, random.Int32N(41)-20)
			}
			flipped.Weights = append(flipped.Weights, w...)
			sum := []T{w[0] + w[4], w[1] + w[5], w[2] + w[6], w[3] + w[7]}
			difference := []T{w[0] - w[4], w[1] - w[5], w[2] - w[6], w[3] - w[7]}
			halves = [2][]T{slices.Concat(halves[0], sum, difference), slices.Concat(halves[1], difference, sum)}
		}
		src, stride := fenced[T](random, n+40, 3), n+Slack
		got, want := make([]T, 8*stride), make([]T, 8*stride)
		flipped = flipped.At(offsets)
		Convolve(got, stride, src, 20, &flipped, n, nil, nil)
		for half, weights := range halves {
			mirrored := Bank[T]{Kind: Mirrored, Keep: 1, Mirror: 3, Weights: weights}.At(offsets)
			Convolve(want[4*half*stride:], stride, src, 20, &mirrored, n, nil, nil)
		}
		for i := range got {
			if i%stride < n && !(math.Abs(float64(got[i]-want[i])) < tolerance) {
				t.Fatalf("n=%d, element %d: got %g, want %g", n, i, got[i], want[i])
			}
		}
	}
}

func TestConvolveIsItsFormula(t *testing.T) {
	atEachLevel(t, func(t *testing.T, random *rand.Rand) {
		testConvolve[float32](t, random, rounding32)
		testConvolve[float64](t, random, rounding64)
		testMirrored[float32](t, random, rounding32)
		testMirrored[float64](t, random, rounding64)
		testFlipped[float32](t, random, 5*rounding32/3)
		testFlipped[float64](t, random, 2*rounding64)
	})
}

func TestInterleaveTransposesAndWritesNoMore(t *testing.T) {
	atEachLevel(t, func(t *testing.T, random *rand.Rand) {
		for rows := 1; rows < 11; rows++ {
			for n := 1; n < 35; n++ {
				src, dst := fenced[float32](random, (rows+n%3)*40, 1), make([]float32, rows*n+1)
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
				changed[i] = odd
				if Plain(changed, 0, 9, 5, 0.5) {
					t.Fatalf("missed %g at %d", odd, i)
				}
			}
		}
	})
}

func testDirect[T float32 | float64](t *testing.T, random *rand.Rand, reach int, tolerance float64) []T {
	const stride, n = 24, 501
	nodes := Nodes[T]{Z: fenced[T](random, stride*stride, 0), Stride: stride, Left: 101 - reach, Top: -49 - reach}
	for i := 0; i < stride*stride; i += 3 {
		nodes.Z[i] = 0
	}
	x, y := make([]float64, n), make([]float64, n)
	for i := range x {
		// The first points run along a row, as a raster's do. Some lie on a node, or very near one.
		x[i], y[i] = 101.5+12*random.Float64(), -48.5+12*random.Float64()
		if i < 100 {
			x[i], y[i] = 101.5+0.12*float64(i), -44+0.02*float64(i)
		}
		if i%5 == 0 {
			hair := float64(i%2) * math.Pow(-10, -float64(i%13))
			x[i], y[i] = math.Floor(x[i])+0.5+hair, math.Floor(y[i])+0.5+hair/3
		}
	}
	strays := map[int]float64{7: math.NaN(), 33: 1e18, 61: -1e9, 499: math.Inf(1)}
	for i, stray := range strays {
		y[i] = stray
	}
	got := [3][]T{make([]T, n+1), make([]T, n+1), make([]T, n+1)}
	Direct(got[0][:n], nodes, reach, x, y)
	hasGradient := reach != ShortReach
	if hasGradient {
		Gradient(got[1][:n], got[2][:n], nodes, x, y)
	}
	for i := range x {
		if _, stray := strays[i]; stray {
			got[0][i], got[1][i], got[2][i] = 0, 0, 0
			continue
		}
		column, fx := math.Modf(x[i] - 100.5)
		row, fy := math.Modf(y[i] + 49.5)
		window := nodes.Z[int(row)*stride+int(column):]
		var byX, byY float64
		if hasGradient {
			byX, byY = gradientGo(window, stride, fx, fy)
		}
		for k, want := range []float64{directGo(window, stride, reach, fx, fy), byX, byY} {
			if !(math.Abs(float64(got[k][i])-want) <= tolerance*[]float64{1, 6, 6}[k]) || got[k][n] != 0 {
				t.Fatalf("point %d at %g, %g, part %d: got %g, want %g", i, fx, fy, k, got[k][i], want)
			}
		}
		if i%10 == 0 && got[0][i] != window[(reach-1)*(stride+1)] {
			t.Fatalf("point %d misses its node: %g", i, got[0][i])
		}
	}
	return slices.Concat(got[:]...)
}

func TestDirectKernelsMatchTheirTwinAndHitNodes(t *testing.T) {
	var narrow []float32
	var wide []float64
	atEachLevel(t, func(t *testing.T, random *rand.Rand) {
		a := testDirect[float32](t, random, DirectReach[float32](), direct32)
		a = append(a, testDirect[float32](t, random, ShortReach, direct32)...)
		b := testDirect[float64](t, random, DirectReach[float64](), direct64)
		if Active == AVX512 && !(slices.Equal(a, narrow) && slices.Equal(b, wide)) {
			t.Fatal("AVX2 and AVX-512 differ")
		}
		narrow, wide = a, b
	})
}

func TestTheShortWindowErrsLessThanATinyShiftWould(t *testing.T) {
	const side, n, shift = 24, 2000, 1e-4
	atEachLevel(t, func(t *testing.T, random *rand.Rand) {
		nodes := Nodes[float32]{Z: fenced[float32](random, side*side, 0), Stride: side}
		x, y, moved := make([]float64, n), make([]float64, n), make([]float64, n)
		for i := range x {
			x[i], y[i] = 5+14*random.Float64(), 5+14*random.Float64()
			moved[i] = x[i] + shift
		}
		heights := func(reach int, x []float64) []float32 {
			z := make([]float32, n)
			Direct(z, nodes, reach, x, y)
			return z
		}
		want, short, shifted := heights(DirectReach[float32](), x), heights(ShortReach, x), heights(ShortReach, moved)
		var missed, allowed float64
		for i := range want {
			missed += math.Pow(float64(short[i]-want[i]), 2)
			allowed += math.Pow(float64(shifted[i]-short[i]), 2)
		}
		if !(missed < allowed) {
			t.Errorf("it errs as a shift of %.2g would", shift*math.Sqrt(missed/allowed))
		}
	})
}

func TestExtremesFindsBothEndsAndAnyNaN(t *testing.T) {
	atEachLevel(t, func(t *testing.T, random *rand.Rand) {
		for n := 1; n < 70; n++ {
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
