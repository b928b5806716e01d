package surface

import (
	"context"
	"math"
	"sync"

	"github.com/demshep/demshep/core/internal/kernel"
	"github.com/demshep/demshep/core/internal/option"
	"github.com/demshep/demshep/core/internal/raster"
	"github.com/demshep/demshep/core/internal/shepard"
	"github.com/demshep/demshep/core/internal/terrain"
)

// An Evaluator gives the surface at points in no order. It serves one goroutine.
type Evaluator[T raster.Float] struct {
	Field *Field[T]

	model       *Model
	point       *shepard.Point
	derivatives terrain.Derivatives[T]
	unlimited   []T
	moved       Positions
	picked      Positions
	collected   [][]T
	scatterer   scatterer
	splits      [3]func() *Split // by order
}

// NewEvaluator returns an evaluator with a field of its own.
func NewEvaluator[T raster.Float](m *Model) *Evaluator[T] {
	return &Evaluator[T]{Field: NewField[T](m), model: m, point: m.Operator.NewPoint()}
}

// Evaluate sets out[k][i] to product k at point i, or NaN outside and in voids.
func (e *Evaluator[T]) Evaluate(ctx context.Context, at Positions, products []option.Product, out [][]T) error {
	if span, all := e.model.Domain.Span(at); span.Cells() <= 16*bucketSide*bucketSide {
		return e.evaluateNear(ctx, span, all, at, products, out)
	}
	// The points lie far apart, as on the two sides of a map's cut.
	for _, values := range out {
		raster.FillVoid(values)
	}
	for _, members := range e.model.Domain.Buckets(at) {
		if err := e.EvaluateSome(ctx, at, members, products, out); err != nil {
			return err
		}
	}
	return nil
}

// EvaluateSome is Evaluate for those points that are listed, which lie close together.
func (e *Evaluator[T]) EvaluateSome(ctx context.Context, at Positions, members []int, products []option.Product, out [][]T) error {
	e.picked.pick(at, members)
	e.collected = raster.Sized(e.collected, len(out))
	for p := range out {
		e.collected[p] = raster.Sized(e.collected[p], len(members))
	}
	span, all := e.model.Domain.Span(e.picked)
	err := e.evaluateNear(ctx, span, all, e.picked, products, e.collected)
	for p, values := range e.collected {
		for k, i := range members {
			out[p][i] = values[k]
		}
	}
	return err
}

func (e *Evaluator[T]) evaluateNear(ctx context.Context, span raster.Rect, allInside bool, at Positions, products []option.Product, out [][]T) error {
	if span.Empty() {
		for _, values := range out {
			raster.FillVoid(values)
		}
		return nil
	}
	if err := e.Field.Load(span); err != nil {
		return err
	}
	order := option.Order(products...)
	direct := e.model.isDefault(kernel.DirectReach[T]()) && order < 2
	if narrow, isNarrow := any(e).(*Evaluator[float32]); isNarrow && len(products) == 1 && !(direct && kernel.HasDirect()) {
		if split := e.splitFor(order); split != nil {
			evaluateSplit(narrow, split, at, allInside, products[0], any(out[0]).([]float32))
			return ctx.Err()
		}
	}
	if direct {
		e.evaluateDirect(at, allInside, products, out)
		return ctx.Err()
	}
	e.derivatives.Resize(1, order)
	for i := range at.Column {
		if i%256 == 0 && ctx.Err() != nil {
			return ctx.Err()
		}
		e.evaluatePoint(at, i, order, products, out)
	}
	return nil
}

func (e *Evaluator[T]) splitFor(order int) *Split {
	if e.splits[order] == nil {
		e.splits[order] = sync.OnceValue(func() *Split { return e.model.Split(order) })
	}
	return e.splits[order]()
}

// exists tells whether a position lies on a valid cell, which must have been loaded if it is in the domain.
func (e *Evaluator[T]) exists(column, row float64) bool {
	domain := &e.model.Domain
	return domain.Contains(column, row) && !(e.Field.Voids && e.Field.Void(domain.Cell(column, row)))
}

// offEdges moves a place just inside its cell. A limited surface can have a
// kink along an edge; there, the derivatives are then those of one side.
func offEdges(at shepard.Place) shepard.Place {
	const inset = 1e-5
	return shepard.Place{Cell: at.Cell, Fraction: min(max(at.Fraction, inset), 1-inset)}
}

func (e *Evaluator[T]) evaluatePoint(at Positions, i, order int, products []option.Product, out [][]T) {
	column, row := at.Column[i], at.Row[i]
	if !e.exists(column, row) {
		for _, values := range out {
			values[i] = T(math.NaN())
		}
		return
	}
	x, y := PlaceOf(column), PlaceOf(row)
	var metric raster.Metric
	if order > 0 {
		e.derivatives.Set(0, e.Derivatives(x, y))
		metric = e.model.Terrain.Ground.MetricAt(column, row)
		if at.NorthColumn != nil {
			metric = metric.Facing(at.NorthColumn[i], at.NorthRow[i])
		}
	}
	for k, product := range products {
		switch {
		case product != option.Height:
			terrain.Derive(e.model.Terrain, product, metric, &e.derivatives, out[k][i:i+1])
		case e.model.NoOvershoot:
			out[k][i] = shepard.Limit(e.Unlimited(x, y), &e.Field.Nodes, x, y)
		default:
			out[k][i] = e.Unlimited(x, y)
		}
	}
}

// Unlimited returns the height at a place in the loaded field, with any overshoot.
func (e *Evaluator[T]) Unlimited(x, y shepard.Place) T {
	e.point.Move(x, y, 0)
	return T(shepard.Value(e.point, &e.Field.Nodes))
}

// Derivatives returns those at a place in the loaded field.
func (e *Evaluator[T]) Derivatives(x, y shepard.Place) shepard.Jet {
	if e.model.NoOvershoot {
		x, y = offEdges(x), offEdges(y)
	}
	e.point.Move(x, y, 2)
	jet := shepard.Derivatives(e.point, &e.Field.Nodes)
	if !e.model.NoOvershoot {
		return jet
	}
	op := &e.model.Operator
	width, height := op.X.Coordinate(x.Cell+1)-op.X.Coordinate(x.Cell), op.Y.Coordinate(y.Cell+1)-op.Y.Coordinate(y.Cell)
	return shepard.LimitDerivatives(jet, &e.Field.Nodes, x, y, width, height)
}
