package surface

import (
	"math"

	"github.com/demshep/demshep/core/internal/kernel"
	"github.com/demshep/demshep/core/internal/option"
	"github.com/demshep/demshep/core/internal/raster"
	"github.com/demshep/demshep/core/internal/shepard"
	"github.com/demshep/demshep/core/internal/terrain"
)

// evaluateDirect does all points in vectors, and then mends those that are outside, void or limited.
func (e *Evaluator[T]) evaluateDirect(at Positions, allInside bool, products []option.Product, out [][]T) {
	nodes := kernel.Lattice[T]{Z: e.Field.Nodes.Z, Stride: e.Field.Nodes.Stride, Left: e.Field.Nodes.X, Top: e.Field.Nodes.Y}
	var metric raster.Metric
	if option.Order(products...) > 0 {
		e.gradient(nodes, at)
		metric = e.sharedMetric(at)
	}
	for k, product := range products {
		if product == option.Height {
			kernel.Direct(out[k], nodes, at.Column, at.Row)
		} else {
			terrain.Derive(e.model.Terrain, product, metric, &e.derivatives, out[k])
		}
	}
	for k, product := range products {
		e.mend(at, allInside, product, out[k])
	}
}

// mend voids the points that are outside or in voids, and limits heights.
func (e *Evaluator[T]) mend(at Positions, allInside bool, product option.Product, values []T) {
	limited := e.model.NoOvershoot && product == option.Height
	if allInside && !e.Field.Voids && !limited {
		return
	}
	for i, column := range at.Column {
		if row := at.Row[i]; !e.exists(column, row) {
			values[i] = T(math.NaN())
		} else if limited {
			values[i] = shepard.Limit(values[i], &e.Field.Nodes, PlaceOf(column), PlaceOf(row))
		}
	}
}

// gradient sets the derivatives by column and row.
func (e *Evaluator[T]) gradient(nodes kernel.Lattice[T], at Positions) {
	d := &e.derivatives
	d.Resize(len(at.Column), 1)
	if e.model.NoOvershoot {
		e.limitedGradient(d.X, d.Y, nodes, at)
	} else {
		kernel.Gradient(d.X, d.Y, nodes, at.Column, at.Row)
	}
}

// sharedMetric returns one metric for all the derivatives. If each point has its own, it applies those first.
func (e *Evaluator[T]) sharedMetric(at Positions) raster.Metric {
	if ground := e.model.Terrain.Ground; ground.Uniform() && at.NorthColumn == nil {
		return ground.MetricAt(0, 0)
	}
	e.toGround(at)
	return raster.Metric{ColumnEast: 1, RowNorth: 1}
}

// toGround turns the derivatives by column and row into those by metres east and north.
func (e *Evaluator[T]) toGround(at Positions) {
	d, ground := &e.derivatives, e.model.Terrain.Ground
	east, north := d.X, d.Y
	own, sameAlongRows, uniform := ground.MetricAt(at.Column[0], at.Row[0]), ground.SameAlongRows(), ground.Uniform()
	for i := range east {
		if !uniform && i > 0 && (at.Row[i] != at.Row[i-1] || !sameAlongRows) {
			own = ground.MetricAt(at.Column[i], at.Row[i])
		}
		m, byColumn, byRow := own, float64(east[i]), float64(north[i])
		if at.NorthColumn != nil {
			m = m.Facing(at.NorthColumn[i], at.NorthRow[i])
		}
		east[i], north[i] = T(m.ColumnEast*byColumn+m.RowEast*byRow), T(m.ColumnNorth*byColumn+m.RowNorth*byRow)
		if len(d.XX) > 0 {
			xx, xy, yy := float64(d.XX[i]), float64(d.XY[i]), float64(d.YY[i])
			eastX, eastY := xx*m.ColumnEast+xy*m.RowEast, xy*m.ColumnEast+yy*m.RowEast
			northX, northY := xx*m.ColumnNorth+xy*m.RowNorth, xy*m.ColumnNorth+yy*m.RowNorth
			d.XX[i], d.XY[i], d.YY[i] = T(eastX*m.ColumnEast+eastY*m.RowEast), T(eastX*m.ColumnNorth+eastY*m.RowNorth), T(northX*m.ColumnNorth+northY*m.RowNorth)
		}
	}
}

func (e *Evaluator[T]) limitedGradient(byColumn, byRow []T, nodes kernel.Lattice[T], at Positions) {
	n := len(byColumn)
	e.moved.Resize(n)
	e.unlimited = raster.Sized(e.unlimited, n)
	for i := range n {
		x, y := offEdges(PlaceOf(at.Column[i])), offEdges(PlaceOf(at.Row[i]))
		e.moved.Column[i], e.moved.Row[i] = float64(x.Cell)+0.5+x.Fraction, float64(y.Cell)+0.5+y.Fraction
	}
	kernel.Direct(e.unlimited, nodes, e.moved.Column, e.moved.Row)
	kernel.Gradient(byColumn, byRow, nodes, e.moved.Column, e.moved.Row)
	for i, z := range e.unlimited {
		x, y := PlaceOf(e.moved.Column[i]), PlaceOf(e.moved.Row[i])
		if e.model.Domain.Contains(at.Column[i], at.Row[i]) && shepard.Limit(z, &e.Field.Nodes, x, y) != z {
			bound := shepard.LimitDerivatives(shepard.Jet{V: float64(z), X: float64(byColumn[i]), Y: float64(byRow[i])}, &e.Field.Nodes, x, y, 1, 1)
			byColumn[i], byRow[i] = T(bound.X), T(bound.Y)
		}
	}
}
