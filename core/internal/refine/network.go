package refine

import (
	"math"

	"github.com/demshep/demshep/core/internal/kernel"
	"github.com/demshep/demshep/core/internal/raster"
)

const (
	// stripWidth is the most columns that pass through the network together. It is a multiple of what the kernels
	// take at once, and small enough for the rows in use to stay in the second cache.
	stripWidth = 4 * kernel.LayerSlack
	// padding is the zeros before each row of a channel. It is one cache line, which keeps the rows aligned.
	padding = 16
	// stride is the distance between a layer's channels. An odd count of cache lines spreads them over the cache.
	stride = ((padding+stripWidth)/padding | 1) * padding
	// period is the count of rows after which every layer's rows are back in the same places.
	period = 12
)

// A network is layers, and a plan for passing rows through them. A row goes through all layers in turn, each of which
// lags behind those that it reads, so a layer keeps only its last few rows. All lie in one buffer, by layer, row and
// channel:
//
//	buffer[start + ((row mod rows)·channels + channel)·stride + column]
type network struct {
	layers []plannedLayer
	reach  int // how many cells around one have a say in its outputs
	zeros  int // where the buffer has a row of zeros
}

// A plannedLayer is a layer with its place in a network's plan.
type plannedLayer struct {
	layer
	lag         int // how many rows it is computed behind the inputs
	start, rows int
	// kernels[row mod period] computes that row.
	kernels [period]kernel.Sparse
}

// at returns where a row of the layer starts in the buffer.
func (l *plannedLayer) at(row int) int {
	slot := row - raster.FloorDiv(row, l.rows)*l.rows
	return l.start + slot*l.channels()*stride
}

func newNetwork(layers []layer) *network {
	n := &network{layers: make([]plannedLayer, len(layers))}
	for k, l := range layers {
		n.layers[k] = plannedLayer{layer: l, rows: 1}
	}
	n.planRows()
	start := padding
	for k := range n.layers {
		l := &n.layers[k]
		l.start = start
		start += l.rows * l.channels() * stride
	}
	n.zeros = start
	for k := 1; k < len(layers); k++ {
		n.planKernels(&n.layers[k])
	}
	return n
}

// planRows works out the network's reach, and each layer's lag and how many rows it must keep.
func (n *network) planRows() {
	reaches := make([]struct{ X, Y int }, len(n.layers))
	for k := 1; k < len(n.layers); k++ {
		l := &n.layers[k]
		reads := []tap{{Layer: int8(l.residual)}}
		for _, group := range l.groups {
			reads = append(reads, group...)
		}
		for _, t := range reads {
			l.lag = max(l.lag, n.layers[t.Layer].lag+int(t.DY))
			reaches[k].X = max(reaches[k].X, reaches[t.Layer].X+int(max(t.DX, -t.DX)))
			reaches[k].Y = max(reaches[k].Y, reaches[t.Layer].Y+int(max(t.DY, -t.DY)))
		}
		for _, t := range reads {
			source := &n.layers[t.Layer]
			source.rows = max(source.rows, l.lag-source.lag-int(t.DY)+1)
			if source.rows > period {
				panic("refine: a layer reads further back than the rows that are kept")
			}
			for period%source.rows != 0 {
				source.rows++
			}
		}
	}
	last := reaches[len(reaches)-1]
	n.reach = max(last.X, last.Y)
}

// planKernels gives a layer's taps their places in the buffer.
func (n *network) planKernels(l *plannedLayer) {
	var weights []float32
	for _, group := range l.groups {
		for _, t := range group {
			weights = append(weights, t.Weights[:]...)
		}
	}
	floor := float32(math.Inf(-1))
	if l.rectified {
		floor = 0
	}
	for row := range period {
		offsets := make([][]int32, len(l.groups))
		for g, group := range l.groups {
			for _, t := range group {
				offset := n.layers[t.Layer].at(row+int(t.DY)) + int(t.Channel)*stride + int(t.DX)
				offsets[g] = append(offsets[g], int32(offset))
			}
		}
		l.kernels[row] = kernel.NewSparse(offsets, weights, floor)
	}
}
