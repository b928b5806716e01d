package core

import (
	"cmp"
	"fmt"
	"math"
	"strconv"

	"github.com/demshep/demshep/core/internal/wkt"
)

// The limits on a raster's size. A 1 m grid of the contiguous United States has 1.3e13 cells.
const (
	MaxSide  = math.MaxInt32
	MaxCells = 2e13
)

// targetGrid works out the output's grid. reprojected tells that its CRS is not the source's.
func targetGrid(source Info, o Options, projector Projector) (target Grid, reprojected bool, err error) {
	crs, reprojected, err := targetCRS(source, o, projector)
	switch {
	case err != nil:
	case o.like != nil:
		if target = *o.like; target.Width < 1 || target.Height < 1 || !target.affine().usable() {
			err = Errorf(CodeInput, "the grid given by --like has no area; it needs at least one cell, and a geotransform with a cell size")
		} else {
			err = checkSize(float64(target.Width), float64(target.Height), "the grid of --like")
		}
	case reprojected || o.northUp && projector != nil && gdalwarpReshapes(source.affine(), o):
		target, err = warpedGrid(source, o, crs, reprojected, projector)
	default:
		target, err = scaledGrid(source.Grid, o)
	}
	target.GeoTransform, target.CRS = target.affine(), crs
	return target, reprojected, err
}

// gdalwarpReshapes tells whether gdalwarp may start from another grid than the source's.
func gdalwarpReshapes(source affine, o Options) bool {
	return !source.northUp() || source[1] != -source[5] && o.factor == 0 // some versions square the cells first
}

// targetCRS keeps the source's vertical CRS, since heights are never shifted.
func targetCRS(source Info, o Options, projector Projector) (crs string, reprojected bool, err error) {
	option, definition := "--dst-crs", o.dstCRS
	if o.like != nil {
		option, definition = "--like", o.like.CRS
	}
	switch {
	case definition == "" || definition == source.CRS:
		return source.CRS, false, nil
	case source.CRS == "" && o.like != nil:
		return definition, false, nil
	case source.CRS == "":
		return "", false, Errorf(CodeInput, "%s has no CRS, so it cannot be reprojected; assign its CRS first (gdal_translate -a_srs), or leave out --dst-crs", source.Name)
	case projector == nil:
		return "", false, Errorf(CodeUsage, "%s asks for another CRS, which needs GDAL or a coordinate transform; supply one, or stay in the source's CRS", option)
	}
	wanted, err := projector.ParseCRS(definition)
	if err != nil {
		return "", false, Errorf(CodeUsage, "%s %q is not a CRS that GDAL knows (%v); give one such as EPSG:25830", option, definition, err)
	}
	own, err := projector.ParseCRS(source.CRS)
	if err != nil {
		return "", false, Errorf(CodeInput, "the CRS of %s cannot be read (%v); assign it anew (gdal_translate -a_srs)", source.Name, err)
	}
	from, to := wkt.Describe(own), wkt.Describe(wanted)
	if o.like == nil && from.Vertical != "" && to.Vertical != "" && (from.VerticalDatum != to.VerticalDatum || math.Abs(from.VerticalUnit-to.VerticalUnit) > 1e-9) {
		return "", false, Errorf(CodeUsage, "--dst-crs has heights in %q but %s has them in %q, and demshep does not shift heights; "+
			"give the horizontal CRS alone, and shift the result with gdalwarp", to.VerticalName, source.Name, from.VerticalName)
	}
	same, err := projector.SameCRS(from.Horizontal, to.Horizontal)
	switch {
	case same && (from.Vertical != "" || o.like != nil):
		return source.CRS, false, err
	case from.Vertical != "":
		return wkt.Compound(to, from), true, err
	case o.like != nil:
		return to.Horizontal, true, err // another raster's vertical CRS says nothing of these heights
	}
	return wanted, !same, err
}

// warpedGrid asks gdalwarp where the source lands, so that the same flags give the same grid.
func warpedGrid(source Info, o Options, crs string, reprojected bool, projector Projector) (Grid, error) {
	text := func(v float64) string { return strconv.FormatFloat(v, 'g', -1, 64) }
	var arguments []string
	flat := source.Grid
	flat.GeoTransform, flat.CRS = source.affine(), wkt.Describe(source.CRS).Horizontal
	if reprojected {
		arguments = append(arguments, "-t_srs", wkt.Describe(crs).Horizontal)
	}
	if b := o.bbox; b != nil {
		arguments = append(arguments, "-te", text(b[0]), text(b[1]), text(b[2]), text(b[3]))
	}
	suggested, err := projector.WarpGrid(flat, arguments)
	if err != nil {
		return Grid{}, Errorf(CodeInput, "%s has no place in the target CRS (%v); check --dst-crs and --bbox against its position", source.Name, err)
	}
	suggested.CRS = crs
	grid, err := scaledGrid(suggested, o)
	if err != nil || !o.aligned || o.resolution[0] == 0 {
		return grid, err
	}
	// How gdalwarp aligns depends on its version. The size is known by now to be within the limits.
	return projector.WarpGrid(flat, append(arguments, "-tr", text(o.resolution[0]), text(o.resolution[1]), "-tap"))
}

// scaledGrid applies the options to a grid within its own CRS. It rounds as gdalwarp does.
func scaledGrid(base Grid, o Options) (Grid, error) {
	a := base.affine()
	dx, dy := a.cellSize()
	spanX, spanY := dx*float64(base.Width), dy*float64(base.Height)
	rx, ry := dx, dy
	if o.factor != 0 {
		rx, ry = dx/o.factor, dy/o.factor
	} else if o.resolution[0] != 0 {
		rx, ry = o.resolution[0], o.resolution[1]
	}
	reframed := o.bbox != nil || o.aligned || o.northUp && !a.northUp()
	if reframed {
		b := base.bounds()
		if o.bbox != nil {
			b = *o.bbox
		}
		if o.aligned {
			b = [4]float64{math.Floor(b[0]/rx) * rx, math.Floor(b[1]/ry) * ry, math.Ceil(b[2]/rx) * rx, math.Ceil(b[3]/ry) * ry}
		}
		a, spanX, spanY = affine{b[0], dx, 0, b[3], 0, -dy}, b[2]-b[0], b[3]-b[1]
	}

	width, height := math.Floor((spanX+rx/2)/rx), math.Floor((spanY+ry/2)/ry)
	asked := "the target grid"
	switch {
	case o.size != [2]int{}:
		asked, width, height = "--size", float64(o.size[0]), float64(o.size[1])
		if rx, ry = spanX/width, spanY/height; width == 0 {
			rx, width = ry, math.Round(spanX/ry)
		} else if height == 0 {
			ry, height = rx, math.Round(spanY/rx)
		}
	case o.resolution[0] != 0:
		asked = fmt.Sprintf("--resolution %g (the unit is the %s, and the input's cells measure %.6g)", rx, unitName(base.CRS), dx)
		if w := base.bounds(); rx > max(spanX, w[2]-w[0])*1.001 && ry > spanY*1.001 || o.aligned && rx > 1.001*(w[2]-w[0]) && ry > 1.001*(w[3]-w[1]) {
			return Grid{}, Errorf(CodeUsage, "%s would give %.0f x %.0f cells, since the whole extent is %.6g x %.6g; "+
				"give it in that unit, or use --factor or --dst-crs", asked, width, height, spanX, spanY)
		}
	default:
		if o.factor != 0 {
			asked = fmt.Sprintf("--factor %g", o.factor)
		}
		// The cells give way so that the extent stays, unless they fit it already.
		if math.Abs(width*rx-spanX) > 1e-6*rx {
			rx = spanX / max(width, 1)
		}
		if math.Abs(height*ry-spanY) > 1e-6*ry {
			ry = spanY / max(height, 1)
		}
	}
	width, height = max(width, 1), max(height, 1)
	if err := checkSize(width, height, asked); err != nil {
		return Grid{}, err
	}
	return Grid{int(width), int(height), [6]float64{a[0], a[1] / dx * rx, a[2] / dy * ry, a[3], a[4] / dx * rx, a[5] / dy * ry}, base.CRS}, nil
}

func checkSize(width, height float64, asked string) error {
	if !(width <= MaxSide && height <= MaxSide && width*height <= MaxCells) {
		return Errorf(CodeLimit, "%s would give %.0f x %.0f cells, and the limit is %.0e cells with %d on a side; "+
			"choose larger cells or a smaller --bbox", asked, width, height, float64(MaxCells), MaxSide)
	}
	return nil
}

func unitName(crs string) string { return cmp.Or(wkt.Describe(crs).UnitName, "map unit") }
