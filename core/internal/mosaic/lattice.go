package mosaic

import (
	"math"

	"github.com/demshep/demshep/core/internal/crs"
	"github.com/demshep/demshep/core/internal/raster"
)

// partOf returns the grid of some cells on the lattice of another.
func partOf(grid raster.Grid, cells raster.Rect) raster.Grid {
	a := raster.AffineOf(grid)
	a.X, a.Y = a.Apply(float64(cells.X), float64(cells.Y))
	return raster.Grid{Width: cells.Width, Height: cells.Height, GeoTransform: a.GeoTransform(), CRS: grid.CRS}
}

// centresOf returns the map coordinates of the cells in a window.
func centresOf(grid raster.Grid, w raster.Rect) (x, y []float64) {
	lattice := raster.AffineOf(grid)
	for cell := range w.Tiles(1, 1) {
		east, north := lattice.Apply(float64(cell.X)+0.5, float64(cell.Y)+0.5)
		x = append(x, east)
		y = append(y, north)
	}
	return x, y
}

// cellsWithin returns the cells of a grid's lattice whose centres lie within some bounds. On a lattice that is turned,
// it is the least window that holds those.
func cellsWithin(grid raster.Grid, b raster.Bounds) raster.Rect {
	lattice := raster.AffineOf(grid)
	span := raster.NoBounds // in columns and rows
	for _, x := range [...]float64{b.West, b.East} {
		for _, y := range [...]float64{b.South, b.North} {
			span = span.With(lattice.Locate(x, y))
		}
	}
	edge := func(position float64) int {
		return int(math.Round(min(max(position, -raster.MaxSide), raster.MaxSide)))
	}
	return raster.Between(edge(span.West), edge(span.South), edge(span.East), edge(span.North))
}

// cellsUnder returns a window of a grid's lattice that holds some bounds in any CRS.
func (m *Mosaic) cellsUnder(grid raster.Grid, system string, b raster.Bounds) (raster.Rect, error) {
	b, err := m.routes.outline(system, grid.CRS, b)
	if err != nil {
		return raster.Rect{}, err
	}
	if !m.routes.same(system, grid.CRS) {
		b = withSpare(b)
	}
	own := raster.BoundsOf(grid)
	middle := (b.West + b.East) / 2
	turns := crs.Describe(grid.CRS).Turn().Near(middle, (own.West+own.East)/2) - middle
	b.West += turns
	b.East += turns
	return cellsWithin(grid, b).Grow(1, 1), nil
}

// withSpare widens an outline. That is made of a few points, and the true border may bulge between them.
func withSpare(outline raster.Bounds) raster.Bounds {
	const spare = 0.05
	return outline.Grow(spare*outline.Width(), spare*outline.Height())
}
