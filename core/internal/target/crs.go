package target

import (
	"cmp"
	"math"
	"strings"

	"github.com/demshep/demshep/core/internal/crs"
	"github.com/demshep/demshep/core/internal/job"
	"github.com/demshep/demshep/core/internal/option"
	"github.com/demshep/demshep/core/internal/raster"
)

// targetCRS keeps the source's vertical CRS, since heights are never shifted.
func targetCRS(source raster.Info, o option.Settings, projector raster.Projector) (system string, reprojected bool, err error) {
	option, definition := "--dst-crs", o.DstCRS
	if o.Like != nil {
		option, definition = "--like", o.Like.CRS
	}
	switch {
	case definition == "" || definition == source.CRS:
		return source.CRS, false, nil
	case source.CRS == "" && o.Like != nil:
		return definition, false, nil
	case source.CRS == "":
		return "", false, job.Errorf(job.CodeInput, "%s has no CRS, so it cannot be reprojected; give it with --src-crs, or leave out --dst-crs", source.Name)
	case projector == nil:
		return "", false, job.Errorf(job.CodeUsage, "%s asks for another CRS, which needs GDAL or a coordinate transform; supply one, or stay in the source's CRS", option)
	}
	wanted, err := projector.ParseCRS(definition)
	if err != nil {
		return "", false, job.Errorf(job.CodeUsage, "%s %q is not a CRS that GDAL knows (%v); give one such as EPSG:25830", option, definition, err)
	}
	own, err := projector.ParseCRS(source.CRS)
	if err != nil {
		return "", false, job.Errorf(job.CodeInput, "the CRS of %s cannot be read (%v); give it anew with --src-crs", source.Name, err)
	}
	from, to := crs.Describe(own), crs.Describe(wanted)
	if o.Like == nil && shiftsHeights(from, to, crs.MetresIn(source.Unit)) {
		return "", false, job.Errorf(job.CodeUsage, "--dst-crs has heights in %q but %s has them in %q, and demshep does not shift heights; "+
			"give the horizontal CRS alone, in two dimensions, and shift the result with gdalwarp",
			to.VerticalName, source.Name, cmp.Or(from.VerticalName, source.Unit, crs.UnitName(from.HeightMetres("", 0))))
	}
	same, err := projector.SameCRS(from.Horizontal, to.Horizontal)
	switch {
	case same && (from.Vertical != "" || o.Like != nil):
		return source.CRS, false, err
	case from.Vertical != "":
		return crs.Compound(to, from), true, err
	case o.Like != nil:
		return to.Horizontal, true, err // another raster's vertical CRS says nothing of these heights
	}
	return wanted, !same, err
}

// shiftsHeights tells whether a target CRS would call the source's heights something that they are not.
func shiftsHeights(from, to crs.CRS, bandUnit float64) bool {
	switch {
	case to.VerticalUnit == 0:
		return false
	case from.VerticalUnit == 0:
		return math.Abs(cmp.Or(bandUnit, from.HeightMetres("", 0))/to.VerticalUnit-1) > 1e-4
	case from.Ellipsoidal != to.Ellipsoidal || math.Abs(from.VerticalUnit-to.VerticalUnit) > 1e-9:
		return true
	case from.Ellipsoidal:
		return strings.TrimSuffix(from.Datum, " ensemble") != strings.TrimSuffix(to.Datum, " ensemble")
	}
	return from.VerticalDatum != to.VerticalDatum
}
