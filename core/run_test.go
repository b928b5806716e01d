package core

import (
	"context"
	"errors"
	"slices"
	"testing"

	"github.com/demshep/demshep/core/internal/option"
	"github.com/demshep/demshep/core/internal/raster"
)

type faultySource struct {
	*ArraySource
	fault func(Window) error
}

func (s faultySource) Read(dst Block) error {
	if err := s.fault(dst.Window); err != nil {
		return err
	}
	return s.ArraySource.Read(dst)
}

type sinkFunc func(Block) error

func (f sinkFunc) Write(tile Block) error { return f(tile) }

func smallTiles(t *testing.T, fault func(Window) error) *Plan {
	o := options(t, "factor=2 threads=3")
	o.settings().Tile = option.Pair[int]{X: 16, Y: 16}
	plan, err := NewPlan(faultySource{planeDEM(64, 64).source(t), fault}, o, nil)
	must(t, err)
	return plan
}

func TestTilesArriveInOrderAndProgressEndsAtOne(t *testing.T) {
	var got []Window
	var progress []float64
	must(t, smallTiles(t, func(Window) error { return nil }).Run(context.Background(),
		sinkFunc(func(tile Block) error { got = append(got, tile.Window); return nil }),
		Monitor{Progress: func(done float64) { progress = append(progress, done) }}))
	if len(got) != 64 || !slices.IsSortedFunc(got, func(a, b Window) int { return (a.Y-b.Y)*1000 + a.X - b.X }) {
		t.Errorf("tiles %v", got)
	}
	if !slices.IsSorted(progress) || progress[0] != 0 || progress[len(progress)-1] != 1 {
		t.Errorf("progress %v", progress)
	}
}

func TestAFailureAnywhereEndsTheRunWithItsCause(t *testing.T) {
	broken, discard := errors.New("broken"), sinkFunc(func(Block) error { return nil })
	late := func(fail func() error) func(Window) error {
		return func(w Window) error {
			if w.Y > 30 {
				return fail()
			}
			return nil
		}
	}
	ctx, cancel := context.WithCancel(context.Background())
	defer cancel()
	wantError(t, smallTiles(t, late(func() error { return broken })).Run(ctx, discard, Monitor{}), CodeIO, "broken")
	wantError(t, smallTiles(t, late(func() error { panic("in a worker") })).Run(ctx, discard, Monitor{}), CodeInternal, "in a worker")
	healthy := smallTiles(t, late(func() error { return nil }))
	wantError(t, healthy.Run(ctx, sinkFunc(func(Block) error { return broken }), Monitor{}), CodeIO, "broken")
	wantError(t, healthy.Run(ctx, sinkFunc(func(Block) error { panic("in the sink") }), Monitor{}), CodeInternal, "in the sink")
	wantError(t, smallTiles(t, late(func() error { cancel(); return nil })).Run(ctx, discard, Monitor{}), CodeCancelled)
}

func TestFillHonoursStridesAndRefusesWhatDoesNotFit(t *testing.T) {
	r := noise(10, 8, 22, 0, 9)
	want := r.resample(t, "factor=3")
	plan, err := NewPlan(r.source(t), options(t, "factor=3"), nil)
	must(t, err)
	cells := make([]float64, 30*24)
	byColumns := Float64Block(want.window(), cells).Array()
	byColumns.ColumnStride, byColumns.RowStride = 24*8, 8
	must(t, plan.Fill(context.Background(), byColumns, Monitor{}))
	sameBits(t, cells, slices.Concat(transposed(want.rows())...))

	wantError(t, plan.Fill(context.Background(), Float64Block(Window{X: 29, Y: 0, Width: 2, Height: 1}, cells).Array(), Monitor{}), CodeUsage, "not inside")
	wantError(t, plan.Fill(context.Background(), float32Copy(want), Monitor{}), CodeUsage, "Float32", "Float64")
}

func TestSamplingReadsOnlyAroundThePoints(t *testing.T) {
	r, cells := planeDEM(1000, 1000), 0
	s, err := NewSurface(faultySource{r.source(t), func(w Window) error { cells += raster.Rect(w).Cells(); return nil }}, nil, nil, Options{})
	must(t, err)
	out := [][]float64{{0, 0}}
	must(t, s.Sample(context.Background(), []float64{529985, 500015}, []float64{4070015, 4099985}, []Product{Height}, out, Monitor{}))
	if !slices.Equal(out[0], []float64{plane(999, 999), plane(0, 0)}) || cells > 500 {
		t.Errorf("got %v from %d cells", out[0], cells)
	}
}
