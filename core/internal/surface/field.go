package surface

import (
	"github.com/demshep/demshep/core/internal/ghost"
	"github.com/demshep/demshep/core/internal/heights"
	"github.com/demshep/demshep/core/internal/kernel"
	"github.com/demshep/demshep/core/internal/raster"
	"github.com/demshep/demshep/core/internal/shepard"
)

// A Field holds the nodes that the surface over some cells needs, with ghosts
// in voids and past the border, so that evaluation meets no special case. A
// node's height does not depend on which cells were asked for.
type Field[T raster.Float] struct {
	Window raster.Rect // of nodes
	Nodes  shepard.Nodes[T]
	Voids  bool // whether any of its cells may be void

	model                  *Model
	reader                 heights.Reader
	valid                  []bool // laid out as Nodes.Z; meaningful only if Voids
	inner, wider, filtered []T
	holes                  ghost.Voids[T]
	meanBank               kernel.Bank[T]
	meanOffsets            []int32
}

// NewField returns a field that has loaded nothing yet.
func NewField[T raster.Float](m *Model) *Field[T] {
	return &Field[T]{model: m, reader: m.Heights.NewReader()}
}

// Load prepares the surface over cells, which lie within the source's extent.
func (f *Field[T]) Load(cells raster.Rect) error {
	f.Window = cells.Grow(f.model.Halo())
	slack := kernel.Side*f.Window.Width + 2*kernel.Slack // kernels weigh whole blocks, with zeros past the window
	f.Nodes = shepard.Nodes[T]{Z: raster.Sized(f.Nodes.Z, f.Window.Cells()+slack), Stride: f.Window.Width, X: f.Window.X, Y: f.Window.Y}
	clear(f.Nodes.Z[f.Window.Cells():])
	extent, reach := f.model.Heights.Extent(), ghost.Reach(f.model.ring())
	inside := f.Window.Intersect(extent)
	// Ghosts in voids need a wider window. After a load with voids the next is likely to have some, so it starts with that.
	if !f.Voids {
		if err := f.read(inside, inside); err != nil {
			return err
		}
	}
	if f.Voids {
		wider := inside.Grow(reach, reach).Intersect(extent)
		if err := f.read(wider, inside); err != nil {
			return err
		}
		if f.Voids {
			f.fillVoids(wider, inside)
		}
	}
	if inside != f.Window {
		f.fillMargins(inside)
	}
	if f.model.filter != nil {
		f.meansToHeights()
	}
	return nil
}

// read puts a part of a window among the nodes. All of it is left in wider, unless it is just the field's own.
func (f *Field[T]) read(w, part raster.Rect) (err error) {
	nodes := raster.BlockOf(f.Window, f.Nodes.Z)
	if w == f.Window && !f.Voids {
		f.Voids, err = f.reader.Read(nodes)
		return err
	}
	f.wider = raster.Sized(f.wider, w.Cells())
	f.Voids, err = f.reader.Read(raster.BlockOf(w, f.wider))
	raster.Copy(raster.Part(nodes.Array(), part), raster.Part(raster.BlockOf(w, f.wider).Array(), part))
	return err
}

// coordinates returns those of a window's columns and rows, or nil on even axes.
func (f *Field[T]) coordinates(w raster.Rect) (x, y []float64) {
	op := &f.model.Operator
	if op.X.Uneven == nil && op.Y.Uneven == nil {
		return nil, nil
	}
	return Coordinates(&op.X, w.X, w.Width), Coordinates(&op.Y, w.Y, w.Height)
}

func (f *Field[T]) fillMargins(inside raster.Rect) {
	w := f.Window
	margin := ghost.Margin[T]{Z: f.Nodes.Z, Width: w.Width, Height: w.Height,
		Left: inside.X - w.X, Top: inside.Y - w.Y, Right: inside.Right() - w.X, Bottom: inside.Bottom() - w.Y}
	if f.model.caution == 0 {
		margin.Reflect()
		return
	}
	margin.X, margin.Y = f.coordinates(w)
	margin.Continue(f.model.caution)
}

func (f *Field[T]) fillVoids(wider, inside raster.Rect) {
	ring := f.model.ring()
	f.holes.Z, f.holes.Width, f.holes.Height = f.wider, wider.Width, wider.Height
	f.holes.X, f.holes.Y = f.coordinates(wider)
	f.holes.Caution = f.model.caution
	f.holes.Prepare()
	f.valid = raster.Sized(f.valid, f.Window.Cells())
	for y := inside.Y; y < inside.Bottom(); y++ {
		start := f.Nodes.Index(inside.X, y)
		row, valid := f.Nodes.Z[start:][:inside.Width], f.valid[start:][:inside.Width]
		for i, z := range row {
			valid[i] = z == z
			if !valid[i] {
				row[i] = f.holes.Ghost(inside.X+i-wider.X, y-wider.Y, ring)
			}
		}
	}
}

// Void tells whether a loaded cell is void.
func (f *Field[T]) Void(column, row int) bool { return f.Voids && !f.valid[f.Nodes.Index(column, row)] }

// Valid tells which cells of a loaded row are not void, from the window's first column on. It needs Voids.
func (f *Field[T]) Valid(row int) []bool { return f.valid[f.Nodes.Index(f.Window.X, row):] }
