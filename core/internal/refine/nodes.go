package refine

import (
	"github.com/demshep/demshep/core/internal/kernel"
	"github.com/demshep/demshep/core/internal/raster"
)

// cellNodes are the nodes of a window of cells, while they are being made. So that kernels can run along them, each
// row of cells has a run for each of the nine places in a cell:
//
//	z[((row·3 + y)·3 + x)·width + column]
type cellNodes[T raster.Float] struct {
	cells raster.Rect
	z     []T
}

// run returns node (x, y) of each cell in row j of a window.
func (n cellNodes[T]) run(w raster.Rect, j, x, y int) []T {
	run := ((j-n.cells.Y)*Scale+y)*Scale + x
	return n.z[run*n.cells.Width+w.X-n.cells.X:][:w.Width]
}

// across returns line y of the nodes of each cell in row j of a window.
func (n cellNodes[T]) across(w raster.Rect, j, y int) kernel.Triple[T] {
	return kernel.Triple[T]{First: n.run(w, j, 0, y), Middle: n.run(w, j, 1, y), Last: n.run(w, j, 2, y)}
}

// down returns column x of those nodes.
func (n cellNodes[T]) down(w raster.Rect, j, x int) kernel.Triple[T] {
	return kernel.Triple[T]{First: n.run(w, j, x, 0), Middle: n.run(w, j, x, 1), Last: n.run(w, j, x, 2)}
}

// of returns the nodes of one cell.
func (n cellNodes[T]) of(i, j int) nine[T] {
	width := n.cells.Width
	return nine[T]{z: n.z[(j-n.cells.Y)*Scale*Scale*width+i-n.cells.X:], across: width, down: Scale * width}
}

// interleave puts the nodes in the order of a raster's rows, after which z alone has a meaning.
func (n cellNodes[T]) interleave() {
	width := n.cells.Width
	runs := make([]T, (Scale+1)*width) // The kernel is quickest with room for a fourth.
	for first := 0; first < len(n.z); first += Scale * width {
		line := n.z[first:][:Scale*width]
		copy(runs, line)
		kernel.Interleave(line, runs, width, Scale, width)
	}
}

// nine are the nodes of one cell, with the distances between them in z.
type nine[T raster.Float] struct {
	z            []T
	across, down int
}

func (n nine[T]) at(x, y int) *T { return &n.z[y*n.down+x*n.across] }
