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
	Voids  bool // whether any of its cells is void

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
	inside := f.Window.Intersect(f.model.Heights.Extent())
	f.Nodes = shepard.Nodes[T]{Z: raster.Sized(f.Nodes.Z, f.Window.Cells()+2*kernel.Slack), Stride: f.Window.Width, X: f.Window.X, Y: f.Window.Y}
	z := f.Nodes.Z
	if inside != f.Window {
		f.inner = raster.Sized(f.inner, inside.Cells())
		z = f.inner
	}
	var err error
	f.Voids, err = f.reader.Read(raster.BlockOf(inside, z))
	if err != nil {
		return err
	}
	if inside != f.Window {
		for j := range inside.Height {
			copy(f.Nodes.Z[f.Nodes.Index(inside.X, inside.Y+j):], z[j*inside.Width:][:inside.Width])
		}
	}
	if f.Voids {
		if err := f.fillVoids(inside); err != nil {
			return err
		}
	}
	ghost.Reflect(f.Nodes.Z, f.Window.Width, f.Window.Height,
		inside.X-f.Window.X, inside.Y-f.Window.Y, inside.Right()-f.Window.X, inside.Bottom()-f.Window.Y)
	if f.model.filter != nil {
		f.meansToHeights()
	}
	return nil
}

func (f *Field[T]) fillVoids(inside raster.Rect) error {
	ring := f.model.ring()
	wider := inside.Grow(ghost.Reach(ring), ghost.Reach(ring)).Intersect(f.model.Heights.Extent())
	f.wider = raster.Sized(f.wider, wider.Cells())
	if _, err := f.reader.Read(raster.BlockOf(wider, f.wider)); err != nil {
		return err
	}
	f.holes.Z, f.holes.Width, f.holes.Height = f.wider, wider.Width, wider.Height
	if f.model.Operator.X.Uneven != nil || f.model.Operator.Y.Uneven != nil {
		f.holes.X, f.holes.Y = Coordinates(&f.model.Operator.X, wider.X, wider.Width), Coordinates(&f.model.Operator.Y, wider.Y, wider.Height)
	}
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
	return nil
}

// Void tells whether a loaded cell is void.
func (f *Field[T]) Void(column, row int) bool { return f.Voids && !f.valid[f.Nodes.Index(column, row)] }

// Valid tells which cells of a loaded row are not void, from the window's first column on. It needs Voids.
func (f *Field[T]) Valid(row int) []bool { return f.valid[f.Nodes.Index(f.Window.X, row):] }
