package target

import (
	"math"

	"github.com/demshep/demshep/core/internal/job"
	"github.com/demshep/demshep/core/internal/option"
	"github.com/demshep/demshep/core/internal/raster"
)

// windowGrid returns the grid over a window of the source, by gdal_translate's rules.
// It keeps the source's axes, and may reach beyond the source.
func (c *chooser) windowGrid() (raster.Grid, error) {
	w, err := c.window()
	if err != nil {
		return raster.Grid{}, err
	}
	a := areaOf(c.source.Grid)
	dx, dy := a.affine.CellSize()
	a.affine.X, a.affine.Y = a.affine.Apply(w.Column, w.Row)
	a.spanX = w.Width * dx
	a.spanY = w.Height * dy
	o := c.settings
	if o.Factor == 0 && !o.HasResolution() && o.Size == (option.Pair[option.Count]{}) {
		// A part of a cell counts as a whole one, and the cells shrink to fit.
		d := division{columns: math.Ceil(w.Width - edgeSlack), rows: math.Ceil(w.Height - edgeSlack), asked: "--window"}
		d.dx = fitted(dx, d.columns, a.spanX)
		d.dy = fitted(dy, d.rows, a.spanY)
		return a.grid(d)
	}
	cell, err := c.cellSize(raster.Grid{
		Width:        int(math.Ceil(w.Width)),
		Height:       int(math.Ceil(w.Height)),
		GeoTransform: a.affine.GeoTransform(),
	})
	if err != nil {
		return raster.Grid{}, err
	}
	return c.cut(a, cell)
}

// window returns --window in columns and rows, however it was given.
func (c *chooser) window() (option.Window, error) {
	w, box := c.settings.Window, c.settings.BBox
	a := raster.AffineOf(c.source.Grid)
	switch {
	case !w.OfBBox:
		return w, nil
	case box == nil:
		return option.Window{Width: float64(c.source.Width), Height: float64(c.source.Height)}, nil
	case !a.Upright():
		return w, job.Errorf(job.CodeInput, "%s is rotated, so --bbox is no window of it; leave out --window, "+
			"or give that in columns and rows", c.source.Name)
	}
	cells := raster.NoBounds.With(a.Locate(box.West, box.North)).With(a.Locate(box.East, box.South))
	if w.WholeCells {
		cells = onCells(cells, raster.Affine{XPerColumn: 1, YPerRow: 1}, true)
	}
	// Here West is the first column, and South the first row.
	return option.Window{Column: cells.West, Row: cells.South, Width: cells.Width(), Height: cells.Height()}, nil
}
