package contour

import (
	"cmp"
	"context"
	"math"
	"sync"

	"github.com/demshep/demshep/core/internal/crs"
	"github.com/demshep/demshep/core/internal/job"
	"github.com/demshep/demshep/core/internal/raster"
)

// A heightSpan is the lowest and the highest sample. The first is above the second if there are none.
type heightSpan struct{ low, high float64 }

// A tracedTile is what a worker makes of a tile.
type tracedTile struct {
	pieces []piece
	heightSpan
}

// trace cuts the lattice into tiles with so many squares on a side, and hands their pieces to a joiner row by row.
func (j *Job) trace(ctx context.Context, side int, lines *joiner) (heightSpan, error) {
	// The outer squares lie half beyond the grid.
	squares := raster.Between(-1, -1, j.Lattice.Width, j.Lattice.Height)
	wraps := wrapsAround(j.Lattice.Grid)
	tracers := sync.Pool{New: func() any {
		return &tracer{fineness: j.fineness, splitting: newSplitting(j.fineness.parts)}
	}}
	line := job.Pipeline[raster.Rect]{Threads: j.surface().Threads(), Monitor: j.Monitor, Messages: j.Messages}
	traced := make([]tracedTile, line.Slots())
	line.Compute = func(ctx context.Context, tile raster.Rect, slot int) (err error) {
		t := tracers.Get().(*tracer)
		defer tracers.Put(t)
		traced[slot], err = j.traceTile(ctx, t, tile, wraps)
		return err
	}
	seen, finished := nothingSeen, 0
	line.Finish = func(tile raster.Rect, slot int) (float64, error) {
		seen.low = min(seen.low, traced[slot].low)
		seen.high = max(seen.high, traced[slot].high)
		finished += tile.Cells()
		return float64(finished) / float64(squares.Cells()), lines.add(tile, traced[slot].pieces)
	}
	err := line.Run(ctx, squares.Tiles(side, side))
	return seen, err
}

var nothingSeen = heightSpan{low: math.Inf(1), high: math.Inf(-1)}

func (j *Job) traceTile(ctx context.Context, t *tracer, squares raster.Rect, wraps bool) (tracedTile, error) {
	anyValid, err := t.patch.read(ctx, j.Lattice, squares, wraps)
	if err != nil || !anyValid {
		return tracedTile{heightSpan: nothingSeen}, err
	}
	// A cubic in two dimensions leaves the range of its samples by less than this share of it.
	const overshoot = 0.3
	low, high := t.patch.low, t.patch.high
	margin := overshoot * (high - low)
	t.levels, err = j.levels.ladder(low-margin, high+margin)
	if err != nil {
		return tracedTile{}, err
	}
	fits, err := t.trace(ctx, squares)
	if !fits {
		return tracedTile{}, cmp.Or(err, j.levels.tooDense(low, high))
	}
	return tracedTile{pieces: t.pieces(), heightSpan: heightSpan{low: low, high: high}}, nil
}

// wrapsAround tells whether a grid spans the globe exactly once.
func wrapsAround(grid raster.Grid) bool {
	a := raster.AffineOf(grid)
	return a.Upright() && crs.Describe(grid.CRS).Turn().Period(a.XPerColumn, grid.Width) == grid.Width
}
