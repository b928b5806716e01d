package contour

import (
	"math"

	"github.com/demshep/demshep/core/internal/job"
	"github.com/demshep/demshep/core/internal/option"
	"github.com/demshep/demshep/core/internal/raster"
	"github.com/demshep/demshep/core/internal/target"
)

// DraftFactor is how many times finer than the source the grid for [Job.ChooseLattice] should be. Its cells then
// interpolate even where a reprojection stretches them, and the default lattice is the same grid.
const DraftFactor = 4

// ChooseLattice returns the grid on which to sample the surface, and the side of the windows that will be asked for.
// It takes any grid over the ground to trace, and how many source cells a cell of that spans across and down.
func (j *Job) ChooseLattice(over raster.Grid, steps option.Pair[float64]) (raster.Grid, int, error) {
	tolerance, err := j.toleranceInCells(over, steps)
	if err != nil {
		return raster.Grid{}, 0, err
	}
	j.fineness = finenessFor(tolerance, j.surface().Method == option.Adaptive)
	samples := float64(j.fineness.samples)
	columns := max(math.Round(float64(over.Width)*steps.X*samples), 1)
	rows := max(math.Round(float64(over.Height)*steps.Y*samples), 1)
	a := raster.AffineOf(over)
	across, down := float64(over.Width)/columns, float64(over.Height)/rows
	a.XPerColumn *= across
	a.YPerColumn *= across
	a.XPerRow *= down
	a.YPerRow *= down
	lattice := raster.Grid{Width: int(columns), Height: int(rows), GeoTransform: a.GeoTransform(), CRS: over.CRS}
	return lattice, j.fineness.tileSide() + 2*halo, nil
}

// toleranceInCells measures the tolerance by the longer side of a source cell.
func (j *Job) toleranceInCells(grid raster.Grid, steps option.Pair[float64]) (float64, error) {
	given := j.Settings.tolerance
	if given.Value == 0 {
		return defaultTolerance, nil
	}
	var metres option.Pair[float64]
	if given.OnGround {
		var err error
		metres, err = target.MetresPerUnit(grid, j.Projector, j.Messages)
		if err != nil {
			return 0, err
		}
	}
	width, height := raster.AffineOf(grid).CellSize()
	cells := min(given.InUnits(metres.X)/width*steps.X, given.InUnits(metres.Y)/height*steps.Y)
	if cells < leastTolerance {
		return 0, job.Errorf(job.CodeLimit, "--tolerance %v is %.2g of a cell of %s, and the least is %g; "+
			"choose a wider one", given, cells, j.Name, leastTolerance)
	}
	return cells, j.checkBare("tolerance", given, grid.CRS)
}
