package refine

import (
	"math"

	"github.com/demshep/demshep/core/internal/kernel"
	"github.com/demshep/demshep/core/internal/raster"
)

// Told of no noise, the denoiser would still differ a little from the plain network. So that a slight noise has a
// slight effect, each cell takes the plain network's nodes with the weight
//
//	max(0, 1 − leadInRoughness · noise / roughness).
const (
	// leadInRoughness is so high that under the noise of a real survey few cells need the plain network.
	leadInRoughness = 100
	// leadInSide is the side of the squares within each of which it runs once, on the cells that do.
	leadInSide = 84
)

// leadIn moves denoised nodes towards the plain network's, where the noise is slight.
func leadIn[T raster.Float](r *reader, nodes cellNodes[T]) {
	f := &r.features
	limit := leadInRoughness * r.denoising.noise
	var plain cellNodes[T]
	for square := range nodes.cells.Tiles(leadInSide, leadInSide) {
		rough := f.rougherThan(limit, square)
		if rough.Empty() {
			continue
		}
		plain = cellNodes[T]{cells: rough, z: raster.Sized(plain.z, Nodes(rough).Cells())}
		infer(r, &r.plain, plain)
		for j := rough.Y; j < rough.Bottom(); j++ {
			for k, roughness := range rowIn(f, f.roughness, rough, j) {
				if roughness > limit {
					blend(nodes.of(rough.X+k, j), plain.of(rough.X+k, j), T(limit/roughness))
				}
			}
		}
	}
}

// blend leaves a cell's denoised nodes a share of their difference from the plain ones.
func blend[T raster.Float](denoised, plain nine[T], share T) {
	for y := range Scale {
		for x := range Scale {
			own := *plain.at(x, y)
			*denoised.at(x, y) = own + share*(*denoised.at(x, y)-own)
		}
	}
}

// rougherThan returns the least window that holds those cells of w whose roughness is above a limit.
func (f *features) rougherThan(limit float32, w raster.Rect) (rough raster.Rect) {
	for j := w.Y; j < w.Bottom(); j++ {
		row := rowIn(f, f.roughness, w, j)
		if kernel.Plain(row, -1, limit, float32(math.NaN()), 0) {
			continue
		}
		for k, roughness := range row {
			if roughness > limit {
				rough = rough.Union(raster.Cell(w.X+k, j))
			}
		}
	}
	return rough
}
