package refine

import (
	"math"
	"slices"

	"github.com/demshep/demshep/core/internal/kernel"
	"github.com/demshep/demshep/core/internal/raster"
)

const (
	// stripWidth is the most columns that pass through the network together. It is a multiple of what the kernels
	// take at once, and wide enough for the cells of a tile, since each strip needs a halo of its own.
	stripWidth = 8 * kernel.LayerSlack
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
	lag              int // how many rows it is computed behind the inputs
	marginX, marginY int // how many cells around those that are wanted later layers read
	start, rows      int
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
	n.planMargins()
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

// reads lists what a layer reads: its taps and its residual.
func (l *plannedLayer) reads() []tap {
	return append(slices.Concat(l.groups...), tap{Layer: int8(l.residual)})
}

// planRows works out each layer's lag, and how many rows it must keep.
func (n *network) planRows() {
	for k := 1; k < len(n.layers); k++ {
		l := &n.layers[k]
		reads := l.reads()
		for _, t := range reads {
			l.lag = max(l.lag, n.layers[t.Layer].lag+int(t.DY))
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
}

// planMargins works out each layer's margins, from the last one back, and so the network's reach.
func (n *network) planMargins() {
	for k := len(n.layers) - 1; k > 0; k-- {
		l := &n.layers[k]
		for _, t := range l.reads() {
			source := &n.layers[t.Layer]
			source.marginX = max(source.marginX, l.marginX+int(max(t.DX, -t.DX)))
			source.marginY = max(source.marginY, l.marginY+int(max(t.DY, -t.DY)))
		}
	}
	n.reach = max(n.layers[0].marginX, n.layers[0].marginY)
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
