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

// shareCRS warns if only one of the reference and another raster has a CRS. Both are then taken to be in that one.
func (j *job) shareCRS(other core.Info) {
	const assumption = "%s has no CRS, and is taken to be in that of %s"
	switch {
	case j.grid.CRS == "" && other.CRS != "":
		j.warn(assumption, j.name(), other.Name)
		j.grid.CRS = other.CRS
	case j.grid.CRS != "" && other.CRS == "":
		j.warn(assumption, other.Name, j.name())
	}
}

// differenceOfGrids says why a raster's cells are not the reference's, or returns nothing if they are.
func (j *job) differenceOfGrids(other core.Info) string {
	if other.Width != j.grid.Width || other.Height != j.grid.Height {
		return fmt.Sprintf("it has %d x %d cells, not %d x %d", other.Width, other.Height, j.grid.Width, j.grid.Height)
	}
	own := crs.Describe(j.grid.CRS)
	theirs := crs.Describe(other.CRS)
	x, y := raster.Corners(other.Grid)
	if other.CRS != "" && !j.sameCRS(own, theirs) {
		// Formats spell one CRS in many ways, so what counts is where the corners land.
		route := raster.Route{From: theirs.Horizontal, To: own.Horizontal}
		if err := route.Convert(j.host, x, y); err != nil || j.apart(x, y) > gridTolerance {
			return fmt.Sprintf("its CRS is %q, not %q", theirs.Name, own.Name)
		}
		if own.Name != theirs.Name {
			j.warn("%s is in %q and %s in %q, between which GDAL finds no shift here",
				j.name(), own.Name, other.Name, theirs.Name)
		}
	}
	if apart := j.apart(x, y); apart > gridTolerance {
		return fmt.Sprintf("its corners lie up to %.4g cells away", apart)
	}
	return ""
}

func (j *job) sameCRS(a, b crs.CRS) bool {
	if a.Horizontal == b.Horizontal {
		return true
	}
	same, err := j.host.SameCRS(a.Horizontal, b.Horizontal)
	return same && err == nil
}

// apart returns how many cells the farthest of four corners lies from the reference's. A corner that has no place
// lies infinitely far.
func (j *job) apart(x, y []float64) float64 {
	ownX, ownY := raster.Corners(j.grid)
	distance := 0.0
	for i := range ownX {
		distance = max(distance, math.Hypot(x[i]-ownX[i], y[i]-ownY[i]))
	}
	if math.IsNaN(distance) {
		return math.Inf(1)
	}
	return distance / min(raster.AffineOf(j.grid).CellSize())
}

func (j *job) errNothingInCommon(other string) error {
	return core.Errorf(core.CodeInput, "%s and %s have no valid cell in common; "+
		"check that they cover the same ground, and their CRS and nodata values (--src-nodata)", j.name(), other)
}
