package mosaic

import (
	"cmp"

	"github.com/demshep/demshep/core/internal/crs"
	"github.com/demshep/demshep/core/internal/datum"
	"github.com/demshep/demshep/core/internal/job"
	"github.com/demshep/demshep/core/internal/option"
	"github.com/demshep/demshep/core/internal/raster"
)

// checkAlike refuses a tile that has no place beside the first, or whose heights cannot be brought to the first's.
func (m *Mosaic) checkAlike(info raster.Info) error {
	if !raster.Georeferenced(info.Grid) || !raster.AffineOf(info.Grid).Usable() {
		return job.Errorf(job.CodeInput, "%s is not georeferenced, so it has no place among the other inputs; "+
			"leave it out, or give it a geotransform", info.Name)
	}
	first := m.tiles[0].info
	if (first.CRS == "") != (info.CRS == "") {
		return job.Errorf(job.CodeInput, "only one of %s and %s has a CRS; if all inputs share it, give it with "+
			"--src-crs, and otherwise give each its own with gdal_edit -a_srs", first.Name, info.Name)
	}
	if sameHeights(first, info) {
		return nil
	}

	a, b := datum.Of(first), datum.Of(info)
	converts := m.settings.ConvertHeights != option.Never && datum.HoldsHeights(first)
	statesUnit := func(info raster.Info, r datum.Reference) bool {
		return r.Heights.Stated() || crs.MetresIn(info.Unit) != 0
	}
	const unlike = "%s has the vertical CRS %q and %s has %q"
	nameA, nameB := cmp.Or(a.Heights.Name, "none"), cmp.Or(b.Heights.Name, "none")
	switch {
	case converts && a.Heights.Stated() != b.Heights.Stated():
		return job.Errorf(job.CodeInput, unlike+"; name the missing one alone, as in --src-crs EPSG:5773 for SRTM, "+
			"or join the numbers as they are with --convert-heights never", first.Name, nameA, info.Name, nameB)
	case converts && statesUnit(first, a) && statesUnit(info, b):
		m.unlikeHeights = true
	case !crs.SameLength(a.Unit, b.Unit):
		return job.Errorf(job.CodeInput, "%s has heights in the unit %s and %s in %s, so they make no one surface; "+
			"they are converted only if each file states its unit, and not with --convert-heights never",
			first.Name, crs.UnitName(a.Unit), info.Name, crs.UnitName(b.Unit))
	default:
		m.Messages.Warn(unlike+", and their heights are joined as they are", first.Name, nameA, info.Name, nameB)
	}
	return nil
}

// sameHeights tells whether a number means the same height in two rasters.
func sameHeights(a, b raster.Info) bool {
	return a.CRS == b.CRS && a.Unit == b.Unit || datum.Of(a).Same(datum.Of(b))
}

// mayShare tells whether the heights of a tile may lie on a sheet. Each sheet is converted as a whole.
func (m *Mosaic) mayShare(s *sheet, t *tile) bool {
	return !m.unlikeHeights || sameHeights(s.info, t.info)
}
