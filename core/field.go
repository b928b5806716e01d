package core

import (
	"github.com/demshep/demshep/core/internal/ghost"
	"github.com/demshep/demshep/core/internal/kernel"
	"github.com/demshep/demshep/core/internal/shepard"
)

// A field holds the nodes that the surface over some cells needs, with ghosts
// in voids and past the border, so that evaluation meets no special case. A
// node's height does not depend on which cells were asked for.
type field[T float] struct {
	*model
	reader heightReader[T]

	window Window // of nodes
	nodes  shepard.Nodes[T]
	valid  []bool // laid out as nodes.Z; meaningful only if voids
	voids  bool

	inner, wider, filtered []T
	holes                  ghost.Voids[T]
	meanBank               kernel.Bank[T]
	meanOffsets            []int32
}

func newField[T float](m *model) *field[T] {
	return &field[T]{model: m, reader: heightReader[T]{heightSource: m.heightSource}}
}

// load prepares the surface over cells, which lie within the source's extent.
func (f *field[T]) load(cells Window) error {
	f.window = cells.grow(f.halo())
	inside := f.window.intersect(f.extent())
	f.nodes = shepard.Nodes[T]{Z: sized(f.nodes.Z, f.window.cells()+2*kernel.Slack), Stride: f.window.Width, X: f.window.X, Y: f.window.Y}
	z := f.nodes.Z
	if inside != f.window {
		f.inner = sized(f.inner, inside.cells())
		z = f.inner
	}
	var err error
	if f.voids, err = f.reader.heights(inside, z); err != nil {
		return err
	}
	if inside != f.window {
		for j := range inside.Height {
			copy(f.nodes.Z[f.nodes.Index(inside.X, inside.Y+j):], z[j*inside.Width:][:inside.Width])
		}
	}
	if f.voids {
		if err := f.fillVoids(inside); err != nil {
			return err
		}
	}
	ghost.Reflect(f.nodes.Z, f.window.Width, f.window.Height,
		inside.X-f.window.X, inside.Y-f.window.Y, inside.right()-f.window.X, inside.bottom()-f.window.Y)
	if f.filter != nil {
		f.meansToHeights()
	}
	return nil
}

func (f *field[T]) fillVoids(inside Window) error {
	ring := f.ring()
	wider := inside.grow(ghost.Reach(ring), ghost.Reach(ring)).intersect(f.extent())
	f.wider = sized(f.wider, wider.cells())
	if _, err := f.reader.heights(wider, f.wider); err != nil {
		return err
	}
	f.holes.Z, f.holes.Width, f.holes.Height = f.wider, wider.Width, wider.Height
	if f.op.X.Uneven != nil || f.op.Y.Uneven != nil {
		f.holes.X, f.holes.Y = coordinates(&f.op.X, wider.X, wider.Width), coordinates(&f.op.Y, wider.Y, wider.Height)
	}
	f.holes.Prepare()
	f.valid = sized(f.valid, f.window.cells())
	for y := inside.Y; y < inside.bottom(); y++ {
		start := f.nodes.Index(inside.X, y)
		row, valid := f.nodes.Z[start:][:inside.Width], f.valid[start:][:inside.Width]
		for i, z := range row {
			if valid[i] = z == z; !valid[i] {
				row[i] = f.holes.Ghost(inside.X+i-wider.X, y-wider.Y, ring)
			}
		}
	}
	return nil
}

func coordinates(a *shepard.Axis, first, count int) []float64 {
	list := make([]float64, count)
	for i := range list {
		list[i] = a.Coordinate(first + i)
	}
	return list
}

// meansToHeights filters all nodes but the outer FilterReach, ghosts too: the
// surface then has the right mean over every cell, also beside a void.
func (f *field[T]) meansToHeights() {
	f.filtered = sized(f.filtered, len(f.nodes.Z))
	copy(f.filtered, f.nodes.Z)
	w, z := f.window.grow(-shepard.FilterReach, -shepard.FilterReach), f.nodes.Z
	if !f.op.Y.Open {
		w = w.intersect(f.extent())
	}
	for y := w.Y; y < w.bottom(); y++ {
		for x := w.X; x < w.right(); {
			// A run of nodes shares a few filters, which repeat with the covering.
			step, run := f.op.X.Step, f.filter.Run(x, w.right())
			for phase := range min(step, run) {
				f.setMeanBank(f.filter.Taps(x+phase, y))
				at := f.nodes.Index(x, y)
				f.inner = sized(f.inner, run+kernel.Slack)
				kernel.Convolve(f.inner, 0, z, at, &f.meanBank, run, nil, nil)
				for i := phase; i < run; i += step {
					f.filtered[at+i] = f.inner[i]
				}
			}
			x += run
		}
	}
	f.nodes.Z, f.filtered = f.filtered, f.nodes.Z
}

func (f *field[T]) setMeanBank(taps []shepard.Tap) {
	f.meanOffsets, f.meanBank.Weights = sized(f.meanOffsets, len(taps)), sized(f.meanBank.Weights, len(taps))
	for i, t := range taps {
		f.meanOffsets[i], f.meanBank.Weights[i] = int32(t.DY*f.nodes.Stride+t.DX), T(t.Weight)
	}
	f.meanBank = kernel.Bank[T]{Count: 1, Keep: 1, Weights: f.meanBank.Weights}.At(f.meanOffsets)
}

// void tells whether a loaded cell is void.
func (f *field[T]) void(column, row int) bool { return f.voids && !f.valid[f.nodes.Index(column, row)] }
