package terrain

import (
	"github.com/demshep/demshep/core/internal/option"
	"github.com/demshep/demshep/core/internal/raster"
)

// FromParts fills out with a product, from the values of its [option.Product.Parts].
func FromParts[T raster.Float](t *Terrain, product option.Product, parts [][]T, out []T) {
	if product == option.Height {
		copy(out, parts[0])
		return
	}
	d := Derivatives[T]{X: parts[0], Y: parts[1]}
	if option.Order(product) == 2 {
		d.XX, d.XY, d.YY = parts[2], parts[3], parts[4]
	}
	inMetres := *t
	inMetres.zMetres = 1 // The parts have been converted already.
	Derive(&inMetres, product, OnGround, &d, out)
}

// secondDerivatives gives aᵀHb, with H the second derivatives by column and row. Each of a and b is the columns and
// rows that one metre east crosses, or those that one metre north does.
func secondDerivatives[T raster.Float](
	product option.Product, m raster.Metric, zMetres float64, d *Derivatives[T], out []T,
) {
	type step struct{ columns, rows float64 }
	east := step{columns: m.ColumnEast, rows: m.RowEast}
	north := step{columns: m.ColumnNorth, rows: m.RowNorth}
	a, b := east, north
	switch product {
	case option.D2zDx2:
		b = east
	case option.D2zDy2:
		a = north
	}
	for i := range out {
		bend := float64(d.XX[i]) * a.columns * b.columns
		bend += float64(d.XY[i]) * (a.columns*b.rows + a.rows*b.columns)
		bend += float64(d.YY[i]) * a.rows * b.rows
		out[i] = T(zMetres * bend)
	}
}
