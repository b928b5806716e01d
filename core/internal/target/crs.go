package target

import (
	"cmp"

	"github.com/demshep/demshep/core/internal/crs"
	"github.com/demshep/demshep/core/internal/job"
	"github.com/demshep/demshep/core/internal/option"
	"github.com/demshep/demshep/core/internal/raster"
)

// targetCRS returns the output's CRS. That keeps the source's vertical CRS, since heights are never shifted.
func targetCRS(source raster.Info, o option.Settings, projector raster.Projector) (string, bool, error) {
	if crs.ShiftsHeights(o.Operation) {
		return "", false, job.Errorf(job.CodeUsage, "--operation has a step that changes heights, and demshep does "+
			"not shift heights; leave that step out, and shift the result with gdalwarp")
	}
	flag, definition := "--dst-crs", o.DstCRS
	if o.Like != nil {
		flag, definition = "--like", o.Like.CRS
	}
	switch {
	case definition == "" || definition == source.CRS:
		return source.CRS, false, nil
	case source.CRS == "" && o.Like != nil:
		return crs.Describe(definition).Flat(), false, nil
	case source.CRS == "":
		return "", false, job.Errorf(job.CodeInput,
			"%s has no CRS, so it cannot be reprojected; give it with --src-crs, or leave out --dst-crs", source.Name)
	case projector == nil:
		return "", false, job.Errorf(job.CodeUsage, "%s asks for another CRS, which needs GDAL or a coordinate "+
			"transform; supply one, or stay in the source's CRS", flag)
	}
	wanted, err := projector.ParseCRS(definition)
	if err != nil {
		return "", false, job.Errorf(job.CodeUsage,
			"%s %q is not a CRS that GDAL knows (%v); give one such as EPSG:25830", flag, definition, err)
	}
	own, err := projector.ParseCRS(source.CRS)
	if err != nil {
		return "", false, job.Errorf(job.CodeInput,
			"the CRS of %s cannot be read (%v); give it anew with --src-crs", source.Name, err)
	}
	from, to := crs.Describe(own), crs.Describe(wanted)
	if o.Like == nil {
		if err := refuseShift(source, from, to, o.SrcCRS != ""); err != nil {
			return "", false, err
		}
	}

	same, err := projector.SameCRS(from.Flat(), to.Flat())
	switch {
	case same && (from.Heights.Stated() || o.Like != nil):
		return source.CRS, false, err
	case from.Heights.WKT != "":
		return crs.Compound(to, from), true, err
	case o.Like != nil && !(to.Heights.Ellipsoidal && to.Heights.Same(from.Heights)):
		return to.Flat(), true, err // Another raster's vertical CRS says nothing of these heights.
	}
	return wanted, !same, err
}

// refuseShift refuses a target CRS that asks for other heights than the source's.
func refuseShift(source raster.Info, from, to crs.CRS, sourceCRSGiven bool) error {
	unit := cmp.Or(crs.MetresIn(source.Unit), from.HeightMetres("", 0))
	var shifts bool
	switch {
	case from.Heights.Stated() && to.Heights.Stated():
		shifts = !from.Heights.Same(to.Heights)
	case to.Heights.Stated():
		// Nobody names a geoid's file but to have it applied.
		shifts = !crs.SameLength(unit, to.Heights.Unit) || to.Heights.Grids != ""
	default:
		shifts = sourceCRSGiven && from.Heights.Grids != ""
	}
	if !shifts {
		return nil
	}
	own := cmp.Or(from.Heights.Name, source.Unit, crs.UnitName(unit))
	asked := cmp.Or(to.Heights.Name, "ellipsoidal heights")
	return job.Errorf(job.CodeUsage, "--dst-crs asks for %q but %s has its heights in %q, and demshep does not shift "+
		"heights; give horizontal CRSs alone, in two dimensions, and shift the result with gdalwarp",
		asked, source.Name, own)
}

// TellOfHeights says what becomes of the heights' vertical CRS, wherever a user might expect them to be shifted.
// outputCRS is the one that [Choose] gave.
func TellOfHeights(source raster.Info, outputCRS string, o option.Settings, messages *job.Messages) {
	if o.Product() != option.Height {
		return
	}
	own := crs.Describe(source.CRS).Heights
	written := crs.Describe(outputCRS).Heights
	var like crs.Heights
	if o.Like != nil {
		like = crs.Describe(o.Like.CRS).Heights
	}
	switch {
	case own.Stated() && like.Stated() && !own.Same(like):
		messages.Warn("the raster of --like has the vertical CRS %q, but the heights are not shifted and stay in %q; "+
			"shift them before you compare the two", like.Name, own.Name)
	case !own.Stated() && written.Stated():
		messages.Warn("%s states no vertical CRS, so its heights are called %q without being shifted; if they are "+
			"not that, give a horizontal CRS alone", source.Name, written.Name)
	case own.Stated() && !written.Stated():
		messages.Warn("%s has %s, which are not shifted, but the output's CRS has no vertical part to say so",
			source.Name, own.Name)
	case own.Stated() && o.DstCRS != "":
		messages.Note("the heights are not shifted, and keep the vertical CRS %q", own.Name)
	}
}
