package core

import (
	"context"
	"math"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/demshep/demshep/core/internal/raster"
)

func TestACellIsVoidExactlyWhenItsCentreIs(t *testing.T) {
	r := noise(24, 24, 13, 80, 12).punched(4, 0.3)
	for _, words := range []string{"factor=5", "factor=5 method=classic", "size=133,139", "size=7,9", "factor=3 product=slope", "factor=5 cells=mean", "factor=5 no-overshoot=true"} {
		out := r.resample(t, "type=Float32 "+words)
		for n, z := range out.z {
			column, row := r.node(out.centre(n))
			if void := math.IsNaN(r.at(int(column+0.5+1e-9), int(row+0.5+1e-9))); void != math.IsNaN(z) {
				t.Fatalf("%s: cell %d is %g", words, n, z)
			}
		}
	}
}

func TestValidNodesAreInterpolatedBesideVoids(t *testing.T) {
	r := noise(24, 24, 14, 80, 12).punched(5, 0.4)
	for _, words := range []string{"", "method=classic", "no-overshoot=true"} {
		out := r.resample(t, "factor=5 type=Float32 "+words)
		for n, want := range r.z {
			near(t, out.at(n%24*5+2, n/24*5+2), want, 0, words, n)
		}
	}
}

func TestPlanesSurviveRaggedMasks(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		r := planeDEM(30, 30).punched(rapid.Uint64().Draw(t, "seed"), rapid.Float64Range(0, 0.75).Draw(t, "share"))
		hole := Window{
			X: rapid.IntRange(-5, 25).Draw(t, "x"), Y: rapid.IntRange(4, 14).Draw(t, "y"),
			Width: rapid.IntRange(0, 25).Draw(t, "w"), Height: rapid.IntRange(0, 11).Draw(t, "h"),
		}
		for n := range r.z {
			if raster.Rect(hole).Contains(n%30, n/30) {
				r.z[n] = math.NaN()
			}
		}
		out := r.resample(t, rapid.SampledFrom([]string{"factor=5", "factor=3 method=classic", "factor=2 cells=mean", "factor=3 no-overshoot=true", "factor=0.5", "resolution=81"}).Draw(t, "job"))
		for n, z := range out.z {
			if z == z {
				near(t, z, plane(r.node(out.centre(n))), 1e-4, n)
			}
		}
	})
}

func TestPlanesSurviveVoidsOnUnevenAxes(t *testing.T) {
	x, y := []float64{0, 1, 3, 3.5, 6, 7, 9, 12, 13, 14}, []float64{9, 8, 6, 5.5, 4, 1, 0, -2}
	mask := noise(10, 8, 0, 0, 0).punched(6, 0.35)
	s, valid := surfaceOn(t, x, y, func(i, j int) float64 { return plane(x[i], y[j]) + mask.at(i, j) }, ""), 0
	for n := range 700 {
		px, py := float64(n%28)/2+0.1, float64(n/28)*0.45-2
		if z := sampleAt(t, s, Height, px, py); z == z {
			valid++
			near(t, z, plane(px, py), 1e-8, px, py)
		}
	}
	if valid < 300 {
		t.Fatalf("only %d points are valid", valid)
	}
}

// Past the outer nodes classic extrapolates as the paper does, which nothing bounds.
func TestRoughGroundStaysBoundedUnderAnyMask(t *testing.T) {
	for seed := range uint64(120) {
		r := noise(30, 30, seed, 80, 12).punched(seed, 0.1+0.87*float64(seed%30)/29)
		for _, words := range []string{"factor=5", "factor=5 method=classic bbox=500012,4099112,500888,4099988"} {
			for n, z := range r.resample(t, "type=Float32 "+words).z {
				if z < 56 || z > 116 {
					t.Fatalf("seed %d, %s: cell %d is %g", seed, words, n, z)
				}
			}
		}
	}
}

func TestOneVoidLeavesDistantCellsUnchanged(t *testing.T) {
	r := noise(24, 24, 15, 0, 100)
	whole := r.resample(t, "factor=5 type=Float32")
	r.z[12*24+12] = math.NaN()
	for n, z := range r.resample(t, "factor=5 type=Float32").z {
		if column, row := r.node(whole.centre(n)); max(math.Abs(column-12), math.Abs(row-12)) > 4 {
			near(t, z, whole.z[n], 0, n)
		}
	}
}

func TestTheSurfaceIsContinuousAcrossCellEdges(t *testing.T) {
	const places = 39 * 39
	r := noise(20, 20, 16, 0, 100).punched(7, 0.25)
	for _, words := range []string{
		"", "method=classic", "no-overshoot=true", "no-overshoot=true method=classic", "cells=mean",
	} {
		s := r.surface(t, words)
		compared := 0
		for n := range places {
			x, y := raster.AffineOf(r.Grid).Apply(float64(n%39+1)/2, float64(n/39+1)/2)
			for _, d := range [][4]float64{{1e-6, 0, 0, 4.1}, {0, 1e-6, 4.1, 0}} {
				before := sampleAt(t, s, Height, x+d[2]-d[0], y+d[3]-d[1])
				after := sampleAt(t, s, Height, x+d[2]+d[0], y+d[3]+d[1])
				if math.IsNaN(before) || math.IsNaN(after) {
					continue // One side lies in a void.
				}
				compared++
				near(t, after, before, 1e-4, words, x, y)
			}
		}
		if compared < places {
			t.Errorf("%s: only %d pairs have heights", words, compared)
		}
	}
}

func TestReadHeightsGivesVoidsAndWarningsAsAPlanSeesThem(t *testing.T) {
	r := planeDEM(9, 9)
	r.z[20] = -9999
	heights, warnings := make([]float64, len(r.z)), ""
	must(t, ReadHeights(r.source(t), Options{}, r.window(), heights, Monitor{Warning: func(m string) { warnings += m }}))
	if !math.IsNaN(heights[20]) || heights[19] != r.z[19] || !strings.Contains(warnings, "--src-nodata") {
		t.Errorf("heights %v, warnings %q", heights[19:22], warnings)
	}
}

func TestNoValidCellTakesTheNodataValue(t *testing.T) {
	coast := newDEM(8, 2, func(i, _ int) float64 { return 2*float64(i) - 7 })
	for _, words := range []string{"type=Float32 dst-nodata=0", "dst-nodata=-1", "type=Int16 dst-nodata=0", "type=Int32 dst-nodata=-1"} {
		o := options(t, "resolution=15 bbox=500007.5,4099940,500232.5,4100000 "+words)
		for n, z := range rendered(t, coast.source(t), o, nil).z {
			want, tolerance := float64(n%15)-7, 1e-5
			if raster.IsInteger(o.settings().CellType) {
				tolerance = 1
			}
			if z == *o.settings().DstNodata || !(math.Abs(z-want) <= tolerance) {
				t.Fatalf("%s: cell %d is %g for %g", words, n, z, want)
			}
		}
	}
}

func TestAllVoidGivesAllVoidAndAWarning(t *testing.T) {
	plan, err := NewPlan(planeDEM(4, 4).punched(0, 1).source(t), options(t, "factor=2"), nil)
	must(t, err)
	out, warning := dem{plan.Layout().Grid, make([]float64, 64)}, ""
	must(t, plan.Run(context.Background(), out, Monitor{Warning: func(m string) { warning = m }}))
	if slices.ContainsFunc(out.z, raster.Finite) || !strings.Contains(warning, "all void") {
		t.Errorf("cells %v, warning %q", out.z, warning)
	}
}
