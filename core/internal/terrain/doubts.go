package terrain

import (
	"cmp"
	"math"
	"strings"

	"github.com/demshep/demshep/core/internal/crs"
	"github.com/demshep/demshep/core/internal/job"
	"github.com/demshep/demshep/core/internal/raster"
)

// WarnOfUnits speaks up where a source does not tell the lengths that its derivatives need. A zFactor other than 0
// is the user's own word on them.
func WarnOfUnits(source raster.Info, zFactor float64, messages *job.Messages) {
	if zFactor != 0 {
		return
	}
	if strings.TrimSpace(source.Unit) != "" && crs.MetresIn(source.Unit) == 0 {
		assumed := crs.UnitName(crs.Describe(source.CRS).HeightMetres("", 0))
		messages.Warn("the heights of %s have the unit %q, which is not known, and are taken to be in %s; "+
			"if they are not, give --z-factor", source.Name, source.Unit, cmp.Or(assumed, "the unit of its CRS"))
	}
	WarnOfDegrees(source, messages)
}

// WarnOfDegrees speaks up where a source has no CRS, and coordinates that look like degrees.
func WarnOfDegrees(source raster.Info, messages *job.Messages) {
	if source.CRS == "" && raster.Georeferenced(source.Grid) && looksLikeDegrees(source.Grid) {
		messages.Warn("%s has no CRS, and its coordinates look like degrees, but are taken as lengths; "+
			"if they are degrees, give --src-crs EPSG:4326", source.Name)
	}
}

func looksLikeDegrees(grid raster.Grid) bool {
	// Regional DEMs in degrees have cells finer than this, and DEMs in metres rarely do.
	const coarsestCell = 0.1
	b := raster.BoundsOf(grid)
	dx, dy := raster.AffineOf(grid).CellSize()
	// Longitudes run from -180 or from 0, and the outer cells may stick out by up to a degree.
	onGlobe := b.West >= -181 && b.East <= 361 && b.South >= -91 && b.North <= 91
	global := math.Abs(b.Width()-360) <= 2*dx
	return onGlobe && (max(dx, dy) < coarsestCell || global)
}
