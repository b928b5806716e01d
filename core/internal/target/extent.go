package target

import (
	"errors"
	"math"

	"github.com/demshep/demshep/core/internal/crs"
	"github.com/demshep/demshep/core/internal/cutline"
	"github.com/demshep/demshep/core/internal/job"
	"github.com/demshep/demshep/core/internal/option"
	"github.com/demshep/demshep/core/internal/raster"
)

// extent returns the one that the options ask for in the target's CRS, or nil, and any cutline in that CRS.
func extent(source raster.Info, o option.Settings, system string, reprojected bool, projector raster.Projector) (b *raster.Bounds, polygons *cutline.Polygons, err error) {
	b = o.BBox
	if o.BBoxCRS != "" {
		b, err = convertedBBox(source, o, system, projector)
	}
	if err != nil || o.Cutline.Name == "" {
		return b, nil, err
	}
	polygons, err = cutline.Read(o.Cutline, projector)
	if err == nil {
		err = polygons.Project(source.CRS, system, projector)
	}
	if err != nil || !o.Cutline.Crop {
		return b, polygons, err
	}
	crop := polygons.Bounds()
	if a := raster.AffineOf(source.Grid); !reprojected && a.Upright() && o.Resolution.X == 0 {
		crop = onCells(crop, a, o.Factor != 0)
	}
	if !(crop.Width() > 0 && crop.Height() > 0) {
		return nil, nil, job.Errorf(job.CodeInput, "the cutline (%v) holds no whole cell of %s; check its CRS, or give a finer --resolution", polygons.Bounds(), source.Name)
	}
	return &crop, polygons, nil
}

// onCells moves bounds onto the source's cell edges, so that the result is a window of the uncropped
// one. gdalwarp moves them inwards, which with finer cells would cut off some that are inside.
func onCells(b raster.Bounds, a raster.Affine, outwards bool) raster.Bounds {
	dx, dy := a.CellSize()
	down := func(v, origin, cell float64) float64 { return origin + math.Floor((v-origin)/cell+1e-3)*cell }
	up := func(v, origin, cell float64) float64 { return origin + math.Ceil((v-origin)/cell-1e-3)*cell }
	if !outwards {
		down, up = up, down
	}
	return raster.Bounds{West: down(b.West, a.X, dx), South: down(b.South, a.Y, dy), East: up(b.East, a.X, dx), North: up(b.North, a.Y, dy)}
}

// convertedBBox asks gdalwarp, whose versions differ: older ones convert two corners, and newer ones the outline.
func convertedBBox(source raster.Info, o option.Settings, system string, projector raster.Projector) (*raster.Bounds, error) {
	if projector == nil || system == "" {
		return nil, job.Errorf(job.CodeUsage, "--bbox-crs needs GDAL, and a CRS for %s; give --src-crs, or --bbox in its own coordinates", source.Name)
	}
	given, err := projector.ParseCRS(o.BBoxCRS)
	if err != nil {
		return nil, job.Errorf(job.CodeUsage, "--bbox-crs %q is not a CRS that GDAL knows (%v); give one such as EPSG:4326", o.BBoxCRS, err)
	}
	w := newWarp(source, projector)
	w.system, w.extent = crs.Describe(system).Horizontal, o.BBox
	grid, err := projector.WarpGrid(w.source, append(w.arguments(), "-te_srs", crs.Describe(given).Horizontal, "-ts", "1", "1"))
	b := raster.BoundsOf(grid)
	if errors.Is(err, errors.ErrUnsupported) {
		b, err = raster.Route{From: given, To: system}.Outline(projector, *o.BBox)
	}
	if err != nil {
		return nil, job.Errorf(job.CodeInput, "--bbox has no place in the output's CRS (%v); check it against --bbox-crs, with x or longitude first", err)
	}
	return &b, nil
}
