package flats

import (
	"math"
	"testing"

	"github.com/demshep/demshep/core/internal/raster"
)

// lakeside has a lake at 100 in its columns before 10, and land that rises by 4 a cell from there on.
func lakeside() *Cells {
	cells := &Cells{Rect: raster.Rect{Width: 20, Height: 20}}
	for k := range cells.Cells() {
		cells.Z = append(cells.Z, 100+4*max(float64(k%cells.Width)-9, 0))
	}
	return cells
}

func calmedAt(t *testing.T, cells *Cells, gap, z, column float64) float64 {
	t.Helper()
	ground := Ground{GapAt: func(float64) float64 { return gap }}
	if !ground.Find(cells, cells) {
		t.Fatal("the lake was not found")
	}
	heights := []float64{z}
	Calm(&ground, heights, []float64{column}, []float64{10.3})
	return heights[0]
}

func TestWhatBecomesOfHeightsAroundALake(t *testing.T) {
	const endless = 1e15
	for _, c := range []struct {
		name                 string
		gap, z, column, want float64
	}{
		{name: "a ripple goes", gap: 0, z: 99.7, column: 9, want: 100},
		{name: "a dip on the shore goes", gap: 0, z: 99.7, column: 9.7, want: 100},
		{name: "the open lake lies just under its level", gap: 10, z: 100.1, column: 7, want: 99.95},
		{name: "the shore stays if the lake is at no level", gap: 0, z: 102, column: 10, want: 102},
		{name: "the level runs half way up the shore", gap: endless, z: 102, column: 10, want: 100},
		{name: "the last cell sinks", gap: endless, z: 100, column: 9.5, want: 96},
		{name: "it stays above the level below", gap: 1, z: 100, column: 9.5, want: 99.1},
		{name: "the level above does not move", gap: 2, z: 102, column: 10, want: 102},
		{name: "the land stays", gap: endless, z: 106, column: 11, want: 106},
	} {
		if got := calmedAt(t, lakeside(), c.gap, c.z, c.column); !(math.Abs(got-c.want) <= 1e-12) {
			t.Errorf("%s: the height is %v, not %v", c.name, got, c.want)
		}
	}
}

func TestALakeStaysLevelUpToAVoidWhichStaysVoid(t *testing.T) {
	cells := lakeside()
	cells.Z[cells.Index(6, 10)] = math.NaN()
	if got := calmedAt(t, cells, 0, 100.2, 7.1); got != 100 {
		t.Errorf("beside the void the height is %v", got)
	}
	if got := calmedAt(t, cells, 10, math.NaN(), 6.5); !math.IsNaN(got) {
		t.Errorf("in the void the height is %v", got)
	}
}

func TestASlopeAlongTheRowsHasNoFlat(t *testing.T) {
	cells := lakeside()
	for k := range cells.Z {
		cells.Z[k] = float64(k % cells.Width)
	}
	if cells.AnyLevel() || new(Ground).Find(cells, cells) {
		t.Error("equal heights down the columns count as level ground")
	}
}
