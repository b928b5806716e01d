package datum

import (
	"cmp"
	"strings"

	"github.com/demshep/demshep/core/internal/crs"
	"github.com/demshep/demshep/core/internal/job"
	"github.com/demshep/demshep/core/internal/option"
	"github.com/demshep/demshep/core/internal/raster"
)

// productKey is the item of metadata in which demshep's own outputs say what their cells hold.
const productKey = "DEMSHEP_PRODUCT"

// A Reference says what the numbers of a raster mean as heights.
type Reference struct {
	CRS     string  // in WKT, with its horizontal part
	Epoch   float64 // of the coordinates, or 0
	Heights crs.Heights
	// Unit is the metres in one unit of the numbers. It differs from that of Heights where a band overrules its CRS.
	Unit float64
}

// Of returns the reference of a raster.
func Of(info raster.Info) Reference {
	system := crs.Describe(info.CRS)
	unit := cmp.Or(crs.MetresIn(info.Unit), system.HeightMetres("", 0))
	if crs.SameLength(unit, system.Heights.Unit) {
		unit = system.Heights.Unit // A band seldom says which kind of foot it means.
	}
	return Reference{CRS: info.CRS, Epoch: info.Epoch, Heights: system.Heights, Unit: unit}
}

// Same tells whether a number means the same height in both.
func (r Reference) Same(other Reference) bool {
	if !r.Heights.Stated() && !other.Heights.Stated() {
		return crs.SameLength(r.Unit, other.Unit)
	}
	return r.heightsInUnit().Same(other.heightsInUnit())
}

func (r Reference) heightsInUnit() crs.Heights {
	heights := r.Heights
	heights.Unit = r.Unit
	return heights
}

// orEllipsoid gives a reference that states no heights those above its ellipsoid, as PROJ does.
func (r Reference) orEllipsoid() Reference {
	if !r.Heights.Stated() {
		r.Heights = crs.Describe(r.CRS).Ellipsoid()
	}
	return r
}

// withGridsRequired returns the CRS without the "@" that lets PROJ pass over a missing geoid, and so shift by 0.
func (r Reference) withGridsRequired() string {
	grids := r.Heights.Grids
	required := strings.ReplaceAll(strings.TrimPrefix(grids, "@"), ",@", ",")
	return strings.ReplaceAll(r.CRS, `"`+grids+`"`, `"`+required+`"`)
}

// name returns words for a message.
func (r Reference) name() string {
	unit := crs.UnitName(r.Unit)
	switch {
	case !r.Heights.Stated():
		return unit
	case r.Unit != r.Heights.Unit:
		return r.Heights.Name + " in " + unit
	}
	return r.Heights.Name
}

// Wanted returns the reference that a job gives its heights in, or nil if they stay as the source has them. system is
// the WKT of the CRS that the job names, by --dst-crs or --like.
func Wanted(source raster.Info, system string, o option.Settings) (*Reference, error) {
	if o.ConvertHeights == option.Never || !HoldsHeights(source) {
		return nil, nil
	}
	from := Of(source)
	to := Reference{CRS: system, Heights: crs.Describe(system).Heights}
	// Nobody names a geoid's file but to have it applied, and the other end is then the ellipsoid.
	namesGeoidFile := o.Like == nil && (to.Heights.Grids != "" || o.SrcCRS != "" && from.Heights.Grids != "")
	if o.ConvertHeights == option.Always || namesGeoidFile {
		from = from.orEllipsoid()
		to = to.orEllipsoid()
	}
	to.Unit = to.Heights.Unit

	switch {
	case !to.Heights.Stated() || from.Heights.Same(to.Heights):
		return nil, nil
	case from.Heights.Stated():
		return &to, nil
	case o.Like == nil && !crs.SameLength(from.Unit, to.Unit):
		return nil, job.Errorf(job.CodeUsage, "--dst-crs asks for %q, but %s states no vertical CRS to convert from, "+
			"and its heights are in %s; name theirs, as in --src-crs EPSG:5703", to.name(), source.Name, from.name())
	}
	return nil, nil
}

// WantedAtPoints is [Wanted] for a surface, where only the vertical part of --dst-crs counts. The projector may be nil.
func WantedAtPoints(
	source raster.Info, o option.Settings, projector raster.Projector, messages *job.Messages,
) (*Reference, error) {
	own := crs.Describe(source.CRS).Heights
	switch {
	case o.DstCRS == "" || o.ConvertHeights == option.Never || projector == nil && !own.Stated():
		return nil, nil
	case projector == nil:
		return nil, job.Errorf(job.CodeUsage, "--dst-crs needs GDAL, which a surface over an array does not have; "+
			"resample the heights into that CRS first")
	case source.CRS == "":
		return nil, job.Errorf(job.CodeInput,
			"%s has no CRS, so its heights cannot be converted; give it with --src-crs", source.Name)
	}
	system, err := Parse(projector, o.DstCRS, source.CRS)
	if err != nil {
		return nil, job.Errorf(job.CodeUsage,
			"--dst-crs %q is not a CRS that GDAL knows (%v); give one such as EPSG:4979", o.DstCRS, err)
	}
	to, err := Wanted(source, system, o)
	switch {
	case to != nil || err != nil:
	case !crs.Describe(system).Heights.Stated():
		messages.Warn("--dst-crs has no vertical part, so it changes nothing; for the points' CRS give --points-crs")
	case !own.Stated():
		messages.Warn("%s states no vertical CRS, so its heights are not converted; name theirs, as in "+
			"--src-crs EPSG:5773", source.Name)
	}
	return to, err
}

// HoldsHeights is false for a slope, a difference or any other raster that only shares the CRS of a DEM.
func HoldsHeights(source raster.Info) bool {
	product := cmp.Or(source.Metadata[productKey], source.Metadata["NC_GLOBAL#"+productKey])
	return product == "" || product == string(option.Height)
}

// Parse returns the WKT of a CRS that an option names. A vertical CRS alone gets the horizontal part of own, if that
// is not empty.
func Parse(projector raster.Projector, definition, own string) (string, error) {
	system, err := projector.ParseCRS(definition)
	if err != nil || own == "" || !crs.IsVertical(system) {
		return system, err
	}
	own, err = projector.ParseCRS(own)
	if err != nil {
		return "", err
	}
	return projector.ParseCRS(crs.WithVertical(crs.Describe(own), system))
}
