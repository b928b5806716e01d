package refine

import "github.com/demshep/demshep/core/internal/raster"

// Told of no noise, the denoiser would still differ a little from the plain network. So that a slight noise has a slight
// effect, each cell takes the plain network's nodes with the weight
//
//	max(0, 1 − leadInRoughness · noise / roughness).
const (
	// leadInRoughness is so high that under the noise of a real survey hardly any cell needs the plain network.
	leadInRoughness = 100
	// leadInSide is the side of the squares of cells on which it runs if one of them does.
	leadInSide = 84
)

// leadIn moves the denoised nodes of the cells of wanted towards the plain network's, where the noise is slight.
func leadIn[T raster.Float](r *reader, wanted raster.Rect, nodes []T) {
	limit := leadInRoughness * r.denoising.noise
	var plain []T
	for square := range wanted.Tiles(leadInSide, leadInSide) {
		if !r.features.rougherThan(limit, square) {
			continue
		}
		plain = raster.Sized(plain, Nodes(square).Cells())
		infer(r, &r.plain, square, plain)
		for y := Scale * square.Y; y < Scale*square.Bottom(); y++ {
			cells := r.features.row(square, y/Scale)
			denoised := rowOf(nodes, Nodes(wanted), Nodes(square), y)
			for x, own := range rowOf(plain, Nodes(square), Nodes(square), y) {
				if roughness := cells[x/Scale].roughness; roughness > limit {
					denoised[x] = own + T(limit/roughness)*(denoised[x]-own)
				}
			}
		}
	}
}

// rougherThan tells whether the roughness of any cell of w is above a limit.
func (f *features) rougherThan(limit float32, w raster.Rect) bool {
	for j := w.Y; j < w.Bottom(); j++ {
		cells := f.row(w, j)
		for k := range cells {
			if cells[k].roughness > limit {
				return true
			}
		}
	}
	return false
}
