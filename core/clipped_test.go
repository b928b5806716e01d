package core

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"github.com/demshep/demshep/core/internal/raster"
)

// clippedBy returns options with a cutline through some corners, given in cells of a raster that newDEM made.
func clippedBy(t *testing.T, words string, corners ...[2]float64) Options {
	ring := ""
	for _, c := range append(corners, corners[0]) {
		ring += fmt.Sprintf(",[%f,%f]", 500000+30*c[0], 4100000-30*c[1])
	}
	o := options(t, "dst-nodata=nan "+words)
	must(t, o.Set("cutline", `{"type":"Polygon","coordinates":[[`+ring[1:]+`]]}`))
	return o
}

func TestHeightsOutsideACutlineStayOutOfCoarserCells(t *testing.T) {
	// rounding is that of sums in float32, at a height of 100.
	const inside, rounding = 100, 1e-4
	corners := [][2]float64{{5.2, 3.3}, {42.4, 9.1}, {20.3, 44.2}}
	// The cutline's own cells are those that it leaves on the source's grid.
	own := rendered(t, planeDEM(48, 48).source(t), clippedBy(t, "", corners...), nil)
	for _, outside := range []float64{1000, -50} {
		r := newDEM(48, 48, func(i, j int) float64 {
			if math.IsNaN(own.at(i, j)) {
				return outside
			}
			return inside
		})
		for _, words := range []string{
			"resolution=120 type=Float32", "resolution=120", "resolution=131", "resolution=150,30", "resolution=30,150",
			"resolution=131 coarsen=max", "resolution=131 coarsen=min",
		} {
			o := clippedBy(t, words, corners...)
			level := rendered(t, noise(48, 48, 0, inside, 0).source(t), o, nil)
			if !slices.ContainsFunc(level.z, raster.Finite) {
				t.Fatalf("%s: all is void", words)
			}
			for n, got := range rendered(t, r.source(t), o, nil).z {
				near(t, got, level.z[n], rounding, words, outside, n)
			}
		}
	}
}

func TestAStripOfCutlineBetweenSourceCentresKeepsItsCells(t *testing.T) {
	strip := [][2]float64{{1.9, -1}, {2.1, -1}, {2.1, 9}, {1.9, 9}}
	for _, words := range []string{"resolution=120", "resolution=120 coarsen=max"} {
		out := rendered(t, noise(8, 8, 0, 7, 0).source(t), clippedBy(t, words, strip...), nil)
		sameBits(t, out.z, []float64{7, math.NaN(), 7, math.NaN()}, words)
	}
}

func TestASourceIsNeverThinnedForItsExtremes(t *testing.T) {
	plan, err := NewPlan(planeDEM(128, 128).source(t), options(t, "resolution=480 coarsen=max"), nil)
	must(t, err)
	if got := plan.Stride(); got != 1 {
		t.Errorf("got the stride %d", got)
	}
}
