package refine

import (
	"math"
	"sync"

	"github.com/demshep/demshep/core/internal/raster"
	"github.com/demshep/demshep/core/internal/shepard"
)

// meansReach is how many cells around one have a say when its mean is restored.
const meansReach = 2

// The smooth surface's mean over a node's own third of a cell weighs the nodes
// 1, 2 and 3 away as well. Along a cell those terms cancel but for a flux across
// each of its edges, which weighs the rise between the nodes that face each
// other there: the nearest pair, the second and the third.
var fluxWeights = sync.OnceValue(func() (flux [Scale]float64) {
	axis := shepard.Axis{Nodes: 99, Degree: 3, Step: 1, Open: true, Scale: 1}
	op := shepard.Operator{X: axis, Y: axis, Power: 2, ReachX: 4, ReachY: 4}
	for _, t := range shepard.NewMeanFilter(&op).Mean(0, 0) {
		for pair := range min(max(t.DX, 0), Scale) {
			flux[pair] += t.Weight
		}
	}
	return flux
})

// A lifter moves the nine nodes of each cell together, until the surface has the cell's mean.
type lifter struct{ alongRows, lacking []float64 }

// lift takes the means, with NaN at voids, of width × height cells.
func (l *lifter) lift(lattice, means []float64, width, height int) {
	l.alongRows, l.lacking = raster.Sized(l.alongRows, Scale*len(means)), raster.Sized(l.lacking, len(means))
	for row := range Scale * height {
		meansOfLines(l.alongRows[row*width:][:width], lattice[row*Scale*width:], 1)
	}
	meansOfLines(l.lacking, l.alongRows, width)
	for at, mean := range means {
		l.lacking[at] = mean - l.lacking[at]
	}
	// Lifting a cell lends its neighbours' means a share, which one correction takes back.
	flux := fluxWeights()
	share := (flux[0] + flux[1] + flux[2]) / Scale
	for j := range height {
		for i := range width {
			at := j*width + i
			own, lent := l.lacking[at], 0.0
			for _, other := range [...]int{at - min(i, 1), at + min(width-1-i, 1), at - min(j, 1)*width, at + min(height-1-j, 1)*width} {
				if more := l.lacking[other] - own; more == more {
					lent += more
				}
			}
			for y := range Scale {
				three := lattice[((Scale*j+y)*width+i)*Scale:][:Scale]
				by := own - share*lent
				three[0], three[1], three[2] = three[0]+by, three[1]+by, three[2]+by
			}
		}
	}
}

// meansOfLines averages along lines that lie side by side, with three nodes of src for each cell of dst.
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
			// Where a neighbour is missing, the cell's own slope goes on.
			onward := (f[0] + 3*f[1] + 5*f[2]) * (c - a) / 2
			if before != before {
				before = onward
			}
			if after != after {
				after = onward
			}
			dst[first+line] = b + ((a-b)+(c-b)+after-before)/Scale
		}
	}
}
