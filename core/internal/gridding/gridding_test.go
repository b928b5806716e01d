package gridding

import (
	"context"
	"math"
	"math/rand/v2"
	"testing"

	"github.com/demshep/demshep/core/internal/geometry"
	"github.com/demshep/demshep/core/internal/job"
	"github.com/demshep/demshep/core/internal/output"
	"github.com/demshep/demshep/core/internal/raster"
	"github.com/demshep/demshep/core/internal/scatter"
)

func onPlane(x, y float64) geometry.Point { return geometry.Point{X: x, Y: y, Z: 100 + x/4 - y/8} }

// planOf takes pairs of an option's name and its value.
func planOf(t *testing.T, points []geometry.Point, options ...string) *Plan {
	t.Helper()
	var settings Settings
	for i := 0; i < len(options); i += 2 {
		if err := Options.Set(&settings, options[i], options[i+1]); err != nil {
			t.Fatal(err)
		}
	}
	s, err := New(context.Background(), nil, scatter.Input{Points: points}, settings, job.Monitor{})
	if err != nil {
		t.Fatal(err)
	}
	plan, err := s.Plan(output.Format{Name: "GTiff"}, job.Monitor{})
	if err != nil {
		t.Fatal(err)
	}
	return plan
}

func TestTheSuggestedCellIsARoundHalfOfTheSpacing(t *testing.T) {
	wide := raster.Bounds{East: 1e6, North: 1e6}
	for spacing, want := range map[float64]float64{0.00061: 0.00025, 0.21: 0.1, 4.1: 2, 9: 5, 17: 10, 480: 250} {
		if got := suggestedCell(spacing, wide); got != want {
			t.Errorf("a spacing of %g gives cells of %g, not %g", spacing, got, want)
		}
	}
	if got := suggestedCell(100, raster.Bounds{East: 100, North: 50}); got != 2.5 {
		t.Errorf("four points get cells of %g", got)
	}
}

func TestALatticeIsFoundDespiteGapsAndRoundingButNotInRoundedPoints(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	sixDigits := func(v float64) float64 { return math.Round(v*1e6) / 1e6 }
	var gridded, rounded []geometry.Point
	for k := range 60 * 40 {
		if random.Float64() < 0.5 {
			gridded = append(gridded, onPlane(sixDigits(7+float64(k%60)/3600), sixDigits(46+float64(k/60)/3600)))
		}
		rounded = append(rounded, onPlane(float64(random.IntN(1000)), float64(random.IntN(1000))))
	}
	if grid := planOf(t, gridded).Layout.Grid; grid.Width != 60 || grid.Height != 40 {
		t.Errorf("points in arc-seconds get the grid %+v", grid)
	}
	if transform := planOf(t, rounded).Layout.GeoTransform; transform != [6]float64{0, 10, 0, 1000, 0, -10} {
		t.Errorf("points in whole metres get the geotransform %v", transform)
	}
}

func TestAWindowAcrossTilesHoldsThePlaneWithinTheCutline(t *testing.T) {
	corners := []geometry.Point{onPlane(0, 0), onPlane(600, 0), onPlane(0, 10), onPlane(600, 10)}
	plan := planOf(t, corners, "resolution", "1", "type", "Float64", "cutline", "POLYGON((0 0,400 0,400 10,0 10))")
	defer plan.Close()
	window := raster.Rect{X: 100, Y: 3, Width: 400, Height: 2}
	cells := make([]float64, window.Cells())
	if err := plan.Fill(context.Background(), raster.BlockOf(window, cells).Array(), job.Monitor{}); err != nil {
		t.Fatal(err)
	}
	for i, z := range cells {
		want := onPlane(float64(window.X+i%window.Width)+0.5, 6.5-float64(i/window.Width))
		if isRight := math.Abs(z-want.Z) < 1e-6; isRight != (want.X < 400) || math.IsNaN(z) == isRight {
			t.Fatalf("the cell at %+v holds %g", want, z)
		}
	}
}
