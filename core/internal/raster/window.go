package raster

import "iter"

// A Window is a rectangle of cells. X counts columns and Y rows.
type Window struct{ X, Y, Width, Height int }

// A Rect is a [Window] with methods.
type Rect Window

// Cell returns the rectangle of one cell.
func Cell(column, row int) Rect { return Rect{X: column, Y: row, Width: 1, Height: 1} }

// Between returns the cells from a first column and row up to, but without, right and bottom.
func Between(left, top, right, bottom int) Rect {
	return Rect{X: left, Y: top, Width: right - left, Height: bottom - top}
}

// Cells counts the cells.
func (r Rect) Cells() int { return r.Width * r.Height }

// Empty tells that there are no cells.
func (r Rect) Empty() bool { return r.Width <= 0 || r.Height <= 0 }

// Right returns the column after the last.
func (r Rect) Right() int { return r.X + r.Width }

// Bottom returns the row after the last.
func (r Rect) Bottom() int { return r.Y + r.Height }

// Contains tells whether a cell is among them.
func (r Rect) Contains(column, row int) bool {
	return column >= r.X && column < r.Right() && row >= r.Y && row < r.Bottom()
}

// Index returns where a cell is when the rectangle is stored row after row.
func (r Rect) Index(column, row int) int { return (row-r.Y)*r.Width + column - r.X }

// Grow adds a margin on every side.
func (r Rect) Grow(dx, dy int) Rect {
	return Rect{X: r.X - dx, Y: r.Y - dy, Width: r.Width + 2*dx, Height: r.Height + 2*dy}
}

// Intersect returns the cells that both have.
func (r Rect) Intersect(o Rect) Rect {
	left := max(r.X, o.X)
	top := max(r.Y, o.Y)
	right := min(r.Right(), o.Right())
	bottom := min(r.Bottom(), o.Bottom())
	return Rect{X: left, Y: top, Width: max(0, right-left), Height: max(0, bottom-top)}
}

// Union returns the least rectangle that holds both.
func (r Rect) Union(o Rect) Rect {
	switch {
	case r.Empty():
		return o
	case o.Empty():
		return r
	}
	return Between(min(r.X, o.X), min(r.Y, o.Y), max(r.Right(), o.Right()), max(r.Bottom(), o.Bottom()))
}

// Tiles cuts the rectangle from its corner, row by row.
func (r Rect) Tiles(width, height int) iter.Seq[Rect] {
	return r.tilesFrom(r.X, r.Y, width, height, r)
}

// Blocks lists, whole and row by row, those blocks of a tiling from cell (0, 0) that the rectangle touches.
func (r Rect) Blocks(width, height int) iter.Seq[Rect] {
	left := FloorDiv(r.X, width) * width
	top := FloorDiv(r.Y, height) * height
	return r.tilesFrom(left, top, width, height, r.Grow(width, height))
}

// tilesFrom covers the rectangle with tiles from some corner on, and cuts each to fit within another rectangle.
func (r Rect) tilesFrom(left, top, width, height int, within Rect) iter.Seq[Rect] {
	return func(yield func(Rect) bool) {
		for y := top; y < r.Bottom(); y += height {
			for x := left; x < r.Right(); x += width {
				tile := Rect{X: x, Y: y, Width: width, Height: height}
				if !yield(tile.Intersect(within)) {
					return
				}
			}
		}
	}
}

// FloorDiv is a/b rounded down, for b > 0.
func FloorDiv(a, b int) int {
	if a < 0 {
		return -((b - 1 - a) / b)
	}
	return a / b
}

// EdgeSlack, in cells, keeps a point on an edge inside despite rounding.
const EdgeSlack = 1e-7
