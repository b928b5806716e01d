package warp

import (
	"math"
	"testing"

	"github.com/demshep/demshep/core/internal/raster"
)

// promise is how far a position may be off, in source cells.
const promise = 0.001

// A formula is a transform between made-up maps.
type formula func(x, y float64) (float64, float64)

func (f formula) Close() {}

func (f formula) Apply(x, y []float64) error {
	for i := range x {
		x[i], y[i] = f(x[i], y[i])
	}
	return nil
}

var (
	wavy formula = func(x, y float64) (float64, float64) { return x + 3*math.Sin(y/40), y + x*x*x/1e5 }
	// torn has a cut, and a corner that is off the map.
	torn formula = func(x, y float64) (float64, float64) {
		switch {
		case x+y > 250:
			return math.NaN(), math.NaN()
		case x > 70.2+y/3:
			return x - 500, y
		}
		return x, y
	}
)

// curvedBy maps between two grids whose coordinates count their cells.
func curvedBy(f formula) *Curved {
	grid := raster.Grid{Width: 200, Height: 150, GeoTransform: [6]float64{0, 1, 0, 0, 0, 1}}
	return NewMapping(NewLocator(grid, false), grid, f, raster.Float32).(*Curved)
}

func located(t *testing.T, m Mapping, w raster.Rect) (column, row []float64) {
	column = make([]float64, w.Cells())
	row = make([]float64, w.Cells())
	if err := m.Locate(w, column, row); err != nil {
		t.Fatal(err)
	}
	return column, row
}

func TestPositionsKeepThePromiseWhateverTheWindow(t *testing.T) {
	whole := raster.Rect{Width: 200, Height: 150}
	for name, f := range map[string]formula{"wavy": wavy, "torn": torn} {
		column, row := located(t, curvedBy(f), whole)
		for part := range whole.Tiles(37, 23) {
			partColumn, _ := located(t, curvedBy(f), part)
			for k, got := range partColumn {
				i, j := part.X+k%part.Width, part.Y+k/part.Width
				at := whole.Index(i, j)
				if math.Float64bits(got) != math.Float64bits(column[at]) {
					t.Fatalf("%s, cell %d, %d: a window gives %v, the whole %v", name, i, j, got, column[at])
				}
				x, y := f(float64(i)+0.5, float64(j)+0.5)
				if math.IsNaN(x) != math.IsNaN(got) || math.Hypot(got-x, row[at]-y) > promise {
					t.Fatalf("%s, cell %d, %d lies at %g, %g, want %g, %g", name, i, j, got, row[at], x, y)
				}
			}
		}
	}
}

func TestAnOutlineHoldsItsCellsOrSaysThatItCannot(t *testing.T) {
	w := raster.Rect{X: 10, Y: 20, Width: 100, Height: 90}
	cells, smooth, err := curvedBy(wavy).Outline(w)
	if !smooth || err != nil {
		t.Fatalf("smooth is %v, with the error %v", smooth, err)
	}
	column, row := located(t, curvedBy(wavy), w)
	for k := range column {
		if !cells.Contains(cellAt(column[k]), cellAt(row[k])) {
			t.Fatalf("%v leaves out %g, %g", cells, column[k], row[k])
		}
	}
	if _, smooth, _ := curvedBy(torn).Outline(w); smooth {
		t.Error("a cut counts as smooth")
	}
}

func TestACellBesideACutKeepsItsSize(t *testing.T) {
	var around Placement
	if err := around.Locate(curvedBy(torn), raster.Rect{X: 65, Width: 10, Height: 1}); err != nil {
		t.Fatal(err)
	}
	for i := 65; i < 75; i++ {
		if _, _, across, _ := around.At(i, 0); !(math.Abs(across.Length()-1) <= promise) {
			t.Errorf("cell %d is %g wide", i, across.Length())
		}
	}
}
