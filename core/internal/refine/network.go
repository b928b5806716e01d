package refine

import (
	"github.com/demshep/demshep/core/internal/kernel"
	"github.com/demshep/demshep/core/internal/raster"
)

// networkReach is how many cells around one have a say in its nodes: one for the first layer, each block and the last.
const networkReach = blocks + 2

// A layer is a convolution of the one before it.
type layer struct {
	taps     []tap
	weights  []float32
	floor    float32 // 0 rectifies
	residual int     // the layer that is added to it, or 0
	lag      int     // how many rows it is computed behind the features
}

// Rows pass through all layers in turn, so each keeps only the few that the next still needs.
const (
	hiddenRows  = 3
	featureRows = networkReach + 2
	padding     = 16 // zeros before each row, which also keep it aligned
)

// A pass runs the network over a window, outside which all layers are 0.
type pass struct {
	layers  []layer
	width   int
	stride  int
	cells   []float32
	offsets []int32
	voids   [featureRows][]int // the columns, of the rows in use
}

// at returns where a row of a layer starts in cells. Its channels are stride apart.
func (p *pass) at(layer, row int) int {
	const ahead = featureRows * hiddenRows // keeps the remainders positive
	if layer == 0 {
		return padding + (row+ahead)%featureRows*inputs*p.stride
	}
	return padding + (featureRows*inputs+((layer-1)*hiddenRows+(row+ahead)%hiddenRows)*channels)*p.stride
}

// run hands the last layer's rows to emit, for those of wanted. window is all within networkReach of it that exists.
func (p *pass) run(f *features, window, wanted raster.Rect, emit func(row int, result kernel.Rows)) {
	// An odd count of cache lines spreads a cell's channels over the cache's sets.
	p.width, p.stride = window.Width, ((window.Width+kernel.LayerSlack+2*padding)/padding|1)*padding
	last := len(p.layers) - 1
	p.cells = raster.Sized(p.cells, p.at(last+1, 0)+2*p.stride)
	clear(p.cells)
	for front := window.Y; front < wanted.Bottom()+networkReach; front++ {
		for k, l := range p.layers {
			row := front - l.lag
			switch {
			case row < max(window.Y, wanted.Y-networkReach+l.lag):
			case row >= window.Bottom():
				clear(p.cells[p.at(k, row):][:p.stride*[...]int{inputs, channels}[min(k, 1)]])
			case k == 0:
				p.voids[row%featureRows] = f.fill(kernel.Rows{Cells: p.cells[p.at(0, row):], Stride: p.stride}, window, row, p.voids[row%featureRows][:0])
			default:
				p.compute(k, row)
			}
		}
		if row := front - networkReach; row >= wanted.Y {
			emit(row, kernel.Rows{Cells: p.cells[p.at(last, row)+wanted.X-window.X:], Stride: p.stride})
		}
	}
}

func (p *pass) compute(k, row int) {
	l := &p.layers[k]
	var own, ofFeatures [3]int
	for dy := -1; dy <= 1; dy++ {
		own[dy+1], ofFeatures[dy+1] = p.at(k-1, row+dy), p.at(0, row+dy)-channels*p.stride
	}
	p.offsets = raster.Sized(p.offsets, len(l.taps))
	for i, t := range l.taps {
		start := own[t.dy+1]
		if t.channel >= channels {
			start = ofFeatures[t.dy+1]
		}
		p.offsets[i] = int32(start + t.channel*p.stride + t.dx)
	}
	dst, start := p.cells[p.at(k, row):], kernel.Rows{Cells: p.cells[len(p.cells)-p.stride:]} // which is all zeros
	if l.residual > 0 {
		start = kernel.Rows{Cells: p.cells[p.at(l.residual, row):], Stride: p.stride}
	}
	kernel.Layer(kernel.Rows{Cells: dst, Stride: p.stride}, start, p.cells, p.offsets, l.weights, l.floor, p.width)
	for channel := range channels {
		line := dst[channel*p.stride:]
		line[p.width] = 0
		for _, column := range p.voids[row%featureRows] {
			line[column] = 0
		}
	}
}
