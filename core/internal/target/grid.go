package target

import (
	"cmp"
	"fmt"
	"math"

	"github.com/demshep/demshep/core/internal/crs"
	"github.com/demshep/demshep/core/internal/cutline"
	"github.com/demshep/demshep/core/internal/job"
	"github.com/demshep/demshep/core/internal/option"
	"github.com/demshep/demshep/core/internal/raster"
)

// A Choice is the output's grid, and what follows from it.
type Choice struct {
	Grid        raster.Grid
	Reprojected bool // its CRS is not the source's
	Cutline     *cutline.Polygons
}

// Choose works out the output's grid, and puts any cutline in its CRS.
func Choose(source raster.Info, o option.Settings, projector raster.Projector) (c Choice, err error) {
	system, reprojected, err := targetCRS(source, o, projector)
	if err != nil {
		return c, err
	}
	c.Reprojected = reprojected || o.Operation != "" || source.Epoch != 0 && o.LikeEpoch != 0 && source.Epoch != o.LikeEpoch
	if o.Operation != "" && (projector == nil || source.CRS == "") {
		return c, job.Errorf(job.CodeUsage, "--operation needs GDAL, and a CRS for %s; give --src-crs and --dst-crs", source.Name)
	}
	o.BBox, c.Cutline, err = extent(source, o, system, c.Reprojected, projector)
	switch {
	case err != nil:
	case o.Settled != nil:
		c.Grid, err = *o.Settled, checkLike(*o.Settled)
		system = cmp.Or(o.Settled.CRS, system)
	case o.Like != nil:
		c.Grid, err = *o.Like, checkLike(*o.Like)
	case c.Reprojected || o.NorthUp && projector != nil && gdalwarpReshapes(raster.AffineOf(source.Grid), o):
		c.Grid, err = warpedGrid(source, o, system, c.Reprojected, projector)
	default:
		c.Grid, err = scaledGrid(source.Grid, o)
	}
	c.Grid.CRS = system
	c.Grid = raster.Placed(c.Grid)
	return c, err
}

func checkLike(like raster.Grid) error {
	if like.Width < 1 || like.Height < 1 || !raster.AffineOf(like).Usable() {
		return job.Errorf(job.CodeInput, "the grid given by --like has no area; it needs at least one cell, and a geotransform with a cell size")
	}
	return checkSize(float64(like.Width), float64(like.Height), "the grid of --like")
}

// aligned widens bounds to multiples of a cell size.
func aligned(b raster.Bounds, dx, dy float64) raster.Bounds {
	return raster.Bounds{
		West: math.Floor(b.West/dx) * dx, South: math.Floor(b.South/dy) * dy,
		East: math.Ceil(b.East/dx) * dx, North: math.Ceil(b.North/dy) * dy,
	}
}

// scaledGrid applies the options to a grid within its own CRS. It rounds as gdalwarp does.
func scaledGrid(base raster.Grid, o option.Settings) (raster.Grid, error) {
	a, whole := raster.AffineOf(base), raster.BoundsOf(base)
	dx, dy := a.CellSize()
	spanX, spanY := dx*float64(base.Width), dy*float64(base.Height)
	rx, ry := dx, dy
	if o.Square {
		side := math.Hypot(spanX, spanY) / math.Hypot(float64(base.Width), float64(base.Height)) // GDAL's rule
		o.Resolution = option.Pair[float64]{X: side, Y: side}
	}
	if o.Factor != 0 {
		rx, ry = dx/o.Factor, dy/o.Factor
	} else if o.Resolution.X != 0 {
		rx, ry = o.Resolution.X, o.Resolution.Y
	}
	if o.BBox != nil || o.Aligned || o.NorthUp && !a.NorthUp() {
		frame := *cmp.Or(o.BBox, &whole)
		if o.Aligned {
			frame = aligned(frame, rx, ry)
		}
		a = raster.Affine{X: frame.West, XPerColumn: dx, Y: frame.North, YPerRow: -dy}
		spanX, spanY = frame.Width(), frame.Height()
	}

	width, height := math.Floor((spanX+rx/2)/rx), math.Floor((spanY+ry/2)/ry)
	asked := "the target grid"
	switch {
	case o.Size != option.Pair[int]{}:
		asked, width, height = "--size", float64(o.Size.X), float64(o.Size.Y)
		rx, ry = spanX/width, spanY/height
		if width == 0 {
			rx, width = ry, math.Round(spanX/ry)
		} else if height == 0 {
			ry, height = rx, math.Round(spanY/rx)
		}
	case o.Resolution.X != 0:
		asked = fmt.Sprintf("--resolution %g (the unit is the %s, and the input's cells measure %.6g)", rx, crs.Describe(base.CRS).MapUnit(), dx)
		exceedsFrame := rx > 1.001*max(spanX, whole.Width()) && ry > 1.001*spanY
		exceedsSource := rx > 1.001*whole.Width() && ry > 1.001*whole.Height()
		if exceedsFrame || o.Aligned && exceedsSource {
			return raster.Grid{}, job.Errorf(job.CodeUsage, "%s would give %.0f x %.0f cells, since the whole extent is %.6g x %.6g; "+
				"give it in that unit, or use --factor or --dst-crs", asked, width, height, spanX, spanY)
		}
	default:
		if o.Factor != 0 {
			asked = fmt.Sprintf("--factor %g", o.Factor)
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
		return raster.Grid{}, err
	}
	a.XPerColumn, a.YPerColumn = a.XPerColumn/dx*rx, a.YPerColumn/dx*rx
	a.XPerRow, a.YPerRow = a.XPerRow/dy*ry, a.YPerRow/dy*ry
	return raster.Grid{Width: int(width), Height: int(height), GeoTransform: a.GeoTransform(), CRS: base.CRS}, nil
}

func checkSize(width, height float64, asked string) error {
	if !(width <= raster.MaxSide && height <= raster.MaxSide && width*height <= raster.MaxCells) {
		return job.Errorf(job.CodeLimit, "%s would give %.0f x %.0f cells, and the limit is %.0e cells with %d on a side; "+
			"choose larger cells or a smaller --bbox", asked, width, height, float64(raster.MaxCells), raster.MaxSide)
	}
	return nil
}
