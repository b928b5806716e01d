package mosaic

import (
	"context"
	"fmt"
	"math"
	"slices"
	"sync/atomic"
	"testing"

	"github.com/demshep/demshep/core/internal/job"
	"github.com/demshep/demshep/core/internal/option"
	"github.com/demshep/demshep/core/internal/raster"
)

// squares is a host whose rasters are level squares. A name gives the left edge, the cell size, the count of cells
// along a side, and the height.
type squares struct {
	raster.Host
	reads atomic.Int64
}

type square struct {
	host               *squares
	left, cell, height float64
	side               int
}

func (h *squares) Open(name string) (raster.Dataset, error) {
	s := square{host: h}
	_, err := fmt.Sscan(name, &s.left, &s.cell, &s.side, &s.height)
	return s, err
}

func (s square) Describe() raster.Description {
	return raster.Description{
		Grid:  raster.Grid{Width: s.side, Height: s.side, GeoTransform: [6]float64{s.left, s.cell, 0, 0, 0, -s.cell}},
		Bands: []raster.BandDescription{{Band: raster.Band{Type: raster.Float32}}},
	}
}

func (s square) Read(_ int, dst raster.Block) error {
	s.host.reads.Add(1)
	heights := slices.Repeat([]float64{s.height}, dst.Width*dst.Height)
	raster.Copy(dst.Array(), raster.BlockOf(raster.Rect(dst.Window), heights).Array())
	return nil
}

func (s square) ReadMask(int, raster.Block) error { return nil }
func (s square) Close() error                     { return nil }

func openSquares(t *testing.T, host *squares, merge option.Merge, names ...string) *Mosaic {
	o := option.Settings{Merge: merge, MoreInputs: names[1:]}
	m, err := Open(context.Background(), host, names[0], o, job.Monitor{})
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { m.Close() })
	return m
}

var blended = option.Merge{FinestOnTop: true, Blend: option.Length{Value: 20}}

func TestTilesAreSortedIntoSurveys(t *testing.T) {
	const coarse = "0 10 30 0"
	for name, c := range map[string]struct {
		merge  option.Merge
		inputs []string
		want   string // the numbers of each sheet's tiles
	}{
		"as given":        {inputs: []string{"0 1 50 0", coarse, "50 1 50 0"}, want: "[[1] [2] [3]]"},
		"finest last":     {merge: blended, inputs: []string{"0 1 50 0", coarse, "50 1 50 0"}, want: "[[2] [1 3]]"},
		"about as fine":   {merge: blended, inputs: []string{"0 1 50 0", "0 1.005 50 0"}, want: "[[1] [2]]"},
		"buffers":         {merge: blended, inputs: []string{coarse, "0 1 50 0", "44 1 50 0"}, want: "[[1] [2 3]]"},
		"a wide overlap":  {merge: blended, inputs: []string{coarse, "0 1 50 0", "30 1 50 0"}, want: "[[1] [2] [3]]"},
		"nothing else":    {merge: blended, inputs: []string{"0 1 50 0", "44 1 50 0"}, want: "[[1] [2]]"},
		"a shared column": {merge: blended, inputs: []string{"0 1 50 0", "49 1 50 0"}, want: "[[1 2]]"},
		"no blend":        {inputs: []string{"0 1 50 0", "0 1 50 0"}, want: "[[1 2]]"},
	} {
		var sheets [][]int
		for _, s := range openSquares(t, new(squares), c.merge, c.inputs...).sheets {
			var numbers []int
			for _, tile := range s.tiles {
				numbers = append(numbers, tile.number)
			}
			sheets = append(sheets, numbers)
		}
		if got := fmt.Sprint(sheets); got != c.want {
			t.Errorf("%s: the sheets are %s, want %s", name, got, c.want)
		}
	}
}

func TestABlendReadsNoCellsUntilItIsAskedFor(t *testing.T) {
	host := new(squares)
	m := openSquares(t, host, blended, "0 1 50 6", "0 10 5000000 2")
	target := raster.Layout{Grid: m.Source.Info().Grid}
	j, err := m.Join(m.settings, raster.Float64, target.Grid)
	if err != nil {
		t.Fatal(err)
	}
	newRenderer, err := j.Renderers(target, nil)
	if err != nil || host.reads.Load() > 0 {
		t.Fatalf("planning made %d reads, and the error is %v", host.reads.Load(), err)
	}

	w := raster.Rect{X: 45, Y: 10, Width: 30, Height: 1}
	cells := make([]float64, w.Cells())
	if err := newRenderer().Render(context.Background(), raster.BlockOf(w, cells).Array()); err != nil {
		t.Fatal(err)
	}
	points := make([]float64, w.Cells())
	x, y := centresOf(target.Grid, w)
	if err := j.Sample(context.Background(), x, y, []option.Product{option.Height}, [][]float64{points}); err != nil {
		t.Fatal(err)
	}
	near := func(a, b float64) bool { return math.Abs(a-b) < 1e-9 }
	descends := near(cells[0], 6) && math.Abs(cells[14]-4) < 0.5 && near(cells[29], 2)
	if !descends || !slices.EqualFunc(cells, points, near) {
		t.Errorf("the cells are %.2f, and the points %.2f", cells, points)
	}
}

func TestABlendThatTheSourceWasNotOpenedForIsRefused(t *testing.T) {
	m := openSquares(t, new(squares), option.Merge{}, "0 1 50 0", "0 1 50 5")
	_, err := m.Join(option.Settings{Merge: blended}, raster.Float64, raster.Grid{})
	if job.CodeOf(err) != job.CodeUsage {
		t.Errorf("the error is %v", err)
	}
}
