package refine

import (
	"math"
	"math/bits"
	"sync"

	"github.com/demshep/demshep/core/internal/raster"
	"github.com/demshep/demshep/core/internal/shepard"
)

// meansReach is how many cells around one have a say when its mean is restored.
const meansReach = 2

// The smooth surface's mean over a node's own third of a cell weighs the nodes 1, 2 and 3 away as well. Along a cell
// those terms cancel but for a flux across each of its edges. fluxWeights are those of the rises between the nodes that
// face each other there: the nearest pair, the second and the third.
var fluxWeights = sync.OnceValue(func() (flux [Scale]float64) {
	const longAxis = 99 // its ends are out of reach
	axis := shepard.Axis{Nodes: longAxis, Degree: 3, Step: 1, Open: true, Scale: 1}
	op := shepard.Operator{X: axis, Y: axis, Power: 2, ReachX: 4, ReachY: 4}
	for _, t := range shepard.NewMeanFilter(&op).Mean(0, 0) {
		for pair := range min(max(t.DX, 0), Scale) {
			flux[pair] += t.Weight
		}
	}
	return flux
})

// A lifter moves the nodes of each cell together, until the surface has the cell's mean.
type lifter struct {
	means     []float64 // wanted of each cell, with NaN at voids
	alongRows []float64 // the surface's mean across each cell, on each row of nodes
	lacking   []float64 // what the mean over each cell lacks
}

// lift moves the nodes of width × height cells. Those of water stay; held lists them by cell.
func (l *lifter) lift(nodes []float64, held []nodeSet, width, height int) {
	l.alongRows = raster.Sized(l.alongRows, Scale*len(l.means))
	l.lacking = raster.Sized(l.lacking, len(l.means))
	for row := range Scale * height {
		meansOfLines(l.alongRows[row*width:][:width], nodes[row*Scale*width:], 1)
	}
	meansOfLines(l.lacking, l.alongRows, width)
	for at, mean := range l.means {
		l.lacking[at] = mean - l.lacking[at]
	}
	// Lifting a cell lends its neighbours' means a share, which one correction takes back.
	flux := fluxWeights()
	share := (flux[0] + flux[1] + flux[2]) / Scale
	for j := range height {
		for i := range width {
			at := j*width + i
			by := l.lacking[at] - share*l.neighboursLackMore(i, j, width, height)
			liftCell(nine[float64]{z: nodes[(Scale*j*width+i)*Scale:], across: 1, down: Scale * width}, held[at], by)
		}
	}
}

// centre gives the nine nodes of each cell its mean. That comes close to what [lifter.lift] does, and leaves it little
// to correct.
func centre[T raster.Float](nodes cellNodes[T], means []float64, held []nodeSet) {
	w := nodes.cells
	for j := w.Y; j < w.Bottom(); j++ {
		for k, mean := range rowOf(means, w, w, j) {
			cell := nodes.of(w.X+k, j)
			var lacking T
			for y := range Scale {
				for x := range Scale {
					lacking += T(mean) - *cell.at(x, y)
				}
			}
			liftCell(cell, held[w.Index(w.X+k, j)], lacking/(Scale*Scale))
		}
	}
}

// neighboursLackMore sums, over the valid cells beside one, how much more their means lack than its own.
func (l *lifter) neighboursLackMore(i, j, width, height int) (sum float64) {
	at := j*width + i
	beside := [...]int{at - min(i, 1), at + min(width-1-i, 1), at - min(j, 1)*width, at + min(height-1-j, 1)*width}
	for _, other := range beside {
		if more := l.lacking[other] - l.lacking[at]; !math.IsNaN(more) {
			sum += more
		}
	}
	return sum
}

// liftCell raises the mean of a cell's nodes, by moving those that are not held.
func liftCell[T raster.Float](cell nine[T], held nodeSet, by T) {
	if held == 0 {
		for y := range Scale {
			*cell.at(0, y) += by
			*cell.at(1, y) += by
			*cell.at(2, y) += by
		}
		return
	}
	free := bits.OnesCount(uint(allNodes &^ held))
	for node := range Scale * Scale {
		if held&(1<<node) == 0 {
			*cell.at(node%Scale, node/Scale) += by * Scale * Scale / T(free)
		}
	}
}

// meansOfLines averages the surface along lines that lie side by side. Each cell of dst has three nodes of src.
func meansOfLines(dst, src []float64, lines int) {
	f := fluxWeights()
	for first := 0; first < len(dst); first += lines {
		for line := range lines {
			at := Scale*first + line
			a, b, c := src[at], src[at+lines], src[at+2*lines]
			before, after := math.NaN(), math.NaN()
			if first > 0 {
				before = f[0]*(a-src[at-lines]) + f[1]*(b-src[at-2*lines]) + f[2]*(c-src[at-3*lines])
			}
			if first+lines < len(dst) {
				after = f[0]*(src[at+3*lines]-c) + f[1]*(src[at+4*lines]-b) + f[2]*(src[at+5*lines]-a)
			}
			// Where a neighbour is missing, the cell's own slope goes on. The pairs are 1, 3 and 5 nodes apart.
			onward := (f[0] + 3*f[1] + 5*f[2]) * (c - a) / 2
			if math.IsNaN(before) {
				before = onward
			}
			if math.IsNaN(after) {
				after = onward
			}
			dst[first+line] = b + ((a-b)+(c-b)+after-before)/Scale
		}
	}
}
