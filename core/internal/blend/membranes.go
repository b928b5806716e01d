package blend

import (
	"slices"

	"github.com/demshep/demshep/core/internal/raster"
)

// membranes are the two of the package's formula, over a window of one level. Each slice has an element for each cell,
// row after row.
type membranes struct {
	cells      raster.Rect
	step, hold []float64
	distance   []float64 // This is the distance to the rim, in blend distances.
	roles      []role    // Only a window that is being solved has them.
}

// A role is a set of flags that tell a cell's part in the membranes.
type role uint8

const (
	pinned role = 1 << iota // Its values are given.
	void                    // The lower survey has no height there.
)

// voidWeight is the say that a void has in a cell beside it. It is next to nothing, which leaves the membrane free.
// A void follows the ground beside it, or else the other voids, since a finer level may find ground among them.
const voidWeight = 1e-6

func newMembranes(cells raster.Rect) *membranes {
	return &membranes{
		cells:    cells,
		step:     make([]float64, cells.Cells()),
		hold:     make([]float64, cells.Cells()),
		distance: make([]float64, cells.Cells()),
	}
}

func (m *membranes) bytes() int { return floatBytes * (len(m.step) + len(m.hold) + len(m.distance)) }

// take copies the cells that it shares with others.
func (m *membranes) take(other *membranes) {
	copyShared(m.step, m.cells, other.step, other.cells)
	copyShared(m.hold, m.cells, other.hold, other.cells)
	copyShared(m.distance, m.cells, other.distance, other.cells)
}

func (m *membranes) anyNearer(distance float64) bool { return slices.Min(m.distance) < distance }

// doubled interpolates a window of the next finer level.
func (m *membranes) doubled(w raster.Rect) *membranes {
	fine := newMembranes(w)
	double(fine.step, w, m.step, m.cells)
	double(fine.hold, w, m.hold, m.cells)
	double(fine.distance, w, m.distance, m.cells)
	return fine
}

// double interpolates bilinearly. A fine cell's centre lies a quarter of the way from the centre of the coarse cell
// that holds it to that of the next: the one before for an even cell, and the one after for an odd cell.
func double(fine []float64, w raster.Rect, coarse []float64, from raster.Rect) {
	next := func(cell int) int { return 2*(cell&1) - 1 }
	between := make([]float64, from.Width)
	for y := w.Y; y < w.Bottom(); y++ {
		own := coarse[from.Index(from.X, y>>1):]
		other := coarse[from.Index(from.X, y>>1+next(y)):]
		for i := range between {
			between[i] = own[i] + (other[i]-own[i])/4
		}
		row := fine[w.Index(w.X, y):][:w.Width]
		for i := range row {
			x := w.X + i
			at := x>>1 - from.X
			row[i] = between[at] + (between[at+next(x)]-between[at])/4
		}
	}
}

// A freeCell moves toward a weighted mean of its four neighbours.
type freeCell struct {
	at                        int
	left, right, above, below float64
}

// relax sweeps over the cells that are not pinned, and moves each by factor times the way to the mean of its
// neighbours. A sweep takes the white squares of a chessboard and then the black ones, so it favours no direction.
func (m *membranes) relax(reach Reach, sweeps int, factor float64) {
	width := m.cells.Width
	colours := m.freeCells(reach, factor)
	for range sweeps {
		for _, cells := range colours {
			for k := range cells {
				cells[k].move(m.step, width)
				cells[k].move(m.hold, width)
			}
		}
	}
}

// move works on differences, so that equal values stay exactly as they are.
func (c *freeCell) move(values []float64, width int) {
	own := values[c.at]
	alongRow := c.left*(values[c.at-1]-own) + c.right*(values[c.at+1]-own)
	alongColumn := c.above*(values[c.at-width]-own) + c.below*(values[c.at+width]-own)
	values[c.at] = own + alongRow + alongColumn
}

// freeCells lists the cells to move by their colour, with weights that add up to factor. The outermost stay put.
func (m *membranes) freeCells(reach Reach, factor float64) (colours [2][]freeCell) {
	w := m.cells
	// A neighbour weighs by the inverse square of its distance on the ground.
	alongRow := reach.Columns * reach.Columns
	alongColumn := reach.Rows * reach.Rows
	weight := func(neighbour int, full float64) float64 {
		if m.roles[neighbour]&void != 0 {
			return voidWeight * full
		}
		return full
	}
	for y := w.Y + 1; y < w.Bottom()-1; y++ {
		for x := w.X + 1; x < w.Right()-1; x++ {
			at := w.Index(x, y)
			if m.roles[at]&pinned != 0 {
				continue
			}
			left := weight(at-1, alongRow)
			right := weight(at+1, alongRow)
			above := weight(at-w.Width, alongColumn)
			below := weight(at+w.Width, alongColumn)
			scale := factor / (left + right + above + below)
			colour := (x + y) & 1
			colours[colour] = append(colours[colour], freeCell{
				at:    at,
				left:  scale * left,
				right: scale * right,
				above: scale * above,
				below: scale * below,
			})
		}
	}
	return colours
}
