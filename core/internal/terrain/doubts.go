package terrain

import (
	"cmp"
	"math"
	"strings"

	"github.com/demshep/demshep/core/internal/crs"
	"github.com/demshep/demshep/core/internal/job"
	"github.com/demshep/demshep/core/internal/option"
	"github.com/demshep/demshep/core/internal/raster"
)

// WarnOfUnits speaks up where a source does not tell the lengths that its derivatives need.
func WarnOfUnits(source raster.Info, o option.Settings, messages *job.Messages) {
	if o.ZFactor != 0 {
		return
	}
	if strings.TrimSpace(source.Unit) != "" && crs.MetresIn(source.Unit) == 0 {
		taken := cmp.Or(crs.UnitName(crs.Describe(source.CRS).HeightMetres("", 0)), "the unit of its CRS")
		messages.Warn("the heights of %s have the unit %q, which is not known, and are taken to be in %s; if they are not, give --z-factor", source.Name, source.Unit, taken)
	}
	WarnOfDegrees(source, messages)
}

// WarnOfDegrees speaks up where a source has no CRS, and coordinates that look like degrees.
func WarnOfDegrees(source raster.Info, messages *job.Messages) {
	b := raster.BoundsOf(source.Grid)
	dx, dy := raster.AffineOf(source.Grid).CellSize()
	const coarsest = 0.1 // of regional DEMs in degrees; finer than that in metres is rare
	onGlobe := b.West >= -181 && b.East <= 361 && b.South >= -91 && b.North <= 91
	global := math.Abs(b.Width()-360) <= 2*dx
	if source.CRS == "" && raster.Georeferenced(source.Grid) && onGlobe && (max(dx, dy) < coarsest || global) {
		messages.Warn("%s has no CRS, and its coordinates look like degrees, but are taken as lengths; "+
			"if they are degrees, give --src-crs EPSG:4326", source.Name)
	}
}
