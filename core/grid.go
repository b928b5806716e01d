package core

import (
	"math"

	"github.com/demshep/demshep/core/internal/wkt"
)

// A Window is a rectangle of cells. X counts columns and Y rows.
type Window struct{ X, Y, Width, Height int }

func (w Window) cells() int  { return w.Width * w.Height }
func (w Window) empty() bool { return w.Width <= 0 || w.Height <= 0 }
func (w Window) right() int  { return w.X + w.Width }
func (w Window) bottom() int { return w.Y + w.Height }

func (w Window) grow(dx, dy int) Window {
	return Window{w.X - dx, w.Y - dy, w.Width + 2*dx, w.Height + 2*dy}
}

func (w Window) intersect(o Window) Window {
	x, y := max(w.X, o.X), max(w.Y, o.Y)
	return Window{x, y, max(0, min(w.right(), o.right())-x), max(0, min(w.bottom(), o.bottom())-y)}
}

func (w Window) union(o Window) Window {
	if w.empty() {
		return o
	}
	if o.empty() {
		return w
	}
	x, y := min(w.X, o.X), min(w.Y, o.Y)
	return Window{x, y, max(w.right(), o.right()) - x, max(w.bottom(), o.bottom()) - y}
}

// A Grid places a raster on the map.
type Grid struct {
	Width, Height int
	// GeoTransform is GDAL's: the corner (column, row) lies at
	// x = g[0] + column·g[1] + row·g[2], y = g[3] + column·g[4] + row·g[5].
	// All zero means that the raster is not georeferenced.
	GeoTransform [6]float64
	// CRS is WKT (version 1 or 2), or empty. x is east or longitude whatever
	// axis order it states.
	CRS string
}

func (g Grid) window() Window { return Window{0, 0, g.Width, g.Height} }

func (g Grid) affine() affine {
	if g.GeoTransform == [6]float64{} {
		return affine{0, 1, 0, 0, 0, 1}
	}
	return g.GeoTransform
}

// CellMetres returns the ground length of one step along a row and along a
// column, at a row coordinate (0.5 is the middle of the first row). Without a
// CRS, map units count as metres.
func (g Grid) CellMetres(row float64) (dx, dy float64) {
	a := g.affine()
	_, y := a.apply(float64(g.Width)/2, row)
	east, north := wkt.Describe(g.CRS).MetresPerUnit(y)
	return math.Hypot(a[1]*east, a[4]*north), math.Hypot(a[2]*east, a[5]*north)
}

// bounds returns xmin, ymin, xmax, ymax.
func (g Grid) bounds() [4]float64 {
	b := [4]float64{math.Inf(1), math.Inf(1), math.Inf(-1), math.Inf(-1)}
	for corner := range 4 {
		x, y := g.affine().apply(float64(corner%2*g.Width), float64(corner/2*g.Height))
		b = [4]float64{min(b[0], x), min(b[1], y), max(b[2], x), max(b[3], y)}
	}
	return b
}

// affine is a geotransform.
type affine [6]float64

func (a affine) apply(column, row float64) (x, y float64) {
	return a[0] + column*a[1] + row*a[2], a[3] + column*a[4] + row*a[5]
}

// locate inverts apply. It takes the origin off first, which keeps the digits.
func (a affine) locate(x, y float64) (column, row float64) {
	x, y = x-a[0], y-a[3]
	if a.upright() {
		return x / a[1], y / a[5]
	}
	det := a.determinant()
	return (x*a[5] - y*a[2]) / det, (y*a[1] - x*a[4]) / det
}

func (a affine) determinant() float64 { return a[1]*a[5] - a[2]*a[4] }
func (a affine) upright() bool        { return a[2] == 0 && a[4] == 0 }
func (a affine) northUp() bool        { return a.upright() && a[1] > 0 && a[5] < 0 }

func (a affine) cellSize() (dx, dy float64) { return math.Hypot(a[1], a[4]), math.Hypot(a[2], a[5]) }

func (a affine) usable() bool {
	return finite(a[0]) && finite(a[3]) && finite(a.determinant()) && a.determinant() != 0
}

func finite(v float64) bool { return v-v == 0 }

// floorDiv is a/b rounded down, for b > 0.
func floorDiv(a, b int) int {
	if a < 0 {
		return -((b - 1 - a) / b)
	}
	return a / b
}
