package surface

import (
	"math"
	"slices"

	"github.com/demshep/demshep/core/internal/ghost"
	"github.com/demshep/demshep/core/internal/heights"
	"github.com/demshep/demshep/core/internal/kernel"
	"github.com/demshep/demshep/core/internal/raster"
	"github.com/demshep/demshep/core/internal/shepard"
)

// A Field holds the nodes that the surface over some cells needs, with ghosts in voids and past the border, so that
// evaluation meets no special case. A node's height does not depend on which cells were asked for.
type Field[T raster.Float] struct {
	// Window is the cells that were asked for and their halo.
	Window raster.Rect
	// Nodes holds the window row after row, and then zeros, which kernels may read but give no weight.
	Nodes shepard.Nodes[T]
	// Voids tells whether any cell of the window may be void.
	Voids bool

	model  *Model
	reader heights.Reader
	valid  []bool // It is laid out as Nodes.Z, and means something only if Voids is true.
	wider  []T    // It holds the heights from which the ghosts in voids are made.
	holes  ghost.Voids[T]
	means  meanFilter[T]
}

// NewField returns a field that has loaded nothing yet.
func NewField[T raster.Float](m *Model) *Field[T] {
	return &Field[T]{model: m, reader: m.Heights.NewReader()}
}

// Load prepares the surface over cells, which lie within the source's extent.
func (f *Field[T]) Load(cells raster.Rect) error {
	f.resize(cells.Grow(f.model.Halo()))
	extent := f.model.Heights.Extent()
	inside := f.Window.Intersect(extent)

	// Ghosts in voids need a wider window. After a load with voids the next is likely to have some, so it starts with
	// the wider one.
	if !f.Voids {
		if err := f.read(inside, inside); err != nil {
			return err
		}
	}
	if f.Voids {
		reach := ghost.Reach(f.model.ghostDepth())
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
		f.means.apply(f)
	}
	return nil
}

// snapshot returns a copy of what is loaded, which any goroutine may read. It cannot load.
func (f *Field[T]) snapshot() *Field[T] {
	kept := &Field[T]{Window: f.Window, Nodes: f.Nodes, Voids: f.Voids}
	kept.Nodes.Z = slices.Clone(f.Nodes.Z)
	if f.Voids {
		kept.valid = slices.Clone(f.valid)
	}
	return kept
}

// resize makes room for the nodes of a window.
func (f *Field[T]) resize(w raster.Rect) {
	// Kernels weigh whole blocks of rows and whole vectors, which may reach past the window's end.
	slack := kernel.Side*w.Width + 2*kernel.Slack
	f.Window = w
	f.Nodes = shepard.Nodes[T]{Z: raster.Sized(f.Nodes.Z, w.Cells()+slack), Stride: w.Width, X: w.X, Y: w.Y}
	clear(f.Nodes.Z[w.Cells():])
}

// read reads a window, sets Voids, and puts a part of the window among the nodes. All of it is left in f.wider,
// unless it is the field's own window and no voids are expected.
func (f *Field[T]) read(w, part raster.Rect) (err error) {
	nodes := raster.BlockOf(f.Window, f.Nodes.Z)
	if w == f.Window && !f.Voids {
		f.Voids, err = f.reader.Read(nodes)
		return err
	}
	f.wider = raster.Sized(f.wider, w.Cells())
	wider := raster.BlockOf(w, f.wider)
	f.Voids, err = f.reader.Read(wider)
	raster.Copy(raster.Part(nodes.Array(), part), raster.Part(wider.Array(), part))
	return err
}

// coordinates returns the coordinates of a window's columns and rows, or nil if both axes are even.
func (f *Field[T]) coordinates(w raster.Rect) (x, y []float64) {
	op := &f.model.Operator
	if op.X.Uneven == nil && op.Y.Uneven == nil {
		return nil, nil
	}
	return Coordinates(&op.X, w.X, w.Width), Coordinates(&op.Y, w.Y, w.Height)
}

// fillMargins puts ghosts at the nodes of the window that lie past the border.
func (f *Field[T]) fillMargins(inside raster.Rect) {
	w := f.Window
	margin := ghost.Margin[T]{
		Z:      f.Nodes.Z,
		Width:  w.Width,
		Height: w.Height,
		Left:   inside.X - w.X,
		Top:    inside.Y - w.Y,
		Right:  inside.Right() - w.X,
		Bottom: inside.Bottom() - w.Y,
	}
	if f.model.caution == 0 {
		margin.Reflect()
		return
	}
	margin.X, margin.Y = f.coordinates(w)
	margin.Continue(f.model.caution)
}

// fillVoids notes which nodes are valid, and puts ghosts at the others. f.wider holds the heights of the window wider.
func (f *Field[T]) fillVoids(wider, inside raster.Rect) {
	depth := f.model.ghostDepth()
	f.holes.Z = f.wider
	f.holes.Width, f.holes.Height = wider.Width, wider.Height
	f.holes.X, f.holes.Y = f.coordinates(wider)
	f.holes.Caution = f.model.caution
	f.holes.Prepare()
	f.valid = raster.Sized(f.valid, f.Window.Cells())
	for y := inside.Y; y < inside.Bottom(); y++ {
		start := f.Nodes.Index(inside.X, y)
		row := f.Nodes.Z[start:][:inside.Width]
		valid := f.valid[start:][:inside.Width]
		for i, z := range row {
			valid[i] = !math.IsNaN(float64(z))
			if !valid[i] {
				row[i] = f.holes.Ghost(inside.X+i-wider.X, y-wider.Y, depth)
			}
		}
	}
}

// void tells whether a loaded cell is void.
func (f *Field[T]) void(column, row int) bool { return f.Voids && !f.valid[f.Nodes.Index(column, row)] }

// validRow tells which cells of a loaded row are not void, from the window's first column on. It needs Voids.
func (f *Field[T]) validRow(row int) []bool { return f.valid[f.Nodes.Index(f.Window.X, row):] }
