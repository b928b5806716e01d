package fill

import (
	"math"

	"github.com/demshep/demshep/core/internal/region"
)

// A plane has the height z + perColumn·(column − x) + perRow·(row − y).
type plane struct{ x, y, z, perColumn, perRow float64 }

// fitPlane returns the plane that lies nearest to the heights of some cells, by least squares. One must have a height.
func (s *site) fitPlane(cells *region.Region) plane {
	eachHeight := func(visit func(x, y, z float64)) {
		for _, run := range cells.Runs {
			for i, z := range region.Part(&s.ground, s.z, run) {
				if !math.IsNaN(z) {
					visit(float64(run.First+i), float64(run.Y), z)
				}
			}
		}
	}
	var mean plane
	count := 0.0
	// A running mean is exact where all heights are the same, as on the shore of a lake.
	eachHeight(func(x, y, z float64) {
		count++
		share := 1 / count
		mean.x += share * (x - mean.x)
		mean.y += share * (y - mean.y)
		mean.z += share * (z - mean.z)
	})
	var xx, xy, yy, xz, yz float64
	eachHeight(func(x, y, z float64) {
		x -= mean.x
		y -= mean.y
		z -= mean.z
		xx += x * x
		xy += x * y
		yy += y * y
		xz += x * z
		yz += y * z
	})
	const onALine = 1e-12 // The determinant is then only the rounding of its terms.
	fitted := mean
	switch determinant := xx*yy - xy*xy; {
	case determinant > onALine*(xx+yy)*(xx+yy):
		fitted.perColumn = (yy*xz - xy*yz) / determinant
		fitted.perRow = (xx*yz - xy*xz) / determinant
	case xx+yy > 0:
		// The plane is level across the line.
		fitted.perColumn = xz / (xx + yy)
		fitted.perRow = yz / (xx + yy)
	}
	return fitted
}

// addTo adds a multiple of the plane to the heights of a region.
func (p plane) addTo(cells *region.Region, heights []float64, factor float64) {
	for _, run := range cells.Runs {
		atRow := p.z + p.perRow*(float64(run.Y)-p.y)
		for i := range run.Len() {
			heights[run.Start+i] += factor * (atRow + p.perColumn*(float64(run.First+i)-p.x))
		}
	}
}
