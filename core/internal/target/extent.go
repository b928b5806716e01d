package target

import (
	"errors"
	"math"

	"github.com/demshep/demshep/core/internal/crs"
	"github.com/demshep/demshep/core/internal/job"
	"github.com/demshep/demshep/core/internal/raster"
)

// edgeSlack is how far past a cell's edge a bound may lie, in cells, and still count as on it. It is GDAL's.
const edgeSlack = 1e-3

// chooseExtent leaves in the settings' BBox the extent that the options ask for, in the target's CRS, or nil.
func (c *chooser) chooseExtent() (err error) {
	switch {
	case c.settings.BBoxCRS != "":
		c.settings.BBox, err = c.convertedBBox()
	case c.settings.Cutline.Crop:
		c.settings.BBox, err = c.croppedBBox()
	}
	return err
}

func (c *chooser) croppedBBox() (*raster.Bounds, error) {
	if err := c.checkCutlineMeets(c.source.Name, c.source.Grid, raster.Route{}); err != nil {
		return nil, err
	}
	crop, clipped, err := c.Cutline.BoundsIn(c.system, c.source.Grid, c.ToSource)
	if err != nil {
		return nil, err
	}
	if clipped {
		c.messages.Note("the cutline reaches far beyond %s, so only its part over that sets the extent", c.source.Name)
	}
	if a := raster.AffineOf(c.source.Grid); !c.Reprojected && a.Upright() && c.settings.Resolution.X.Value == 0 {
		// gdalwarp moves the bounds inwards, which with finer cells would cut off some that are inside.
		crop = onCells(crop, a, c.settings.Factor != 0)
	}
	if !(crop.Width() > 0 && crop.Height() > 0) {
		return nil, job.Errorf(job.CodeInput, "%v holds no whole cell of %s; "+
			"check its CRS, or give a finer --resolution", c.Cutline, c.source.Name)
	}
	return &crop, nil
}

// onCells moves bounds onto the edges of an upright grid's cells, so that the result is a window of that grid.
func onCells(b raster.Bounds, a raster.Affine, outwards bool) raster.Bounds {
	dx, dy := a.CellSize()
	down := func(v, origin, cell float64) float64 { return origin + math.Floor((v-origin)/cell+edgeSlack)*cell }
	up := func(v, origin, cell float64) float64 { return origin + math.Ceil((v-origin)/cell-edgeSlack)*cell }
	if !outwards {
		down, up = up, down
	}
	return raster.Bounds{
		West:  down(b.West, a.X, dx),
		South: down(b.South, a.Y, dy),
		East:  up(b.East, a.X, dx),
		North: up(b.North, a.Y, dy),
	}
}

// convertedBBox asks gdalwarp, whose versions differ: older ones convert two corners, and newer ones the outline.
func (c *chooser) convertedBBox() (*raster.Bounds, error) {
	given, err := c.bboxCRS()
	if err != nil {
		return nil, err
	}
	w := newWarp(c.source, c.projector)
	w.system = crs.Describe(c.system).Horizontal
	w.extent = c.settings.BBox
	arguments := append(w.arguments(), "-te_srs", crs.Describe(given).Horizontal, "-ts", "1", "1")
	grid, err := c.projector.WarpGrid(w.source, arguments)
	b := raster.BoundsOf(grid)
	if errors.Is(err, errors.ErrUnsupported) {
		b, err = raster.Route{From: given, To: c.system}.Outline(c.projector, *c.settings.BBox)
	}
	if err != nil {
		return nil, job.Errorf(job.CodeInput, "--bbox has no place in the output's CRS (%v); "+
			"check it against --bbox-crs, with x or longitude first", err)
	}
	return &b, nil
}

// bboxCRS returns --bbox-crs as WKT.
func (c *chooser) bboxCRS() (string, error) {
	if c.projector == nil || c.source.CRS == "" {
		return "", job.Errorf(job.CodeUsage, "--bbox-crs needs GDAL, and a CRS for %s; "+
			"give --src-crs, or --bbox in its own coordinates", c.source.Name)
	}
	given, err := c.projector.ParseCRS(c.settings.BBoxCRS)
	if err != nil {
		return "", job.Errorf(job.CodeUsage, "--bbox-crs %q is not a CRS that GDAL knows (%v); "+
			"give one such as EPSG:4326", c.settings.BBoxCRS, err)
	}
	return given, nil
}
