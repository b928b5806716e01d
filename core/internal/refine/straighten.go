package refine

import (
	"github.com/demshep/demshep/core/internal/kernel"
	"github.com/demshep/demshep/core/internal/raster"
)

// Nothing ties a cell's nine outputs to each other, so along a dike that follows an axis they could repeat a small
// ripple in every cell. But heights that run straight along an axis give no ground for detail along it. So the outer
// nodes of a cell may leave the parabola through the middle nodes of it and its two neighbours by no more than
//
//	detailPerBend · Σ |the second difference along that axis|, over the 3 x 3 cells around.
//
// A cell that lacks one of those neighbours is left as it is.
const (
	// detailPerBend leaves a cliff twice the room that it needs, and so hardly binds on natural ground.
	detailPerBend = 1.0 / 16
	// straightenReach is how many cells around one have a say when it is straightened.
	straightenReach = 1
)

// straighten limits the nodes, first along the rows and then along the columns.
func straighten[T raster.Float](f *features, nodes cellNodes[T]) {
	w := nodes.cells
	rooms := make([]float32, w.Width)
	// measure returns the room of the cells in row j of a window, from their second differences along one axis.
	measure := func(bends []float32, w raster.Rect, j int) []float32 {
		row := func(j int) []float32 { return rowIn(f, bends, w.Grow(1, 0), j) }
		kernel.Room(rooms[:w.Width], row(j-1), row(j), row(j+1), detailPerBend)
		return rooms[:w.Width]
	}
	if inner := w.Grow(-1, 0); !inner.Empty() {
		for j := w.Y; j < w.Bottom(); j++ {
			room := measure(f.shapes.XX, inner, j)
			for y := range Scale {
				middles := nodes.run(w, j, 1, y)
				kernel.Straighten(nodes.across(inner, j, y), middles, middles[2:], room)
			}
		}
	}
	for j := w.Y + 1; j < w.Bottom()-1; j++ {
		room := measure(f.shapes.YY, w, j)
		for x := range Scale {
			kernel.Straighten(nodes.down(w, j, x), nodes.run(w, j-1, x, 1), nodes.run(w, j+1, x, 1), room)
		}
	}
}
