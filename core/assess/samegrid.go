package assess

import (
	"fmt"
	"math"

	"github.com/demshep/demshep/core"
	"github.com/demshep/demshep/core/internal/crs"
	"github.com/demshep/demshep/core/internal/raster"
)

// gridTolerance is how far apart, in cells, the corners of one grid may be in two files. Text formats round them.
const gridTolerance = 1e-3

// checkSameGrid refuses a raster whose cells are not the reference's, and warns of what it has to assume.
func (j *job) checkSameGrid(other core.Info) error {
	refuse := func(format string, args ...any) error {
		return core.Errorf(core.CodeInput, "%s is not on the grid of %s: %s; resample it onto that grid first, with --like %[2]s",
			other.Name, j.name(), fmt.Sprintf(format, args...))
	}
	if other.Width != j.grid.Width || other.Height != j.grid.Height {
		return refuse("it has %d x %d cells, not %d x %d", other.Width, other.Height, j.grid.Width, j.grid.Height)
	}
	mine, theirs := crs.Describe(j.grid.CRS), crs.Describe(other.CRS)
	x, y := raster.Corners(other.Grid)
	switch {
	case j.grid.CRS == "" && other.CRS != "":
		j.warn(fmt.Sprintf("%s has no CRS, and is taken to be in that of %s", j.name(), other.Name))
		j.grid.CRS = other.CRS
	case j.grid.CRS != "" && other.CRS == "":
		j.warn(fmt.Sprintf("%s has no CRS, and is taken to be in that of %s", other.Name, j.name()))
	case mine.Horizontal != theirs.Horizontal && !j.sameCRS(mine, theirs):
		// Formats spell one CRS in many ways, so what counts is where the corners land.
		if err := (raster.Route{From: theirs.Horizontal, To: mine.Horizontal}).Convert(j.host, x, y); err != nil || !(j.apart(x, y) <= gridTolerance) {
			return refuse("its CRS, %q, does not put its cells where %q puts the reference's", theirs.Name, mine.Name)
		}
		if mine.Name != theirs.Name {
			j.warn(fmt.Sprintf("%s is in %q and %s in %q, between which GDAL finds no shift here", j.name(), mine.Name, other.Name, theirs.Name))
		}
	}
	if apart := j.apart(x, y); !(apart <= gridTolerance) {
		return refuse("its corners lie up to %.4g cells away", apart)
	}
	if mine.Vertical != "" && theirs.Vertical != "" && mine.VerticalDatum != theirs.VerticalDatum {
		j.warn(fmt.Sprintf("%s has heights in %q but %s has them in %q; they are compared as they are, so the bias includes the shift between the two",
			j.name(), mine.VerticalName, other.Name, theirs.VerticalName))
	}
	return nil
}

func (j *job) sameCRS(a, b crs.CRS) bool {
	same, err := j.host.SameCRS(a.Horizontal, b.Horizontal)
	return same && err == nil
}

// apart returns how many cells the farthest of four corners lies from the reference's.
func (j *job) apart(x, y []float64) (distance float64) {
	ownX, ownY := raster.Corners(j.grid)
	for i := range ownX {
		distance = max(distance, math.Hypot(x[i]-ownX[i], y[i]-ownY[i]))
	}
	return distance / min(raster.AffineOf(j.grid).CellSize())
}
