package mosaic

import (
	"math"
	"slices"

	"github.com/demshep/demshep/core/internal/raster"
	"github.com/demshep/demshep/core/internal/surface"
	"github.com/demshep/demshep/core/internal/warp"
)

// A cover tells, without interpolating, which cells of another grid have their centres in a layer's valid cells.
type cover struct {
	layer   *layer
	extent  raster.Rect // of the layer's own cells
	mapping warp.Mapping
	// gridCells are the grid's among the layer's cells, if the two have one lattice. Otherwise it is nil.
	gridCells *raster.Rect
}

// coverOn puts the layer under a grid. The operation is the one from the layer's CRS to the grid's, or "".
func (l *layer) coverOn(target raster.Layout, operation string, precision raster.Type) (*cover, error) {
	own, err := l.plain()
	if err != nil {
		return nil, err
	}
	transform, err := l.transformFrom(target, operation)
	if err != nil {
		return nil, err
	}
	mapping := warp.NewMapping(own.Locator(), target.Grid, transform, precision)
	c := &cover{layer: l, extent: own.Cells.Extent(), mapping: mapping}
	cells, fits := l.sheet.cellsOf(&tile{info: raster.Info{Grid: target.Grid}})
	if fits && transform == nil && !cells.Intersect(c.extent).Empty() {
		c.gridCells = &cells
	}
	return c, nil
}

// ownCells returns the layer's cells that are those of a window. The layer must have the lattice of the grid.
func (c *cover) ownCells(w raster.Rect) raster.Rect {
	w.X += c.gridCells.X
	w.Y += c.gridCells.Y
	return w
}

// pick returns the value of the layer's cell under the centre of each cell of a window, or NaN outside the layer.
// read gives the values in a window of the layer's cells.
func (c *cover) pick(w raster.Rect, read func(raster.Rect) ([]float64, error)) ([]float64, error) {
	var at surface.Positions
	at.Resize(w.Cells())
	if err := c.mapping.Locate(w, at.Column, at.Row); err != nil {
		return nil, err
	}
	picks := make([]float64, w.Cells())
	raster.FillVoid(picks)
	domain := surface.NewDomain(c.extent, surface.Uneven{}, 1)
	for span, members := range nearEachOther(&domain, at) {
		values, err := read(span)
		if err != nil {
			return nil, err
		}
		for _, k := range members {
			picks[k] = values[span.Index(domain.Cell(at.Column[k], at.Row[k]))]
		}
	}
	return picks, nil
}

// mark sets those cells of a window that the layer covers, and leaves the others.
func (c *cover) mark(covered []bool, w raster.Rect) error {
	if c.gridCells != nil {
		z, err := c.layer.heights(c.ownCells(w))
		for k := range z {
			covered[k] = covered[k] || !math.IsNaN(z[k])
		}
		return err
	}
	share, err := c.share(w)
	if share == all {
		raster.Fill(covered, true)
	}
	if share != some || err != nil {
		return err
	}
	z, err := c.pick(w, c.layer.heights)
	for k := range z {
		covered[k] = covered[k] || !math.IsNaN(z[k])
	}
	return err
}

// A portion is how much of a window a layer covers.
type portion int

const (
	some portion = iota // This also stands for a portion that is not known.
	none
	all
)

// share looks at the layer's own cells under a window, which are far fewer if the layer is coarser than the grid.
func (c *cover) share(w raster.Rect) (portion, error) {
	const mostRead = 1 << 17 // cells
	span, placed, err := c.span(w)
	if !placed {
		return some, err
	}
	inside := span.Intersect(c.extent)
	if inside.Empty() {
		return none, nil
	}
	if inside.Width > mostRead/inside.Height {
		return some, nil
	}
	z, err := c.layer.heights(inside)
	switch {
	case err != nil:
		return some, err
	case !slices.ContainsFunc(z, raster.Finite):
		return none, nil
	case inside == span && !slices.ContainsFunc(z, math.IsNaN):
		return all, nil
	}
	return some, nil
}

// span returns the layer's cells under the border of a window, and so under all of it. placed is false if a part of
// that border has no place on the layer's map.
func (c *cover) span(w raster.Rect) (span raster.Rect, placed bool, err error) {
	sides := [...]raster.Rect{
		{X: w.X, Y: w.Y, Width: w.Width, Height: 1},
		{X: w.X, Y: w.Bottom() - 1, Width: w.Width, Height: 1},
		{X: w.X, Y: w.Y, Width: 1, Height: w.Height},
		{X: w.Right() - 1, Y: w.Y, Width: 1, Height: w.Height},
	}
	var at surface.Positions
	for _, side := range sides {
		at.Resize(side.Cells())
		if err := c.mapping.Locate(side, at.Column, at.Row); err != nil {
			return span, false, err
		}
		for k, column := range at.Column {
			if !(math.Abs(column)+math.Abs(at.Row[k]) < raster.MaxSide) {
				return span, false, nil
			}
			span = span.Union(raster.Cell(int(math.Floor(column)), int(math.Floor(at.Row[k]))))
		}
	}
	return span.Grow(1, 1), true, nil // A position on the layer's border belongs to the cell within.
}
