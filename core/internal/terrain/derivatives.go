package terrain

import (
	"github.com/demshep/demshep/core/internal/raster"
	"github.com/demshep/demshep/core/internal/shepard"
)

// Derivatives are those of a run of points, by column (X) and by row (Y). The
// second ones are empty where only slopes are wanted.
type Derivatives[T raster.Float] struct{ X, Y, XX, XY, YY []T }

// Resize makes room for n points, with derivatives up to an order.
func (d *Derivatives[T]) Resize(n, order int) {
	d.X, d.Y = raster.Sized(d.X, n), raster.Sized(d.Y, n)
	if order < 2 {
		n = 0
	}
	d.XX, d.XY, d.YY = raster.Sized(d.XX, n), raster.Sized(d.XY, n), raster.Sized(d.YY, n)
}

// Set stores the derivatives of point i.
func (d *Derivatives[T]) Set(i int, jet shepard.Jet) {
	d.X[i], d.Y[i] = T(jet.X), T(jet.Y)
	if len(d.XX) > 0 {
		d.XX[i], d.XY[i], d.YY[i] = T(jet.XX), T(jet.XY), T(jet.YY)
	}
}

// From views the points from i on.
func (d *Derivatives[T]) From(i int) *Derivatives[T] {
	second := min(i, len(d.XX))
	return &Derivatives[T]{d.X[i:], d.Y[i:], d.XX[second:], d.XY[second:], d.YY[second:]}
}

// List returns the derivatives in the order of the fields.
func (d *Derivatives[T]) List() [][]T { return [][]T{d.X, d.Y, d.XX, d.XY, d.YY} }
