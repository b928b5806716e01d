package refine

import (
	"math"

	"github.com/demshep/demshep/core/internal/raster"
)

// Seas and lakes are flats that must stay exactly level. The terraces of rounded heights are flats too, and must go.
// The two differ in that a terrace steps down to another terrace, and water does not. build/training/water.py applies
// the same rules.
const (
	// openReach is how far around a cell all valid heights must be equal for it to be open water.
	openReach = 2
	// fewestOpen is how many such heights there must be. A corner has 9, and a tilted plane has at most 5.
	fewestOpen = 9
	// terraceReach is how far a flat counts as a terrace from a place where it steps down to another flat.
	terraceReach = 14
	// coveReach is how far water extends from open water, to its shores and into coves.
	coveReach = 4
	// waterReach is how many cells around one have a say in whether it is water.
	waterReach = coveReach + terraceReach + 2
)

// A flat says what kind of level ground a cell lies in. Each kind is a bit.
type flat uint8

const (
	terrace flat = 1 << iota
	water
)

// A waterFinder finds the water among heights.
type waterFinder struct {
	z     []float64
	whole raster.Rect
	flats []flat // laid out as the heights
	// The cells that are open, and those that spread has just reached and reaches next.
	opens, front, next []place
}

type place struct{ i, j int }

// find marks the water among the cells of w, and tells whether there may be any.
func (wf *waterFinder) find(z []float64, whole, w raster.Rect) bool {
	wf.z, wf.whole = z, whole
	near := w.Grow(coveReach, coveReach).Intersect(whole)
	wf.findOpen(near)
	if len(wf.opens) == 0 {
		return false
	}
	wf.flats = raster.Sized(wf.flats, whole.Cells())
	clear(wf.flats)

	wf.findBrinks(near.Grow(terraceReach, terraceReach).Intersect(whole))
	wf.spread(terrace, terraceReach)

	wf.front = wf.front[:0]
	for _, p := range wf.opens {
		if wf.flats[whole.Index(p.i, p.j)]&terrace == 0 {
			wf.front = append(wf.front, p)
		}
	}
	found := len(wf.front) > 0
	wf.spread(water, coveReach)
	return found
}

// height returns that of a cell, or NaN outside.
func (wf *waterFinder) height(i, j int) float64 {
	if uint(i) >= uint(wf.whole.Width) || uint(j) >= uint(wf.whole.Height) {
		return math.NaN()
	}
	return wf.z[j*wf.whole.Width+i]
}

// differ tells whether two heights are both valid, and unequal.
func differ(a, b float64) bool { return math.Abs(a-b) > 0 }

// findOpen lists the cells of w around which all is level.
func (wf *waterFinder) findOpen(w raster.Rect) {
	wf.opens = wf.opens[:0]
	for j := w.Y; j < w.Bottom(); j++ {
		row := rowOf(wf.z, wf.whole, w, j)
		for k, level := range row {
			// Two cells of the own row rule out nearly all ground.
			if differ(level, row[max(k-openReach, 0)]) || differ(level, row[min(k+openReach, len(row)-1)]) {
				continue
			}
			if !math.IsNaN(level) && wf.isOpen(w.X+k, j, level) {
				wf.opens = append(wf.opens, place{w.X + k, j})
			}
		}
	}
}

func (wf *waterFinder) isOpen(i, j int, level float64) bool {
	around := raster.Cell(i, j).Grow(openReach, openReach).Intersect(wf.whole)
	equal := 0
	for y := around.Y; y < around.Bottom(); y++ {
		for _, z := range rowOf(wf.z, wf.whole, around, y) {
			if z == level {
				equal++
			} else if !math.IsNaN(z) {
				return false
			}
		}
	}
	return equal >= fewestOpen
}

// findBrinks puts into front the cells of w from which the ground steps down a little, to two cells of one height.
func (wf *waterFinder) findBrinks(w raster.Rect) {
	wf.front = wf.front[:0]
	for j := w.Y; j < w.Bottom(); j++ {
		for k, level := range rowOf(wf.z, wf.whole, w, j) {
			i := w.X + k
			for _, way := range [...]place{{1, 0}, {-1, 0}, {0, 1}, {0, -1}} {
				below := wf.height(i+way.i, j+way.j)
				if below == wf.height(i+2*way.i, j+2*way.j) && below < level && level-below <= largestLoneStep {
					wf.front = append(wf.front, place{i, j})
					break
				}
			}
		}
	}
}

// spread marks the cells of front, and those that so many moves between neighbours of equal height lead to.
func (wf *waterFinder) spread(kind flat, moves int) {
	for _, p := range wf.front {
		wf.flats[wf.whole.Index(p.i, p.j)] |= kind
	}
	for range moves {
		wf.next = wf.next[:0]
		for _, p := range wf.front {
			level := wf.height(p.i, p.j)
			for j := p.j - 1; j <= p.j+1; j++ {
				for i := p.i - 1; i <= p.i+1; i++ {
					if wf.height(i, j) == level && wf.flats[wf.whole.Index(i, j)]&kind == 0 {
						wf.flats[wf.whole.Index(i, j)] |= kind
						wf.next = append(wf.next, place{i, j})
					}
				}
			}
		}
		wf.front, wf.next = wf.next, wf.front
	}
}

// A nodeSet has a bit for each of a cell's nine nodes, row by row.
type nodeSet uint16

const allNodes nodeSet = 1<<(Scale*Scale) - 1

// held returns the nodes of a cell that stay at its level: those of water with no other height within shore nodes.
func (wf *waterFinder) held(i, j, shore int) nodeSet {
	if wf.flats[wf.whole.Index(i, j)]&water == 0 {
		return 0
	}
	// facing tells whether the nth node along an axis lies within shore of the cell on one side, or in its own.
	facing := func(n, side int) bool { return side == 0 || raster.FloorDiv(n+side*shore, Scale) == side }
	held, level := allNodes, wf.height(i, j)
	for dj := -1; dj <= 1; dj++ {
		for di := -1; di <= 1; di++ {
			if !differ(level, wf.height(i+di, j+dj)) {
				continue
			}
			for node := range Scale * Scale {
				if facing(node%Scale, di) && facing(node/Scale, dj) {
					held &^= 1 << node
				}
			}
		}
	}
	return held
}
