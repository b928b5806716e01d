package measure

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/stat"
)

func near(t *testing.T, what string, got, want, tolerance float64) {
	t.Helper()
	if !(math.Abs(got-want) <= tolerance) {
		t.Errorf("%s is %.12g, want %.12g within %g", what, got, want, tolerance)
	}
}

func TestVerticalFiguresOfFourDifferencesSkipVoids(t *testing.T) {
	var v Vertical
	v.Add([]float64{10, 10, math.NaN()}, []float64{11, 7, 50})
	v.Add([]float64{10, 10, 10}, []float64{math.NaN(), 10, 18})
	near(t, "count", float64(v.Count()), 4, 0)
	near(t, "mean", v.Mean(), 3, 1e-15)
	near(t, "std", v.Std(), math.Sqrt(9.5), 1e-15)
	near(t, "RMSE", v.RMSE(), math.Sqrt(18.5), 1e-15)
	near(t, "bias", v.Bias(), 1.5, 1e-15)
	near(t, "95th percentile", v.Quantile(0.95), 7.25, 1e-14)
	near(t, "maximum", v.Quantile(1), 8, 0)
	near(t, "share above 1", v.ShareAbove(1), 0.5, 0)
}

func TestQuantilesAndSharesAgreeWithSorting(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for _, scale := range []float64{1e-6, 1, 300} {
		differences, sizes := make([]float64, 100001), make([]float64, 100001)
		for i := range differences {
			differences[i] = scale * random.NormFloat64() * random.ExpFloat64()
			sizes[i] = math.Abs(differences[i])
		}
		var v Vertical
		v.Add(make([]float64, len(differences)), differences)
		slices.Sort(sizes)
		near(t, "95th percentile", v.Quantile(0.95), sizes[95000], 5e-4*sizes[95000])
		near(t, "maximum", v.Quantile(1), sizes[100000], 0)
		near(t, "share", v.ShareAbove(sizes[50000]), 0.5, 1e-4)
		near(t, "std", v.Std(), math.Sqrt(stat.PopVariance(sizes, nil)), 1e-10*scale)
	}
}

func TestLargeOffsetKeepsItsSmallSpread(t *testing.T) {
	var v Vertical
	v.Add([]float64{0, 0}, []float64{1e4 + 1e-6, 1e4 - 1e-6})
	near(t, "std", v.Std(), 1e-6, 1e-11)
}
