package output

import (
	"context"
	"math"
	"slices"

	"github.com/demshep/demshep/core/internal/job"
	"github.com/demshep/demshep/core/internal/raster"
)

// A witness keeps this many rows of a raster, evenly from the first to the last, and this many cells of each.
const (
	witnessRows  = 7
	witnessWidth = 4096
)

// A witness keeps a few cells of a raster as they pass to the file, to hold the file to them afterwards.
type witness struct {
	layout  raster.Layout
	pieces  []raster.Block // of float64, each within one row
	hasVoid bool           // the last piece is the raster's first void

	next   raster.Sink
	values []float64
}

// newWitness lays the pieces along the diagonal, so that they include the raster's first and last cells.
func newWitness(layout raster.Layout) *witness {
	w := &witness{layout: layout}
	width := min(layout.Width, witnessWidth)
	for k := range witnessRows {
		piece := raster.Rect{
			X:      k * (layout.Width - width) / (witnessRows - 1),
			Y:      k * (layout.Height - 1) / (witnessRows - 1),
			Width:  width,
			Height: 1,
		}
		w.pieces = append(w.pieces, raster.BlockOf(piece, make([]float64, width)))
	}
	return w
}

// watch returns a producer whose tiles the witness sees.
func (w *witness) watch(produce Producer) Producer {
	return func(ctx context.Context, sink raster.Sink, m job.Monitor) error {
		w.next = sink
		return produce(ctx, w, m)
	}
}

func (w *witness) Write(tile raster.Block) error {
	window := raster.Rect(tile.Window)
	for _, piece := range w.pieces {
		if shared := window.Intersect(raster.Rect(piece.Window)); !shared.Empty() {
			raster.Copy(raster.Part(piece.Array(), shared), raster.Part(tile.Array(), shared))
		}
	}
	if !w.hasVoid {
		w.values = widen(w.values, tile)
		first := slices.IndexFunc(w.values, func(value float64) bool { return isVoid(value, w.layout.Nodata) })
		if first >= 0 {
			cell := raster.Cell(window.X+first%window.Width, window.Y+first/window.Width)
			w.pieces = append(w.pieces, raster.BlockOf(cell, []float64{w.values[first]}))
			w.hasVoid = true
		}
	}
	return w.next.Write(tile)
}

// widen returns the cells of a tile as float64, in a buffer that it reuses.
func widen(buffer []float64, tile raster.Block) []float64 {
	window := raster.Rect(tile.Window)
	buffer = raster.Sized(buffer, window.Cells())
	raster.Copy(raster.BlockOf(window, buffer).Array(), tile.Array())
	return buffer
}

// isVoid tells whether a stored value marks a void.
func isVoid(value, nodata float64) bool { return math.IsNaN(value) || value == nodata }
