package target

import (
	"errors"
	"math"
	"slices"
	"strconv"

	"github.com/demshep/demshep/core/internal/crs"
	"github.com/demshep/demshep/core/internal/job"
	"github.com/demshep/demshep/core/internal/option"
	"github.com/demshep/demshep/core/internal/raster"
)

// gdalwarpReshapes tells whether gdalwarp may start from another grid than the source's.
func gdalwarpReshapes(source raster.Affine, o option.Settings) bool {
	oblong := source.XPerColumn != -source.YPerRow && !o.Square
	return !source.NorthUp() || oblong && o.Factor == 0 // some versions square the cells first
}

// A warp is a gdalwarp command, of which only the grid is wanted.
type warp struct {
	projector raster.Projector
	source    raster.Grid
	system    string               // -t_srs, or empty
	extent    *raster.Bounds       // -te
	cell      option.Pair[float64] // -tr with -tap
	epoch     float64              // -s_coord_epoch
	operation string               // -ct
}

func newWarp(source raster.Info, projector raster.Projector) warp {
	w := warp{projector: projector, source: raster.Placed(source.Grid), epoch: source.Epoch}
	w.source.CRS = crs.Describe(source.CRS).Horizontal
	return w
}

// acrossTheAntimeridian finds the grid in degrees of a source that crosses 180°,
// for which gdalwarp would span the globe.
func (w warp) acrossTheAntimeridian() (_ raster.Grid, found bool) {
	turn := float64(crs.Describe(w.system).Turn())
	if turn == 0 || w.extent != nil || crs.Describe(w.source.CRS).Geographic {
		return raster.Grid{}, false
	}
	b, err := raster.Route{From: w.source.CRS, To: w.system}.Outline(w.projector, raster.BoundsOf(w.source))
	if err != nil {
		return raster.Grid{}, false
	}
	if b.West < -turn/2 {
		b.West += turn
		b.East += turn
	}
	cell := math.Hypot(b.Width(), b.Height()) / math.Hypot(float64(w.source.Width), float64(w.source.Height))
	return gridOver(b, cell, cell), b.West < turn/2-cell && b.East > turn/2+cell
}

// warpedGrid asks gdalwarp where the source lands, so that the same flags give the same grid.
func (c *chooser) warpedGrid() (raster.Grid, error) {
	o := c.settings
	w := newWarp(c.source, c.projector)
	w.extent = o.BBox
	w.operation = o.Operation
	if c.Reprojected {
		w.system = crs.Describe(c.system).Horizontal
	}
	if across, found := w.acrossTheAntimeridian(); found {
		return c.scaledGrid(across)
	}
	suggested, err := w.grid()
	if err != nil && w.extent != nil && o.Resolution.X.Value != 0 {
		// gdalwarp suggests nothing for an extent within one source cell, but the extent and the cell size are enough.
		if _, wholeErr := (warp{projector: w.projector, source: w.source, system: w.system}).grid(); wholeErr == nil {
			suggested, err = gridOver(*w.extent, w.extent.Width(), w.extent.Height()), nil
		}
	}
	if err != nil {
		return raster.Grid{}, job.Errorf(job.CodeInput, "%s has no place in the target CRS (%v); "+
			"check --dst-crs and --bbox against its position", c.source.Name, err)
	}
	grid, err := c.scaledGrid(suggested)
	if err != nil || !o.Aligned || o.Resolution.X.Value == 0 {
		return grid, err
	}
	// How gdalwarp aligns depends on its version. The size is known by now to be within the limits.
	w.cell.X, w.cell.Y = raster.AffineOf(grid).CellSize()
	return w.grid()
}

func (w warp) arguments() (arguments []string) {
	add := func(flag string, values ...float64) {
		arguments = append(arguments, flag)
		for _, v := range values {
			arguments = append(arguments, strconv.FormatFloat(v, 'g', -1, 64))
		}
	}
	if w.system != "" {
		arguments = append(arguments, "-t_srs", w.system)
	}
	if w.epoch != 0 {
		add("-s_coord_epoch", w.epoch)
		arguments = append(arguments, "-s_srs", w.source.CRS) // without which gdalwarp ignores it
	}
	if w.operation != "" {
		arguments = append(arguments, "-ct", w.operation)
	}
	if b := w.extent; b != nil {
		add("-te", b.West, b.South, b.East, b.North)
	}
	if w.cell.X != 0 {
		add("-tr", w.cell.X, w.cell.Y)
		add("-tap")
	}
	return arguments
}

// grid follows the rules of GDAL 3.6 where the host has GDAL's suggestion but no gdalwarp, as rasterio has.
func (w warp) grid() (raster.Grid, error) {
	grid, err := w.projector.WarpGrid(w.source, w.arguments())
	if !errors.Is(err, errors.ErrUnsupported) {
		return grid, err
	}
	grid, err = w.projector.WarpGrid(w.source, warp{system: w.system}.arguments())
	frame := raster.BoundsOf(grid)
	cell := raster.AffineOf(grid).XPerColumn
	if w.extent != nil {
		frame = *w.extent
		if finest := w.finestCell(); finest > 0 {
			cell, err = finest, nil
		}
	}
	if w.cell.X != 0 {
		frame = aligned(frame, w.cell.X, w.cell.Y)
		return gridOver(frame, w.cell.X, w.cell.Y), err
	}
	nearest := gridOver(frame, cell, cell)
	return gridOver(frame, frame.Width()/float64(nearest.Width), frame.Height()/float64(nearest.Height)), err
}

// gridOver returns the north-up grid of these cells that comes nearest to filling a frame.
func gridOver(frame raster.Bounds, dx, dy float64) raster.Grid {
	return raster.Grid{
		Width:        max(1, int(frame.Width()/dx+0.5)),
		Height:       max(1, int(frame.Height()/dy+0.5)),
		GeoTransform: raster.Affine{X: frame.West, XPerColumn: dx, Y: frame.North, YPerRow: -dy}.GeoTransform(),
	}
}

// finestCell returns the least size that a source cell has at 10 x 10 points of the extent,
// or 0 if none of them is on the source.
func (w warp) finestCell() float64 {
	const side = 10
	b := *w.extent
	nudge := min(b.Width(), b.Height()) / 1000
	inwards := func(k int) float64 { return math.Copysign(nudge, float64(side-2-k)) }
	var x, y []float64 // each point, and then a neighbour along x and one along y
	for j := range side {
		for i := range side {
			px := b.West + b.Width()*float64(i)/(side-1)
			py := b.South + b.Height()*float64(j)/(side-1)
			x = append(x, px, px+inwards(i), px)
			y = append(y, py, py, py+inwards(j))
		}
	}
	if w.system != "" && (raster.Route{From: w.system, To: w.source.CRS}).Convert(w.projector, x, y) != nil {
		return 0
	}
	source := raster.AffineOf(w.source)
	var sizes []float64
	for k := 0; k < len(x); k += 3 {
		sizeTowards := func(n int) float64 { return nudge / math.Hypot(source.Crossed(x[n]-x[k], y[n]-y[k])) }
		size := (sizeTowards(k+1) + sizeTowards(k+2)) / 2
		column, row := source.Locate(x[k], y[k])
		onSource := column >= 0 && row >= 0 && column <= float64(w.source.Width) && row <= float64(w.source.Height)
		if onSource && raster.Finite(size) {
			sizes = append(sizes, size)
		}
	}
	slices.Sort(sizes)
	for _, size := range sizes {
		if size > sizes[len(sizes)/2]/10 { // cells shrink to nothing at a pole, which should not decide
			return size
		}
	}
	return 0
}
