package target

import (
	"fmt"
	"math"

	"github.com/demshep/demshep/core/internal/crs"
	"github.com/demshep/demshep/core/internal/job"
	"github.com/demshep/demshep/core/internal/option"
	"github.com/demshep/demshep/core/internal/raster"
)

// An area is the ground that an output covers, before that is cut into cells.
type area struct {
	affine       raster.Affine // has its corner and its axes, and the cells of the grid that it is made from
	spanX, spanY float64       // the lengths of a row and of a column, in map units
	whole        raster.Bounds // of the grid that it is made from
}

// A division cuts an area into cells. The counts are floats, since they may be past the limits.
type division struct {
	columns, rows float64
	dx, dy        float64
	asked         string // names the option that chose it, for messages
}

func areaOf(base raster.Grid) area {
	a := raster.AffineOf(base)
	dx, dy := a.CellSize()
	return area{
		affine: a,
		spanX:  dx * float64(base.Width),
		spanY:  dy * float64(base.Height),
		whole:  raster.BoundsOf(base),
	}
}

// framed returns the north-up area within some bounds.
func (a area) framed(frame raster.Bounds) area {
	dx, dy := a.affine.CellSize()
	a.affine = raster.Affine{X: frame.West, XPerColumn: dx, Y: frame.North, YPerRow: -dy}
	a.spanX = frame.Width()
	a.spanY = frame.Height()
	return a
}

// frame returns the bounds that a north-up output is to fill. framed is false if it keeps a grid's own corner and axes.
func (c *chooser) frame(base raster.Grid) (frame raster.Bounds, framed bool) {
	o := c.settings
	if o.BBox != nil {
		return *o.BBox, true
	}
	return raster.BoundsOf(base), o.Aligned || o.NorthUp && !raster.AffineOf(base).NorthUp()
}

// aligned widens bounds to multiples of a cell size.
func aligned(b raster.Bounds, dx, dy float64) raster.Bounds {
	return raster.Bounds{
		West:  math.Floor(b.West/dx) * dx,
		South: math.Floor(b.South/dy) * dy,
		East:  math.Ceil(b.East/dx) * dx,
		North: math.Ceil(b.North/dy) * dy,
	}
}

// scaledGrid applies the options to a grid within its own CRS. It rounds as gdalwarp does.
func (c *chooser) scaledGrid(base raster.Grid) (raster.Grid, error) {
	cell, err := c.cellSize(base)
	if err != nil {
		return raster.Grid{}, err
	}
	a := areaOf(base)
	if frame, framed := c.frame(base); framed {
		if c.settings.Aligned {
			frame = aligned(frame, cell.X, cell.Y)
		}
		a = a.framed(frame)
	}
	return c.cut(a, cell)
}

// cellSize returns the size that --factor or --resolution asks for, or else that of the grid's own cells.
func (c *chooser) cellSize(base raster.Grid) (option.Pair[float64], error) {
	if c.settings.HasResolution() {
		return c.resolution(base)
	}
	dx, dy := raster.AffineOf(base).CellSize()
	if factor := c.settings.Factor; factor != 0 {
		return option.Pair[float64]{X: dx / factor, Y: dy / factor}, nil
	}
	return option.Pair[float64]{X: dx, Y: dy}, nil
}

// cut divides an area by --size, or else into cells of about the given size.
func (c *chooser) cut(a area, cell option.Pair[float64]) (raster.Grid, error) {
	o := c.settings
	d := division{
		columns: math.Floor((a.spanX + cell.X/2) / cell.X),
		rows:    math.Floor((a.spanY + cell.Y/2) / cell.Y),
		dx:      cell.X,
		dy:      cell.Y,
		asked:   "the target grid",
	}
	switch {
	case o.Size != option.Pair[option.Count]{}:
		d = a.bySize(o.Size, o.Window != option.Window{})
	case o.HasResolution():
		d.asked = c.describeResolution(a, d)
		if a.dwarfedBy(d, o.Aligned) {
			return raster.Grid{}, job.Errorf(job.CodeUsage, "%s would give %.0f x %.0f cells, "+
				"since the whole extent is %.6g x %.6g; %s",
				d.asked, d.columns, d.rows, a.spanX, a.spanY, c.adviseOnResolution())
		}
	default:
		if o.Factor != 0 {
			d.asked = fmt.Sprintf("--factor %g", o.Factor)
		}
		d.dx = fitted(d.dx, d.columns, a.spanX)
		d.dy = fitted(d.dy, d.rows, a.spanY)
	}
	return a.grid(d)
}

// fitted lets a cell's side give way so that a count of cells fills a span, unless they fill it already.
func fitted(side, count, span float64) float64 {
	const rounding = 1e-6 // of a cell
	if math.Abs(count*side-span) > rounding*side {
		return span / max(count, 1)
	}
	return side
}

// bySize divides an area into given counts of cells. A count of 0 makes the cells square, as in gdalwarp.
// With keepShape it gives them the shape of the area's own cells, as in gdal_translate.
func (a area) bySize(size option.Pair[option.Count], keepShape bool) division {
	ownX, ownY := a.affine.CellSize()
	d := division{columns: size.X.Of(a.spanX / ownX), rows: size.Y.Of(a.spanY / ownY), asked: "--size"}
	switch {
	case keepShape && d.columns == 0:
		d.columns = max(math.Round(d.rows*(a.spanX/ownX)/(a.spanY/ownY)), 1)
	case keepShape && d.rows == 0:
		d.rows = max(math.Round(d.columns*(a.spanY/ownY)/(a.spanX/ownX)), 1)
	}
	d.dx = a.spanX / d.columns
	d.dy = a.spanY / d.rows
	switch {
	case d.columns == 0:
		d.dx = d.dy
		d.columns = math.Round(a.spanX / d.dx)
	case d.rows == 0:
		d.dy = d.dx
		d.rows = math.Round(a.spanY / d.dy)
	}
	return d
}

// dwarfedBy tells whether one cell is larger than all there is to cover, which must be a slip of units.
func (a area) dwarfedBy(d division, widened bool) bool {
	const slack = 1.001
	exceedsArea := d.dx > slack*max(a.spanX, a.whole.Width()) && d.dy > slack*a.spanY
	exceedsSource := d.dx > slack*a.whole.Width() && d.dy > slack*a.whole.Height()
	return exceedsArea || widened && exceedsSource
}

func (c *chooser) describeResolution(a area, d division) string {
	if given := c.settings.Resolution.X; given.OnGround {
		return fmt.Sprint("--resolution ", given)
	}
	own, _ := a.affine.CellSize()
	return fmt.Sprintf("--resolution %g (the unit is the %s, and the input's cells measure %.6g)",
		d.dx, crs.Describe(c.system).MapUnit(), own)
}

// adviseOnResolution says what to do about a cell size that is far too large.
func (c *chooser) adviseOnResolution() string {
	given := c.settings.Resolution.X
	switch {
	case given.OnGround:
		return "choose smaller cells, or use --factor"
	case crs.Describe(c.system).Geographic:
		return fmt.Sprintf("for metres on the ground give --resolution %gm, "+
			"and for a map in metres add --dst-crs utm; or use --factor", given.Value)
	}
	return "give it in that unit, or use --factor or --dst-crs"
}

// grid returns the area's grid, without a CRS.
func (a area) grid(d division) (raster.Grid, error) {
	columns := max(d.columns, 1)
	rows := max(d.rows, 1)
	if err := checkSize(columns, rows, d.asked); err != nil {
		return raster.Grid{}, err
	}
	placed := withCellSize(a.affine, d.dx, d.dy)
	return raster.Grid{Width: int(columns), Height: int(rows), GeoTransform: placed.GeoTransform()}, nil
}

// withCellSize keeps a geotransform's corner and the directions of its axes.
func withCellSize(a raster.Affine, dx, dy float64) raster.Affine {
	ownX, ownY := a.CellSize()
	a.XPerColumn = a.XPerColumn / ownX * dx
	a.YPerColumn = a.YPerColumn / ownX * dx
	a.XPerRow = a.XPerRow / ownY * dy
	a.YPerRow = a.YPerRow / ownY * dy
	return a
}

func checkSize(width, height float64, asked string) error {
	if !(width <= raster.MaxSide && height <= raster.MaxSide && width*height <= raster.MaxCells) {
		return job.Errorf(job.CodeLimit, "%s would give %.0f x %.0f cells, and the limit is %.0e cells "+
			"with %d on a side; choose larger cells or a smaller --bbox",
			asked, width, height, float64(raster.MaxCells), raster.MaxSide)
	}
	return nil
}
