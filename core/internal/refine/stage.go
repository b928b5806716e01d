package refine

import (
	"github.com/demshep/demshep/core/internal/heights"
	"github.com/demshep/demshep/core/internal/option"
	"github.com/demshep/demshep/core/internal/raster"
)

// Scale is how many nodes a cell gets along each side. Three tile the cell and keep its centre.
const Scale = 3

// A Stage is the nodes that the network makes of another stage's cells. A void cell has void nodes.
type Stage struct {
	Source heights.Stage
	Cells  option.Cells
	// Noise is the standard deviation of the heights' errors, or 0. It goes with [option.Auto] alone.
	Noise float64
	// The network is not symmetric, so a source that is not stored north-up is turned for it.
	FlipX, FlipY bool
}

// Nodes returns the nodes of some cells.
func Nodes(cells raster.Rect) raster.Rect {
	return raster.Rect{X: Scale * cells.X, Y: Scale * cells.Y, Width: Scale * cells.Width, Height: Scale * cells.Height}
}

// CellsOf returns the cells that some nodes lie in.
func CellsOf(nodes raster.Rect) raster.Rect {
	cell := func(node int) int { return raster.FloorDiv(node, Scale) }
	return raster.Between(cell(nodes.X), cell(nodes.Y), cell(nodes.Right()-1)+1, cell(nodes.Bottom()-1)+1)
}

// Extent implements [heights.Stage].
func (s Stage) Extent() raster.Rect { return Nodes(s.Source.Extent()) }

// Reads implements [heights.Stage].
func (s Stage) Reads(nodes raster.Rect) raster.Rect {
	_, read := s.windows(nodes)
	return s.Source.Reads(read)
}

// windows returns the cells whose nodes must be made to get some nodes right, and the cells that making them reads.
func (s Stage) windows(nodes raster.Rect) (made, read raster.Rect) {
	margin := straightenReach
	if s.Cells == option.Means {
		margin += meansReach
	}
	made = CellsOf(nodes).Grow(margin, margin).Intersect(s.Source.Extent())
	halo := max(s.networkReach()+featureReach, waterReach)
	return made, made.Grow(halo, halo).Intersect(s.Source.Extent())
}

// networkReach returns how many cells around one have a say in the outputs of the networks that the stage runs.
func (s Stage) networkReach() int {
	if s.Noise > 0 {
		return max(networks[s.Cells]().reach, denoiser().reach)
	}
	return networks[s.Cells]().reach
}

// NewReader implements [heights.Stage].
func (s Stage) NewReader() heights.Reader {
	r := &reader{stage: s, source: s.Source.NewReader(), plain: pass{network: networks[s.Cells]()}}
	if s.Noise > 0 {
		r.denoising = pass{network: denoiser(), noise: float32(s.Noise)}
	}
	return r
}
