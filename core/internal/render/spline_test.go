package render

import (
	"context"
	"math"
	"slices"
	"testing"

	"github.com/demshep/demshep/core/internal/raster"
)

// spreading turns a target by 16°. Its cells grow from a fifth of a source cell to a whole one along its rows.
var spreading = bend(func(x, y float64) (float64, float64) {
	x += x * x / 40
	return 0.96*x + 0.28*y, 0.96*y - 0.28*x
})

// exactly renders a scene in the plainest way.
func exactly(t *testing.T, s *Scene) []float64 {
	ways := s.ways()
	return rendered(t, s, ways[len(ways)-1].serve(s)()).z
}

func TestASplineErrsLessThanThePromisedShiftWould(t *testing.T) {
	// The shift is bounded in the root mean square. On noise, the worst cell has a few times that.
	const worstOverMean = 6
	source := rough(30, 28, 0.03)
	for _, words := range []string{
		"", "degree=2", "no-overshoot=true", "cells=mean", "method=adaptive", "product=dzdx", "product=dzdy degree=5",
		"product=profile-curvature",
	} {
		r := request{target: gridOf(-1, -1, 0.12, 0.12, 150, 140), transform: spreading, words: words, narrow: true}
		got := source.render(t, r).z
		want := exactly(t, source.scene(t, r))
		r.target.GeoTransform[0] += splineShift
		shifted := exactly(t, source.scene(t, r))
		var missed, moved, worst, count float64
		for n := range want {
			if math.IsNaN(got[n]) != math.IsNaN(want[n]) {
				t.Fatalf("%q, cell %d: got %g, want %g", words, n, got[n], want[n])
			}
			if !math.IsNaN(want[n] + shifted[n]) {
				missed += math.Pow(got[n]-want[n], 2)
				moved += math.Pow(shifted[n]-want[n], 2)
				worst = max(worst, math.Abs(got[n]-want[n]))
				count++
			}
		}
		if worst < heightTolerance {
			t.Errorf("%q took no spline", words)
		}
		// A curvature along the slope jumps where the ground is level, so its worst cell has no bound.
		jumps := words == "product=profile-curvature"
		if !(missed <= moved && (jumps || worst <= worstOverMean*math.Sqrt(moved/count))) {
			t.Errorf("%q errs by %.2g in the mean and %.2g at worst, and the shift by %.2g",
				words, math.Sqrt(missed/count), worst, math.Sqrt(moved/count))
		}
	}
}

func TestTheSplineIsChosenWhateverTheTileAndTheExtent(t *testing.T) {
	source := rough(230, 90, 0.01)
	sameBits := func(a, b float64) bool { return a == b || math.IsNaN(a) && math.IsNaN(b) }
	for _, words := range []string{"", "product=plan-curvature"} {
		r := request{target: gridOf(0, 2, 0.2, 0.2, 380, 40), transform: spreading, words: words, narrow: true}
		s := source.scene(t, r)
		whole := rendered(t, s, s.NewRenderer())
		for tile := range raster.Whole(r.target).Tiles(47, 23) {
			part, err := renderWindow(context.Background(), s, s.NewRenderer(), tile)
			must(t, err)
			r.target = gridOf(0.2*float64(tile.X), 2+0.2*float64(tile.Y), 0.2, 0.2, tile.Width, tile.Height)
			alone := source.render(t, r).z
			for j := range tile.Height {
				want := whole.z[(tile.Y+j)*whole.Width+tile.X:][:tile.Width]
				if !slices.EqualFunc(part[j*tile.Width:][:tile.Width], want, sameBits) {
					t.Fatalf("%q: the tile %v differs", words, tile)
				}
				if !slices.EqualFunc(alone[j*tile.Width:][:tile.Width], want, sameBits) {
					t.Fatalf("%q: the target %v differs", words, tile)
				}
			}
		}
	}
}

func TestASplineKeepsFlatGroundAndPlanes(t *testing.T) {
	const lake, float32Ulp = 1234.5, 1.0 / 8192
	r := request{target: gridOf(1, 2, 0.1, 0.1, 90, 90), transform: spreading, narrow: true}
	flat := newDEM(30, 28, func(int, int) float64 { return lake }).render(t, r)
	tilted := func(i, j int) float64 { return lake + 3*(float64(i)+0.5) - 2*(float64(j)+0.5) }
	plane := newDEM(30, 28, tilted).render(t, r)
	valid := 0
	for n, z := range flat.z {
		if math.IsNaN(z) {
			continue
		}
		valid++
		x, y := spreading(raster.AffineOf(r.target).Apply(float64(n%90)+0.5, float64(n/90)+0.5))
		near(t, z, lake, 0, n)
		near(t, plane.z[n], lake+3*x+2*y, 2*float32Ulp, n)
	}
	if valid == 0 {
		t.Fatal("the target misses the source")
	}
}
