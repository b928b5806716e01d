package refine

import (
	"github.com/demshep/demshep/core/internal/heights"
	"github.com/demshep/demshep/core/internal/raster"
)

// A Denoised is the source's own cells, each with the mean of its nine nodes. Coarsening averages cells and not a
// surface, so it needs this stage to be rid of noise too.
type Denoised struct{ Nodes Stage }

// Extent implements [heights.Stage].
func (d Denoised) Extent() raster.Rect { return d.Nodes.Source.Extent() }

// Reads implements [heights.Stage].
func (d Denoised) Reads(cells raster.Rect) raster.Rect { return d.Nodes.Reads(Nodes(cells)) }

// NewReader implements [heights.Stage].
func (d Denoised) NewReader() heights.Reader { return &denoisedReader{source: d.Nodes.NewReader()} }

// denoisedSide is the side of the squares of cells that are made at once, which bounds the memory of their nodes.
const denoisedSide = 256

type denoisedReader struct {
	source       heights.Reader
	nodes, means []float64
}

func (r *denoisedReader) Read(dst raster.Block) (voids bool, err error) {
	for cells := range raster.Rect(dst.Window).Tiles(denoisedSide, denoisedSide) {
		r.nodes = raster.Sized(r.nodes, Nodes(cells).Cells())
		hasVoids, err := r.source.Read(raster.BlockOf(Nodes(cells), r.nodes))
		if err != nil {
			return false, err
		}
		voids = voids || hasVoids
		r.average(cells.Width, cells.Height)
		raster.Copy(raster.Part(dst.Array(), cells), raster.BlockOf(cells, r.means).Array())
	}
	return voids, nil
}

// average takes the means of the nodes of width × height cells. It sums rises from the middle, so flats stay exact.
func (r *denoisedReader) average(width, height int) {
	r.means = raster.Sized(r.means, width*height)
	for j := range height {
		for i := range width {
			corner := r.nodes[(Scale*j*width+i)*Scale:]
			middle, rises := corner[Scale*width+1], 0.0
			for y := range Scale {
				for _, z := range corner[y*Scale*width:][:Scale] {
					rises += z - middle
				}
			}
			r.means[j*width+i] = middle + rises/(Scale*Scale)
		}
	}
}
