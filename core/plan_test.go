package core

import (
	"context"
	"fmt"
	"math"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/demshep/demshep/core/internal/option"
	"github.com/demshep/demshep/core/internal/raster"
)

func TestEveryFastPathMatchesTheOracle(t *testing.T) {
	r := noise(27, 22, 6, 2000, 100)
	x, y := r.axes()
	for _, surface := range []string{"method=smooth", "method=classic", "degree=2,4 power=3", "method=classic degree=3,1 power=5"} {
		o := options(t, surface)
		degree, power := o.settings().DegreeAndPower()
		oracle := newOracle(x, y, r.rows(), o.settings().Method == option.Classic, [2]int{degree.X, degree.Y}, power)
		for _, grid := range []string{"factor=1", "factor=2", "factor=3", "factor=4", "factor=5", "factor=6", "factor=7", "factor=9", "factor=4.5", "resolution=23", "resolution=45,7", "size=131,137", "resolution=10 bbox=500013.7,4099401.1,500793.7,4099991.1"} {
			var want []float64
			atEachKernelLevel(t, func(t *testing.T) {
				narrow, wide := r.resample(t, surface+" type=Float32 "+grid), r.resample(t, surface+" "+grid)
				for k, n := 0, 0; n < len(wide.z); k, n = k+1, n+1+len(wide.z)/150 {
					if k == len(want) {
						want = append(want, oracle.at(wide.centre(n)))
					}
					near(t, wide.z[n], want[k], 1e-7*100, surface, grid, "Float64", n)
					near(t, narrow.z[n], want[k], float32Tolerance(want[k], 100), surface, grid, "Float32", n)
				}
			})
		}
	}
}

func TestFloat32KeepsItsPromiseOnLowGround(t *testing.T) {
	// Near zero the units in the last place give no slack.
	r := noise(40, 40, 7, -1, 2)
	atEachKernelLevel(t, func(t *testing.T) {
		for _, words := range []string{"factor=4", "size=211,223", "factor=4 method=classic"} {
			narrow, wide := r.resample(t, "type=Float32 "+words), r.resample(t, words)
			for n, want := range wide.z {
				near(t, narrow.z[n], want, float32Tolerance(want, 2), words, n)
			}
		}
	})
}

func TestPlanesAreExactOnAnyGrid(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		r := planeDEM(rapid.IntRange(2, 30).Draw(t, "width"), rapid.IntRange(2, 30).Draw(t, "height"))
		r.GeoTransform = rapid.SampledFrom([][6]float64{r.GeoTransform, {0, 20, 0, 0, 0, 30}, {9, -3, 0, 9, 0, -2}, {10, 1.5, -5, 20, -5, -1.5}}).Draw(t, "grid")
		words := fmt.Sprintf("size=%d,%d %s %s", rapid.IntRange(1, 150).Draw(t, "columns"), rapid.IntRange(1, 150).Draw(t, "rows"),
			rapid.SampledFrom([]string{"", "method=classic", "cells=mean", "cells=mean method=classic", "degree=1 power=4", "degree=5,2",
				"method=adaptive", "method=adaptive cells=mean", "method=adaptive no-overshoot=true", "no-overshoot=true"}).Draw(t, "surface"),
			rapid.SampledFrom([]string{"", "north-up=true"}).Draw(t, "frame"))
		out := r.resample(t, words)
		for n, got := range out.z {
			column, row := r.node(out.centre(n))
			want := plane(column, row)
			if max(-column, -row, column-float64(r.Width-1), row-float64(r.Height-1)) > 0.5+raster.EdgeSlack {
				want = math.NaN()
			}
			near(t, got, want, 1e-6, n)
		}
	})
}

// bend is a mild map projection about the middle of a test raster.
var bend = bentProjector(func(x, y float64) (float64, float64) {
	u, v := x-500600, y-4099400
	return 500600 + 0.95*u - 0.2*v + 30*math.Sin(v/400), 4099400 + 0.2*u + 0.95*v + u*u/9000
})

func bentOptions(t failer, words string, cell float64) Options {
	o := options(t, "dst-nodata=nan "+words)
	o.SetGrid(Grid{Width: int(1500 / cell), Height: int(1400 / cell), GeoTransform: [6]float64{499900, cell, 0, 4100100, 0, -cell}, CRS: `PROJCS["bent",UNIT["metre",1]]`})
	return o
}

func sameBits(t failer, got, want []float64, what ...any) {
	t.Helper()
	for n := range want {
		near(t, got[n], want[n], 0, what, n)
	}
}

func TestBitsDependNeitherOnTilesNorThreadsNorWhatIsInMemory(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		r := noise(70, 64, 8, 300, 40).punched(1, rapid.SampledFrom([]float64{0, 0.02, 0.5, 0.97}).Draw(t, "voids"))
		r.CRS = metresWKT
		words := "dst-nodata=nan " + rapid.SampledFrom([]string{"type=Float32", "type=Float32", ""}).Draw(t, "type") + " " +
			rapid.SampledFrom([]string{"", "", "method=classic", "cells=mean", "cells=mean method=classic", "no-overshoot=true", "product=slope", "product=plan-curvature method=classic",
				"method=adaptive", "method=adaptive cells=mean", "method=adaptive no-overshoot=true", "method=adaptive product=slope"}).Draw(t, "surface")
		o := bentOptions(t, words, rapid.SampledFrom([]float64{19, 58, 70}).Draw(t, "bent cell"))
		if grid := rapid.SampledFrom([]string{"bent", "factor=2", "factor=3", "factor=4", "resolution=5,15", "resolution=23", "size=131,139", "resolution=81", "resolution=70,20"}).Draw(t, "grid"); grid != "bent" {
			o = options(t, words+" "+grid)
		}
		whole := rendered(t, r.source(t), o, bend)
		o.settings().Tile = option.Pair[int]{X: rapid.IntRange(5, 90).Draw(t, "tile width"), Y: rapid.IntRange(5, 90).Draw(t, "tile height")}
		must(t, o.Set("threads", fmt.Sprint(rapid.IntRange(1, 5).Draw(t, "threads"))))
		sameBits(t, rendered(t, r.source(t), o, bend).z, whole.z, "tiled")

		w := Window(raster.Rect{X: rapid.IntRange(0, whole.Width-1).Draw(t, "x"), Y: rapid.IntRange(0, whole.Height-1).Draw(t, "y"), Width: 9, Height: 7}.Intersect(raster.Whole(whole.Grid)))
		plan, err := NewPlan(r.source(t), o, bend)
		must(t, err)
		needed, err := plan.Needs(w)
		must(t, err)
		var pieces []Array
		for _, piece := range needed {
			pieces = append(pieces, raster.Part(Float64Block(r.window(), r.z).Array(), raster.Rect(piece)))
		}
		partial, err := NewArraySource(r.source(t).Info(), pieces, nil)
		must(t, err)
		plan, err = NewPlan(partial, o, bend)
		must(t, err)
		block := Block{Window: w, Type: plan.Layout().Type, Data: make([]byte, 8*raster.Rect(w).Cells())}
		must(t, plan.Fill(context.Background(), block.Array(), Monitor{}))
		patched := dem{whole.Grid, slices.Clone(whole.z)}
		must(t, patched.Write(block))
		sameBits(t, patched.z, whole.z, "from the halo alone")
	})
}

func TestAWindowByBBoxHasTheWholeRastersBits(t *testing.T) {
	r := noise(60, 60, 9, 300, 40).punched(1, 0.05)
	r.GeoTransform[0], r.GeoTransform[3] = 238286.29553975418, 5143944.102
	for _, cell := range []float64{6, 7.5, 23, 7.3117, 81} {
		for _, surface := range []string{"type=Float32", "type=Float32 method=classic", "type=Float64"} {
			words := fmt.Sprint(surface, " resolution=", cell)
			whole := r.resample(t, words)
			left, top := raster.AffineOf(whole.Grid).Apply(7, 3)
			right, bottom := raster.AffineOf(whole.Grid).Apply(20, 19)
			part := r.resample(t, fmt.Sprintf("%s bbox=%v,%v,%v,%v", words, left, bottom, right, top))
			for j := range 16 {
				sameBits(t, part.rows()[j], whole.rows()[3+j][7:20], words, j)
			}
		}
	}
}

func TestRowOrderDoesNotChangeTheSurface(t *testing.T) {
	north := noise(24, 24, 10, 0, 100).punched(2, 0.1)
	south := newDEM(24, 24, func(i, j int) float64 { return north.at(i, 23-j) })
	south.GeoTransform[3], south.GeoTransform[5] = 4100000-24*30, 30
	for _, words := range []string{"factor=5", "factor=5 method=classic", "factor=3 cells=mean method=classic", "factor=2 product=aspect"} {
		a, b := north.resample(t, words), south.resample(t, words)
		for n, want := range a.z {
			near(t, b.at(n%a.Width, a.Height-1-n/a.Width), want, 2e-5, words, n)
		}
	}
}

func TestReprojectedPositionsAreRightToAThousandthOfACell(t *testing.T) {
	torn := bentProjector(func(x, y float64) (float64, float64) {
		if x+y/3 > 1867300 {
			return math.Inf(1), math.Inf(1)
		}
		return bend(x, y)
	})
	for axis := range 2 {
		r := newDEM(40, 40, func(i, j int) float64 { return float64([2]int{i, j}[axis]) })
		r.CRS = metresWKT
		for _, cell := range []float64{4, 25, 100} {
			out, valid := rendered(t, r.source(t), bentOptions(t, "", cell), torn), 0
			for n, got := range out.z {
				column, row := r.node(torn(out.centre(n)))
				switch margin := min(column, row, 39-column, 39-row) + 0.5; {
				case margin > 0.001:
					valid++
					near(t, got, [2]float64{column, row}[axis], 0.001, cell, n)
				case !(margin > -0.001):
					near(t, got, math.NaN(), 0, cell, n)
				}
			}
			if valid < len(out.z)/4 || valid == len(out.z) {
				t.Fatalf("%d of %d cells are on the source", valid, len(out.z))
			}
		}
	}
}

func TestAGlobalGridHasNoSeamInEitherConvention(t *testing.T) {
	rough := noise(72, 36, 11, 0, 100).punched(3, 0.05)
	globe := func(west float64, width int) dem {
		r := newDEM(width, 36, func(i, j int) float64 { return rough.at((i+int(west+360)/5)%72, j) })
		r.GeoTransform, r.CRS = [6]float64{west, 5, 0, 90, 0, -5}, degreesWKT
		return r
	}
	for _, words := range []string{"resolution=1", "resolution=1 method=classic", "resolution=0.7317", "resolution=12", "resolution=1 cells=mean"} {
		want := globe(0, 72).resample(t, words+" bbox=150,-30,210,30")
		for _, source := range []dem{globe(-180, 72), globe(-180, 73), globe(0, 72)} {
			for _, box := range []string{" bbox=150,-30,210,30", " bbox=-210,-30,-150,30"} {
				for n, got := range source.resample(t, words+box).z {
					near(t, got, want.z[n], 1e-6, words, box, n)
				}
			}
		}
	}
}

func TestATileAcrossTheAntimeridianAnswersToBothLongitudes(t *testing.T) {
	r := noise(20, 20, 12, 0, 100)
	r.GeoTransform, r.CRS = [6]float64{179.75, 0.025, 0, -16, 0, -0.025}, degreesWKT
	want := r.resample(t, "resolution=0.0125")
	sameBits(t, r.resample(t, "resolution=0.0125 bbox=-180.25,-16.5,-179.75,-16").z, want.z)
	world := r.resample(t, "resolution=0.0125 bbox=-180,-16.5,180,-16")
	for n, z := range want.z {
		near(t, world.at((world.Width-20+n%40)%world.Width, n/40), z, 1e-5, n)
	}
	near(t, sampleAt(t, r.surface(t, ""), Height, -179.9875, -16.0125), r.at(10, 0), 1e-6)
}

func TestTinyRastersDropTheirDegree(t *testing.T) {
	for _, words := range []string{
		"factor=5", "factor=5 method=classic", "factor=5 cells=mean", "factor=5 cells=mean method=classic",
		"factor=5 no-overshoot=true", "size=131,131 type=Float32",
	} {
		for _, size := range [][2]int{{1, 1}, {1, 9}, {9, 1}, {2, 2}, {2, 7}, {3, 3}} {
			r := planeDEM(size[0], size[1])
			out := r.resample(t, words)
			for n, got := range out.z {
				column, row := r.node(out.centre(n))
				near(t, got, plane(column*min(1, float64(size[0]-1)), row*min(1, float64(size[1]-1))), 3e-4, words, size, n)
			}
		}
	}
}
