package core

import (
	"context"
	"fmt"
	"math"
	"testing"

	"pgregory.net/rapid"

	"github.com/demshep/demshep/core/internal/raster"
)

// A raster goes through stencils or vector kernels, and a surface point by point, so each checks the other.
func TestRastersAgreeWithPointsWhateverTheOptions(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		side := rapid.OneOf(rapid.IntRange(1, 6), rapid.IntRange(7, 40))
		r := noise(side.Draw(t, "width"), side.Draw(t, "height"), 24, 100, 10).punched(2, rapid.SampledFrom([]float64{0, 0.1, 0.6}).Draw(t, "voids"))
		r.GeoTransform = rapid.SampledFrom([][6]float64{{0, 2, 0, 0, 0, -2}, {7, 2, 0, -40, 0, 3}, {7, -2, 0, 0, 0, -1}, {0, 1.6, 1.2, 0, 1.2, -1.6}}).Draw(t, "grid")
		if r.Width > 6 && rapid.IntRange(0, 4).Draw(t, "global") == 0 {
			r.GeoTransform, r.CRS = [6]float64{-180, 360 / float64(r.Width), 0, 60, 0, -120 / float64(r.Height)}, degreesWKT
		}
		product := Product(rapid.SampledFrom([]string{"height", "height", "dzdx", "dzdy", "profile-curvature"}).Draw(t, "product"))
		surface := rapid.SampledFrom([]string{"", "", "method=classic", "method=classic"}).Draw(t, "method") + " " +
			rapid.SampledFrom([]string{"", "", "cells=mean", "no-overshoot=true"}).Draw(t, "reading")
		if rapid.Bool().Draw(t, "other degree") {
			surface += fmt.Sprintf(" power=5 degree=%d,%d", rapid.IntRange(1, 5).Draw(t, "r"), rapid.IntRange(1, 5).Draw(t, "s"))
		}
		s, err := NewSurface(r.source(t), nil, nil, options(t, surface))
		if CodeOf(err) == CodeUsage && r.CRS != "" {
			t.Skip("the cells are too oblong for this power")
		}
		must(t, err)

		// The target starts a little outside, and may run against the source.
		step := rapid.SampledFrom([]float64{1, 0.5, 0.25, 0.2, 2.0 / 3, 1.5, 0.37137, -0.5})
		stepX, stepY, a := step.Draw(t, "step x"), step.Draw(t, "step y"), raster.AffineOf(r.Grid)
		start := func(step float64, cells int) float64 { return max(0, math.Copysign(float64(cells+2), -step)) - 1.0625 }
		x0, y0 := a.Apply(start(stepX, r.Width), start(stepY, r.Height))
		o := options(t, "dst-nodata=nan product="+string(product)+" "+surface)
		o.SetGrid(Grid{
			Width: int(float64(r.Width+3) / math.Abs(stepX)), Height: int(float64(r.Height+3) / math.Abs(stepY)),
			GeoTransform: [6]float64{x0, a.XPerColumn * stepX, a.XPerRow * stepY, y0, a.YPerColumn * stepX, a.YPerRow * stepY},
		})
		out := rendered(t, r.source(t), o, nil)
		var x, y []float64
		const every = 7
		for n := 0; n < len(out.z); n += every {
			px, py := out.centre(n)
			x, y = append(x, px), append(y, py)
		}
		want := make([]float64, len(x))
		must(t, s.Sample(context.Background(), x, y, []Product{product}, [][]float64{want}, Monitor{}))
		for k := range want {
			near(t, out.z[k*every], want[k], 1e-5*max(1, math.Abs(want[k])/100), k*every)
		}
	})
}
