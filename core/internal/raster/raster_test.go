package raster

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/demshep/demshep/core/internal/crs"
)

// rounding is the error allowed to a few operations on map coordinates, in cells.
const rounding = 1e-8

func TestLocateInvertsApply(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for range 100 {
		sin, cos := math.Sincos(7 * random.Float64())
		a := Affine{X: 5e5, XPerColumn: 30 * cos, XPerRow: 20 * sin, Y: 4e6, YPerColumn: 30 * sin, YPerRow: -20 * cos}
		column, row := a.Locate(a.Apply(12.25, 700.5))
		if off := math.Hypot(column-12.25, row-700.5); off > rounding || math.IsNaN(off) {
			t.Fatalf("%+v gives %g, %g", a, column, row)
		}
	}
}

func TestTilesAndBlocksCoverEachCellOnce(t *testing.T) {
	r := Rect{X: -5, Y: 3, Width: 17, Height: 9}
	for name, parts := range map[string][]Rect{
		"tiles":  slices.Collect(r.Tiles(4, 5)),
		"blocks": slices.Collect(r.Blocks(4, 5)),
	} {
		visits := make([]int, r.Cells())
		for _, part := range parts {
			if name == "blocks" && (part.X%4 != 0 || part.Y%5 != 0 || part.Cells() != 20) {
				t.Errorf("%+v is no whole block", part)
			}
			for cell := range part.Intersect(r).Tiles(1, 1) {
				visits[r.Index(cell.X, cell.Y)]++
			}
		}
		if slices.Min(visits) != 1 || slices.Max(visits) != 1 {
			t.Errorf("%s: %v", name, visits)
		}
	}
}

func TestCopyConvertsAFlippedPart(t *testing.T) {
	stored := []int16{1, 2, 3, 4, 5, 6}
	whole := Block{Window: Window{Width: 3, Height: 2}, Type: Int16, Data: Bytes(stored)}.Array()
	part := Rect{X: 1, Width: 2, Height: 2}
	got := make([]float32, part.Cells())
	Copy(BlockOf(part, got).Array(), Flipped(Part(whole, part), true, true))
	if want := []float32{6, 5, 3, 2}; !slices.Equal(got, want) {
		t.Errorf("got %v", got)
	}
}

func TestFilesInFindsTheFileOnDisk(t *testing.T) {
	for name, file := range map[string]string{
		"/vsizip/d/a.zip/b/c.tif":     "d/a.zip",
		"/vsizip/{d/a.zip}/c.tif":     "d/a.zip",
		`NETCDF:"/vsigzip/a.nc.gz":z`: "a.nc.gz",
		"GPKG:C:/data/a.gpkg:dem":     "C:/data/a.gpkg",
		"vrt://a.tif?bands=1":         "a.tif",
	} {
		if files := FilesIn(name); files[0] != name || !slices.Contains(files, file) {
			t.Errorf("%s gives %q", name, files)
		}
	}
}

func TestAnAxisIsEvenButForRounding(t *testing.T) {
	axis := func(first, step float64, spoil func(i int, v float64) float64) (centres []float64) {
		for i := range 300 {
			centres = append(centres, spoil(i, first+float64(i)*step))
		}
		return centres
	}
	moved := func(by float64) func(int, float64) float64 {
		return func(i int, v float64) float64 {
			if i == 100 {
				return v + by
			}
			return v
		}
	}
	const fine = 1.0 / 18000
	toFloat32 := func(_ int, v float64) float64 { return float64(float32(v)) }
	withGap := func(i int, v float64) float64 { return v + float64(i/150) }
	cases := map[string]struct {
		centres []float64
		step    float64 // 0 if uneven
	}{
		"falling":              {axis(46, -0.1, moved(0)), -0.1},
		"a hundredth off":      {axis(0.1, 10, moved(0.1)), 10},
		"float32":              {axis(150, fine, toFloat32), fine},
		"three hundredths off": {axis(0.1, 10, moved(0.3)), 0},
		"whole, with a gap":    {axis(9e6, 1, withGap), 0},
		"NaN":                  {axis(0, 1, moved(math.NaN())), 0},
		"constant":             {axis(5, 0, moved(0)), 0},
		"single":               {[]float64{5}, 0},
	}
	const tolerance = 0.02 // in steps, over the whole axis
	for name, c := range cases {
		edge, step, even := FitAxis(c.centres)
		if even != (c.step != 0) {
			t.Errorf("%s: even is %v", name, even)
		} else if even && max(math.Abs(step/c.step-1)*300, math.Abs((c.centres[0]-edge)/step-0.5)) > tolerance {
			t.Errorf("%s: edge %v, step %v", name, edge, step)
		}
	}
}

func TestACellInDegreesHasTheLengthsOfTheEllipsoid(t *testing.T) {
	// A degree at 60° of latitude spans these metres on WGS 84, to the nearest one.
	const east, north, tolerance = 55800, 111412, 0.5
	ground := GroundOf(Grid{Width: 2, Height: 2, GeoTransform: [6]float64{0, 1, 0, 61, 0, -1}, CRS: crs.Degrees})
	shape := ground.CellAt(1, 1)
	metric := ground.MetricAt(1, 1)
	for _, off := range []float64{
		shape.Width - east, shape.Height - north, 1/metric.ColumnEast - east, 1/metric.RowNorth + north,
	} {
		if math.Abs(off) > tolerance || math.IsNaN(off) {
			t.Errorf("%+v, %+v", shape, metric)
		}
	}
}
