package raster

import "math"

// An Affine is a geotransform with names. With columns and rows counted from the corner of the first cell,
//
//	x = X + column·XPerColumn + row·XPerRow
//	y = Y + column·YPerColumn + row·YPerRow
type Affine struct {
	X, XPerColumn, XPerRow float64
	Y, YPerColumn, YPerRow float64
}

// AffineOf returns a grid's geotransform. Without georeferencing, coordinates count columns and rows.
func AffineOf(g Grid) Affine {
	if !Georeferenced(g) {
		return Affine{XPerColumn: 1, YPerRow: 1}
	}
	t := g.GeoTransform
	return Affine{X: t[0], XPerColumn: t[1], XPerRow: t[2], Y: t[3], YPerColumn: t[4], YPerRow: t[5]}
}

// GeoTransform lists the numbers in GDAL's order.
func (a Affine) GeoTransform() [6]float64 {
	return [6]float64{a.X, a.XPerColumn, a.XPerRow, a.Y, a.YPerColumn, a.YPerRow}
}

// Apply returns the map position that lies so many cells from the corner.
func (a Affine) Apply(column, row float64) (x, y float64) {
	x = a.X + column*a.XPerColumn + row*a.XPerRow
	y = a.Y + column*a.YPerColumn + row*a.YPerRow
	return x, y
}

// Locate inverts Apply. It takes the corner off first, which keeps the digits.
func (a Affine) Locate(x, y float64) (column, row float64) { return a.Crossed(x-a.X, y-a.Y) }

// Crossed returns the columns and rows that a move on the map crosses.
func (a Affine) Crossed(dx, dy float64) (columns, rows float64) {
	if a.Upright() {
		return dx / a.XPerColumn, dy / a.YPerRow
	}
	det := a.Determinant()
	columns = (dx*a.YPerRow - dy*a.XPerRow) / det
	rows = (dy*a.XPerColumn - dx*a.YPerColumn) / det
	return columns, rows
}

// Scaled returns the geotransform of cells that are factor times as large, from the same corner.
func (a Affine) Scaled(factor float64) Affine {
	a.XPerColumn *= factor
	a.XPerRow *= factor
	a.YPerColumn *= factor
	a.YPerRow *= factor
	return a
}

// Determinant is the signed area of a cell.
func (a Affine) Determinant() float64 { return a.XPerColumn*a.YPerRow - a.XPerRow*a.YPerColumn }

// Upright tells that rows run along x and columns along y.
func (a Affine) Upright() bool { return a.XPerRow == 0 && a.YPerColumn == 0 }

// NorthUp tells that the first cell is the north-western one of an upright grid.
func (a Affine) NorthUp() bool { return a.Upright() && a.XPerColumn > 0 && a.YPerRow < 0 }

// CellSize returns the lengths of a cell's sides, in map units.
func (a Affine) CellSize() (dx, dy float64) {
	return math.Hypot(a.XPerColumn, a.YPerColumn), math.Hypot(a.XPerRow, a.YPerRow)
}

// Usable tells that the cells have a place and an area.
func (a Affine) Usable() bool {
	return Finite(a.X) && Finite(a.Y) && Finite(a.Determinant()) && a.Determinant() != 0
}
