package terrain

import (
	"github.com/demshep/demshep/core/internal/raster"
	"github.com/demshep/demshep/core/internal/shepard"
)

// Derivatives are those of the height at a run of points, by column (X) and by row (Y). Element i of each slice
// belongs to point i. The second derivatives are empty where only slopes are wanted.
type Derivatives[T raster.Float] struct{ X, Y, XX, XY, YY []T }

// Resize makes room for n points, with derivatives up to an order.
func (d *Derivatives[T]) Resize(n, order int) {
	d.X = raster.Sized(d.X, n)
	d.Y = raster.Sized(d.Y, n)
	if order < 2 {
		n = 0
	}
	d.XX = raster.Sized(d.XX, n)
	d.XY = raster.Sized(d.XY, n)
	d.YY = raster.Sized(d.YY, n)
}

// Set stores the derivatives of point i.
func (d *Derivatives[T]) Set(i int, jet shepard.Jet) {
	d.X[i] = T(jet.X)
	d.Y[i] = T(jet.Y)
	if len(d.XX) > 0 {
		d.XX[i] = T(jet.XX)
		d.XY[i] = T(jet.XY)
		d.YY[i] = T(jet.YY)
	}
}

// From views the points from i on.
func (d *Derivatives[T]) From(i int) *Derivatives[T] {
	second := min(i, len(d.XX))
	return &Derivatives[T]{X: d.X[i:], Y: d.Y[i:], XX: d.XX[second:], XY: d.XY[second:], YY: d.YY[second:]}
}

// List returns the derivatives in the order of the fields.
func (d *Derivatives[T]) List() [][]T { return [][]T{d.X, d.Y, d.XX, d.XY, d.YY} }

// ToGround turns the derivatives of point i into those by metres east (X) and north (Y). With M the metric as a
// matrix, the gradient g becomes Mᵀg and the second derivatives H become MᵀHM. [OnGround] is then their metric.
func (d *Derivatives[T]) ToGround(i int, m *raster.Metric) {
	byColumn, byRow := float64(d.X[i]), float64(d.Y[i])
	d.X[i] = T(m.ColumnEast*byColumn + m.RowEast*byRow)
	d.Y[i] = T(m.ColumnNorth*byColumn + m.RowNorth*byRow)
	if len(d.XX) == 0 {
		return
	}
	xx, xy, yy := float64(d.XX[i]), float64(d.XY[i]), float64(d.YY[i])
	eastX := xx*m.ColumnEast + xy*m.RowEast
	eastY := xy*m.ColumnEast + yy*m.RowEast
	northX := xx*m.ColumnNorth + xy*m.RowNorth
	northY := xy*m.ColumnNorth + yy*m.RowNorth
	d.XX[i] = T(eastX*m.ColumnEast + eastY*m.RowEast)
	d.XY[i] = T(eastX*m.ColumnNorth + eastY*m.RowNorth)
	d.YY[i] = T(northX*m.ColumnNorth + northY*m.RowNorth)
}

// OnGround is the metric of derivatives that are by metres east and north already.
var OnGround = raster.Metric{ColumnEast: 1, RowNorth: 1}
