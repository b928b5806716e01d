package core

import (
	"math"
	"slices"
	"testing"

	"github.com/demshep/demshep/core/internal/raster"
)

func blockMean(r dem, w Window) (mean float64) {
	for n := range raster.Rect(w).Cells() {
		mean += r.at(w.X+n%w.Width, w.Y+n/w.Width) / float64(raster.Rect(w).Cells())
	}
	return mean
}

func TestCellsReadAsMeansKeepThem(t *testing.T) {
	const factor = 40 // a finite sum misses the integral by about 1/factor² of the relief
	for _, share := range []float64{0, 0.2} {
		r := noise(25, 24, 17, 0, 100).punched(8, share)
		for words, tolerance := range map[string]float64{"": 0.04, "method=classic": 0.2, "degree=1,5 power=4": 0.04} {
			out := r.resample(t, "cells=mean factor=40 type=Float32 "+words)
			for n, want := range r.z {
				near(t, blockMean(out, Window{X: n % 25 * factor, Y: n / 25 * factor, Width: factor, Height: factor}), want, tolerance, words, share, n)
			}
		}
	}
}

func TestCoarseningByAWholeRatioGivesBlockMeans(t *testing.T) {
	r := noise(4200, 12, 18, 0, 100) // wider than a chunk
	out := r.resample(t, "resolution=90,120")
	for n, got := range out.z {
		near(t, got, blockMean(r, Window{X: n % out.Width * 3, Y: n / out.Width * 4, Width: 3, Height: 4}), 1e-9, n)
	}
}

func TestCoarseningDampsWhatItCannotShow(t *testing.T) {
	r := newDEM(108, 27, func(i, j int) float64 { return plane(float64(i), float64(j)) + 10*math.Sin(2*math.Pi*float64(i)/2.5) })
	r.CRS = metresWKT
	out := r.resample(t, "resolution=81")
	for n, got := range out.z {
		near(t, got, plane(r.node(out.centre(n))), 2.5, n)
	}
	bent := rendered(t, r.source(t), bentOptions(t, "", 81), bend)
	for n, got := range bent.z {
		if column, row := r.node(bend(bent.centre(n))); min(column, row, 26-row) > 2 {
			near(t, got, plane(column, row), 2.5, "reprojected", n)
		}
	}
}

func TestNoOvershootKeepsWaterExactlyFlat(t *testing.T) {
	for _, level := range []float64{0, 412} {
		r := noise(24, 24, 19, level+100, 30)
		for n := range r.z {
			if n%24+n/24/3 < 14 {
				r.z[n] = level
			}
		}
		for _, words := range []string{"factor=5", "factor=4 method=classic", "size=131,137"} {
			free, out := r.resample(t, "type=Float32 "+words), r.resample(t, "type=Float32 no-overshoot=true "+words)
			if slices.Min(free.z) > level-1 {
				t.Fatal("the cliff does not ring even without the option")
			}
			for n, z := range out.z {
				column, row := r.node(out.centre(n))
				if i, j := int(math.Floor(column)), int(math.Floor(row)); min(i, j) >= 0 && max(i, j) < 23 {
					around := []float64{r.at(i, j), r.at(i+1, j), r.at(i, j+1), r.at(i+1, j+1)}
					if z < slices.Min(around) || z > slices.Max(around) {
						t.Fatalf("%s: %g between %v", words, z, around)
					}
				} else if column < 3 {
					near(t, z, level, 0, "the border", words, n)
				}
			}
		}
	}
}

func TestASideThatSpansFewCellsIsInterpolatedWhileTheOtherIsAveraged(t *testing.T) {
	wave := func(row float64) float64 { return 30 * math.Sin(row*2*math.Pi/12) }
	r := newDEM(30, 40, func(i, j int) float64 { return wave(float64(j)) + float64(i%3-1)*50 })
	out := r.resample(t, "resolution=90,10")
	for n, got := range out.z {
		if _, row := r.node(out.centre(n)); row > 3 && row < 36 {
			near(t, got, wave(row), 0.1, n)
		}
	}
}

func TestThereIsNoSeamWhereTheRatioPassesTwo(t *testing.T) {
	r := newDEM(200, 900, func(i, _ int) float64 { return 30 * math.Cos(float64(i)*2*math.Pi/5) })
	r.CRS = metresWKT
	// Cells grow from 1.6 to 2.4 source cells down the target, about a column of crests.
	widening := bentProjector(func(x, y float64) (float64, float64) { return 503015 + (x-15)*(1.6-y/30000), 4100000 + y })
	o := options(t, "")
	o.SetGrid(Grid{Width: 1, Height: 800, GeoTransform: [6]float64{0, 30, 0, 0, 0, -30}, CRS: `PROJCS["bent",UNIT["metre",1]]`})
	z := rendered(t, r.source(t), o, widening).z
	near(t, z[0], 30, 1e-6)
	near(t, z[799], 30*(1+1.4*math.Cos(2*math.Pi/5))/2.4, 0.05)
	for j := 1; j < len(z); j++ {
		near(t, z[j], z[j-1], 0.25, j)
	}
}

func TestAveragesStayWithinTheCellsUnderThem(t *testing.T) {
	r := newDEM(36, 36, func(i, _ int) float64 { return []float64{math.NaN(), 2, 100}[min(i/13, 1)+min(i/16, 1)] })
	for _, words := range []string{"resolution=270", "resolution=270,30", "resolution=200,170"} {
		for n, z := range r.resample(t, words).z {
			if z < 2-1e-9 || z > 100+1e-9 {
				t.Fatalf("%s: cell %d is %g", words, n, z)
			}
		}
	}
}
