package refine

import "github.com/demshep/demshep/core/internal/raster"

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

// A straightener holds the room that the cells of a window have, along each axis.
type straightener struct {
	room    []bend // laid out as the window
	columns []bend // the sums over three rows, for the columns of one row and the two beside it
}

type bend struct{ x, y float32 }

// measure works out the room of the cells of w.
func (s *straightener) measure(f *features, w raster.Rect) {
	s.room = raster.Sized(s.room, w.Cells())
	s.columns = raster.Sized(s.columns, w.Width+2)
	for j := w.Y; j < w.Bottom(); j++ {
		above := f.row(w.Grow(1, 0), j-1)
		own := f.row(w.Grow(1, 0), j)
		below := f.row(w.Grow(1, 0), j+1)
		for k := range s.columns {
			s.columns[k].x = abs(above[k].xx) + abs(own[k].xx) + abs(below[k].xx)
			s.columns[k].y = abs(above[k].yy) + abs(own[k].yy) + abs(below[k].yy)
		}
		room := rowOf(s.room, w, w, j)
		for k := range room {
			three := s.columns[k : k+3]
			room[k].x = detailPerBend * (three[0].x + three[1].x + three[2].x)
			room[k].y = detailPerBend * (three[0].y + three[1].y + three[2].y)
		}
	}
}

// straighten limits the nodes of the cells of w, first along the rows and then along the columns.
func straighten[T raster.Float](s *straightener, f *features, w raster.Rect, nodes []T) {
	s.measure(f, w)
	width := Scale * w.Width
	line := func(y int) []T { return nodes[y*width:][:width] }
	for y := range Scale * w.Height {
		straightenAcross(line(y), s.room[y/Scale*w.Width:][:w.Width])
	}
	for j := 1; j < w.Height-1; j++ {
		y := Scale*j + 1
		straightenDown(line(y-1), line(y), line(y+1), line(y-Scale), line(y+Scale), s.room[j*w.Width:][:w.Width])
	}
}

// straightenAcross limits the outer nodes of each cell along one line of nodes.
func straightenAcross[T raster.Float](line []T, rooms []bend) {
	for i := 1; i < len(rooms)-1; i++ {
		// The nodes run from the middle of the cell before to the middle of the cell after.
		z := (*[2*Scale + 1]T)(line[Scale*i-2:])
		if strays(z[2], z[3], z[4], z[0], z[6], T(rooms[i].x)) {
			limit(&z[2], z[3], &z[4], z[0], z[6], T(rooms[i].x))
		}
	}
}

// straightenDown limits the upper and lower lines of a row of cells. The middle lines of the rows beside it are given.
func straightenDown[T raster.Float](upper, middle, lower, before, after []T, rooms []bend) {
	for x := range middle {
		room := T(rooms[uint(x)/Scale].y)
		if strays(upper[x], middle[x], lower[x], before[x], after[x], room) {
			limit(&upper[x], middle[x], &lower[x], before[x], after[x], room)
		}
	}
}

// parabola takes the rises from a middle node to those of the cells on either side. It returns the rises to the outer
// nodes, a third as far, of the parabola through all three.
func parabola[T raster.Float](back, ahead T) (first, last T) {
	return (2*back - ahead) * (1.0 / 9), (2*ahead - back) * (1.0 / 9)
}

// strays tells whether an outer node may lie further from the parabola than there is room for.
func strays[T raster.Float](first, middle, last, before, after, room T) bool {
	toFirst, toLast := parabola(before-middle, after-middle)
	a, b := first-middle-toFirst, last-middle-toLast
	return a*a+b*b > room*room // which is false beside a void
}

// limit brings a cell's outer nodes within room of the parabola.
func limit[T raster.Float](first *T, middle T, last *T, before, after, room T) {
	toFirst, toLast := parabola(before-middle, after-middle)
	*first = min(max(*first, middle+(toFirst-room)), middle+(toFirst+room))
	*last = min(max(*last, middle+(toLast-room)), middle+(toLast+room))
}
