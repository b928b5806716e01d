package mosaic

import (
	"cmp"

	"github.com/demshep/demshep/core/internal/crs"
	"github.com/demshep/demshep/core/internal/job"
	"github.com/demshep/demshep/core/internal/raster"
)

// checkAlike refuses a tile that has no place beside the first, or whose heights mean something else.
func (m *Mosaic) checkAlike(info raster.Info) error {
	if !raster.Georeferenced(info.Grid) || !raster.AffineOf(info.Grid).Usable() {
		return job.Errorf(job.CodeInput, "%s is not georeferenced, so it has no place among the other inputs; "+
			"leave it out, or give it a geotransform", info.Name)
	}
	first := m.tiles[0].info
	if first.CRS == info.CRS && first.Unit == info.Unit {
		return nil
	}
	if (first.CRS == "") != (info.CRS == "") {
		return job.Errorf(job.CodeInput, "only one of %s and %s has a CRS; if all inputs share it, give it with "+
			"--src-crs, and otherwise give each its own with gdal_edit -a_srs", first.Name, info.Name)
	}

	a, b := crs.Describe(first.CRS), crs.Describe(info.CRS)
	unitA := cmp.Or(crs.MetresIn(first.Unit), a.HeightMetres("", 0))
	unitB := cmp.Or(crs.MetresIn(info.Unit), b.HeightMetres("", 0))
	if !crs.SameLength(unitA, unitB) {
		return job.Errorf(job.CodeInput, "%s has heights in the unit %s and %s in %s, so they make no one surface; "+
			"convert some of them first", first.Name, crs.UnitName(unitA), info.Name, crs.UnitName(unitB))
	}
	if a.Heights.SameReference(b.Heights) && a.Heights.Down == b.Heights.Down {
		return nil
	}
	// --src-crs replaces the CRS of every tile, so it would move those that lie in another zone.
	relabel := "label them alike with gdal_edit -a_srs, each in its own horizontal CRS"
	if m.routes.same(first.CRS, info.CRS) {
		relabel = "and all inputs share one horizontal CRS, give --src-crs"
	}
	return job.Errorf(job.CodeInput, "%s has the vertical CRS %q and %s has %q, and demshep does not shift heights; "+
		"shift some with gdalwarp, or if they agree %s",
		first.Name, cmp.Or(a.Heights.Name, "none"), info.Name, cmp.Or(b.Heights.Name, "none"), relabel)
}
