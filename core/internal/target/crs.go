package target

import (
	"math"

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
		return "", false, job.Errorf(job.CodeInput, "%s has no CRS, so it cannot be reprojected; assign its CRS first (gdal_translate -a_srs), or leave out --dst-crs", source.Name)
	case projector == nil:
		return "", false, job.Errorf(job.CodeUsage, "%s asks for another CRS, which needs GDAL or a coordinate transform; supply one, or stay in the source's CRS", option)
	}
	wanted, err := projector.ParseCRS(definition)
	if err != nil {
		return "", false, job.Errorf(job.CodeUsage, "%s %q is not a CRS that GDAL knows (%v); give one such as EPSG:25830", option, definition, err)
	}
	own, err := projector.ParseCRS(source.CRS)
	if err != nil {
		return "", false, job.Errorf(job.CodeInput, "the CRS of %s cannot be read (%v); assign it anew (gdal_translate -a_srs)", source.Name, err)
	}
	from, to := crs.Describe(own), crs.Describe(wanted)
	if o.Like == nil && from.Vertical != "" && to.Vertical != "" && (from.VerticalDatum != to.VerticalDatum || math.Abs(from.VerticalUnit-to.VerticalUnit) > 1e-9) {
		return "", false, job.Errorf(job.CodeUsage, "--dst-crs has heights in %q but %s has them in %q, and demshep does not shift heights; "+
			"give the horizontal CRS alone, and shift the result with gdalwarp", to.VerticalName, source.Name, from.VerticalName)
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
