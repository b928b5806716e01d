package refine

import (
	"github.com/demshep/demshep/core/internal/kernel"
	"github.com/demshep/demshep/core/internal/raster"
)

// A pass is one goroutine's way to run a network.
type pass struct {
	*network
	noise  float32 // what the network is told
	buffer []float32
	voids  [period][]int // the void columns of the rows in use, by row mod period
}

// run gives emit the last layer's outputs for the cells of wanted, by pieces of rows.
// The features must have been described within the network's reach of wanted.
func (p *pass) run(f *features, wanted raster.Rect, emit func(piece raster.Rect, outputs kernel.Rows)) {
	if p.buffer == nil {
		p.buffer = make([]float32, p.zeros+stride+kernel.LayerSlack)
	}
	for strip := range wanted.Tiles(stripWidth-2*p.reach, wanted.Height) {
		p.runStrip(f, strip, emit)
	}
}

// runStrip takes all layers for 0 past the border of the heights, as the network was trained. What a layer
// holds beyond its margins is arbitrary, and does not reach the strip.
func (p *pass) runStrip(f *features, strip raster.Rect, emit func(raster.Rect, kernel.Rows)) {
	window := strip.Grow(p.reach, p.reach).Intersect(f.whole())
	for k := range p.layers {
		for row := window.Y - p.layers[k].rows; row < window.Y; row++ {
			p.clearRow(&p.layers[k], row)
		}
	}
	last := &p.layers[len(p.layers)-1]
	for front := window.Y; front < strip.Bottom()+last.lag; front++ {
		for k := range p.layers {
			l := &p.layers[k]
			width := min(window.Right(), strip.Right()+l.marginX) - window.X
			switch row := front - l.lag; {
			case row < max(window.Y, strip.Y-l.marginY):
			case row >= window.Bottom():
				p.clearRow(l, row)
			case k == 0:
				p.voids[row%period] = f.fill(p.row(l, row), window, row, p.noise, p.voids[row%period][:0])
				p.mask(l, row, window, f.whole())
			default:
				p.compute(l, row, width)
				p.mask(l, row, window, f.whole())
			}
		}
		if row := front - last.lag; row >= strip.Y {
			outputs := p.row(last, row)
			outputs.Cells = outputs.Cells[strip.X-window.X:]
			emit(raster.Rect{X: strip.X, Y: row, Width: strip.Width, Height: 1}, outputs)
		}
	}
}

// row returns the channels of a layer's row.
func (p *pass) row(l *plannedLayer, row int) kernel.Rows {
	return kernel.Rows{Cells: p.buffer[l.at(row):], Stride: stride}
}

func (p *pass) clearRow(l *plannedLayer, row int) {
	clear(p.buffer[l.at(row):][:l.channels()*stride])
}

func (p *pass) compute(l *plannedLayer, row, width int) {
	start := kernel.Rows{Cells: p.buffer[p.zeros:]}
	if l.residual > 0 {
		start = p.row(&p.layers[l.residual], row)
	}
	l.kernels[row%period].Apply(p.row(l, row), start, p.buffer, width)
}

// mask sets a layer's row to 0 at voids, and past the last column of the heights.
func (p *pass) mask(l *plannedLayer, row int, window, whole raster.Rect) {
	cells, voids := p.buffer[l.at(row):], p.voids[row%period]
	if len(voids) == 0 && window.Right() < whole.Right() {
		return
	}
	for channel := range l.channels() {
		line := cells[channel*stride:]
		line[window.Width] = 0
		for _, column := range voids {
			line[column] = 0
		}
	}
}
