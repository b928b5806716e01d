package surface

import (
	"context"
	"math"

	"github.com/demshep/demshep/core/internal/option"
	"github.com/demshep/demshep/core/internal/raster"
	"github.com/demshep/demshep/core/internal/shepard"
	"github.com/demshep/demshep/core/internal/terrain"
)

// evaluatePlain is the path [Plain]. It does one point at a time.
func (e *Evaluator[T]) evaluatePlain(ctx context.Context, at Positions, products []option.Product, out [][]T) error {
	order := option.Order(products...)
	e.derivatives.Resize(1, order)
	for i := range at.Column {
		if i%pointsBetweenChecks == 0 && ctx.Err() != nil {
			return ctx.Err()
		}
		e.evaluatePoint(at, i, order, products, out)
	}
	return nil
}

func (e *Evaluator[T]) evaluatePoint(at Positions, i, order int, products []option.Product, out [][]T) {
	if !e.exists(at.Column[i], at.Row[i]) {
		for _, values := range out {
			values[i] = T(math.NaN())
		}
		return
	}
	x := PlaceOf(at.Column[i])
	y := PlaceOf(at.Row[i])
	var metric raster.Metric
	if order > 0 {
		e.derivatives.Set(0, e.jetAt(x, y))
		metric = e.metricAt(at, i)
	}
	for k, product := range products {
		switch {
		case product != option.Height:
			terrain.Derive(e.model.Terrain, product, metric, &e.derivatives, out[k][i:i+1])
		case e.model.NoOvershoot:
			out[k][i] = shepard.Limit(e.unlimitedAt(x, y), &e.field.Nodes, x, y)
		default:
			out[k][i] = e.unlimitedAt(x, y)
		}
	}
}

// metricAt returns the metric of point i.
func (e *Evaluator[T]) metricAt(at Positions, i int) raster.Metric {
	if at.Metrics != nil {
		return at.Metrics[i]
	}
	metric := e.model.Terrain.Ground.MetricAt(at.Column[i], at.Row[i])
	if at.NorthColumn != nil {
		return metric.Facing(at.NorthColumn[i], at.NorthRow[i])
	}
	return metric
}

// unlimitedAt returns the height at a place in the loaded field, with any overshoot.
func (e *Evaluator[T]) unlimitedAt(x, y shepard.Place) T {
	e.point.Move(x, y, 0)
	return T(shepard.Value(e.point, &e.field.Nodes))
}

// jetAt returns the first and second derivatives at a place in the loaded field.
func (e *Evaluator[T]) jetAt(x, y shepard.Place) shepard.Jet {
	if e.model.NoOvershoot {
		x = offEdges(x)
		y = offEdges(y)
	}
	e.point.Move(x, y, 2)
	jet := shepard.Derivatives(e.point, &e.field.Nodes)
	if !e.model.NoOvershoot {
		return jet
	}
	op := &e.model.Operator
	width := op.X.Coordinate(x.Cell+1) - op.X.Coordinate(x.Cell)
	height := op.Y.Coordinate(y.Cell+1) - op.Y.Coordinate(y.Cell)
	return shepard.LimitDerivatives(jet, &e.field.Nodes, x, y, width, height)
}

// offEdges moves a place just inside the square between four nodes. A limited surface can have a kink along the
// square's edge, and the derivatives there are then those of one side.
func offEdges(at shepard.Place) shepard.Place {
	const inset = 1e-5
	return shepard.Place{Cell: at.Cell, Fraction: min(max(at.Fraction, inset), 1-inset)}
}
