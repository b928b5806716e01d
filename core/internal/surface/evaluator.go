package surface

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/demshep/demshep/core/internal/kernel"
	"github.com/demshep/demshep/core/internal/option"
	"github.com/demshep/demshep/core/internal/raster"
	"github.com/demshep/demshep/core/internal/shepard"
	"github.com/demshep/demshep/core/internal/terrain"
)

const (
	// mostLoaded is the most cells that points may span and still be served from one load.
	mostLoaded = 16 * bucketCells * bucketCells
	// lonePointCells is about what loading for one point costs on a refined surface, in the source cells of a large
	// load. Points that are sparser are each loaded alone, which spares running the network between them.
	lonePointCells = 400
	// pointsBetweenChecks is how many points of the plain path may pass before a cancellation is noticed.
	pointsBetweenChecks = 256
)

// An Evaluator gives the surface at points in no order. It serves one goroutine.
type Evaluator[T raster.Float] struct {
	model *Model
	// field is the one in use. It is own, unless the evaluator has borrowed one that is loaded already.
	field, own *Field[T]
	// held is the cells that own serves without loading; see [Evaluator.Hold].
	held raster.Rect
	// loadedNodes counts the nodes of all loads so far.
	loadedNodes int
	// routes has the way to take for each order of derivatives, once that is known.
	routes [3]*route

	point        *shepard.Point // It serves the plain path.
	scatterer    scatterer      // It serves the path of terms.
	derivatives  terrain.Derivatives[T]
	coefficients []float32 // They serve a spline.

	// moved and unlimited are the points and heights from which the direct path limits its slopes.
	moved     Positions
	unlimited []T

	// picked and collected are the points and results of evaluateSome, packed together.
	picked    Positions
	collected [][]T
}

// A route is a path, with the operator's terms if it needs them.
type route struct {
	path  Path
	split *Split
	reach int // It is that of the direct kernel for heights.
	// spline, unless nil, takes the place of the path.
	spline Spline
}

// NewEvaluator returns an evaluator that takes the fastest path for whatever it is asked.
func NewEvaluator[T raster.Float](m *Model) *Evaluator[T] {
	field := NewField[T](m)
	return &Evaluator[T]{model: m, field: field, own: field, point: m.Operator.NewPoint()}
}

// borrow makes the evaluator use a field that holds all points to come. With nil it loads for itself again.
func (e *Evaluator[T]) borrow(loaded *Field[T]) { e.field = cmp.Or(loaded, e.own) }

func (e *Evaluator[T]) borrows() bool { return e.field != e.own }

// Take sets the path for products of an order. The model must allow it; see [Model.Allows].
func (e *Evaluator[T]) Take(path Path, order int) {
	e.routes[order] = &route{path: path, reach: kernel.DirectReach[T]()}
	if path == Terms {
		e.routes[order].split = e.model.Split(order)
	}
}

// Evaluate sets out[k][i] to product k at point i, or to NaN outside and in voids.
func (e *Evaluator[T]) Evaluate(ctx context.Context, at Positions, products []option.Product, out [][]T) error {
	if span, all := e.model.Domain.Span(at); span.Cells() <= mostLoaded {
		return e.evaluateNear(ctx, span, all, at, products, out)
	}
	// The points lie far apart, as on the two sides of a map's cut.
	fillVoid(out)
	for _, members := range e.model.Domain.Buckets(at) {
		if err := e.evaluateSome(ctx, at, members, products, out); err != nil {
			return err
		}
	}
	return nil
}

// evaluateSome is Evaluate for the points that are listed, which lie in one bucket.
func (e *Evaluator[T]) evaluateSome(
	ctx context.Context, at Positions, members []int, products []option.Product, out [][]T,
) error {
	e.picked.pick(at, members)
	span, all := e.model.Domain.Span(e.picked)
	if len(members) > 1 && e.sparse(span, len(members)) {
		for one := range slices.Chunk(members, 1) {
			if err := e.evaluateSome(ctx, at, one, products, out); err != nil {
				return err
			}
		}
		return nil
	}
	e.collected = raster.Sized(e.collected, len(out))
	for k := range out {
		e.collected[k] = raster.Sized(e.collected[k], len(members))
	}
	if err := e.evaluateNear(ctx, span, all, e.picked, products, e.collected); err != nil {
		return err
	}
	for k, values := range e.collected {
		for n, i := range members {
			out[k][i] = values[n]
		}
	}
	return nil
}

// Hold loads the nodes over some cells of the domain, for a caller that will ask for several parts of them, which
// then need no halos of their own. They serve until a point lies elsewhere, or Hold is called with no cells.
func (e *Evaluator[T]) Hold(cells raster.Rect) error {
	e.held = raster.Rect{}
	if cells.Empty() {
		return nil
	}
	err := e.own.Load(cells)
	if err == nil {
		e.held = cells
	}
	return err
}

// sparse tells whether loading each of some points alone costs less than loading their span.
func (e *Evaluator[T]) sparse(span raster.Rect, points int) bool {
	if !e.model.Refined() || e.borrows() {
		return false
	}
	nodesInCell := e.model.Scale * e.model.Scale
	return points*lonePointCells*nodesInCell < span.Cells()
}

// evaluateNear loads the span of the points that are inside the domain, and evaluates all points.
func (e *Evaluator[T]) evaluateNear(
	ctx context.Context, span raster.Rect, allInside bool, at Positions, products []option.Product, out [][]T,
) error {
	if err := ctx.Err(); err != nil {
		return err
	}
	if span.Empty() {
		fillVoid(out)
		return nil
	}
	if !e.borrows() && span.Intersect(e.held) != span {
		e.held = raster.Rect{}
		if err := e.field.Load(span); err != nil {
			return err
		}
		e.loadedNodes += e.field.Window.Cells()
	}
	order := option.Order(products...)
	if e.routes[order] == nil {
		e.Take(e.model.fastestPath(raster.TypeOf[T](), order), order)
	}
	switch route := e.routes[order]; {
	case route.spline != nil:
		narrow := any(e).(*Evaluator[float32])
		evaluateSpline(narrow, route.spline, span, at, allInside, products[0], any(out[0]).([]float32))
		return ctx.Err()
	case route.path == Direct:
		e.evaluateDirect(route.reach, at, allInside, products, out)
		return ctx.Err()
	case route.path == Terms:
		narrow := any(e).(*Evaluator[float32])
		return evaluateTerms(ctx, narrow, route.split, at, allInside, products, any(out).([][]float32))
	}
	return e.evaluatePlain(ctx, at, products, out)
}

func fillVoid[T raster.Float](out [][]T) {
	for _, values := range out {
		raster.FillVoid(values)
	}
}

// exists tells whether a position lies on a valid cell, which must have been loaded if it is in the domain.
func (e *Evaluator[T]) exists(column, row float64) bool {
	domain := &e.model.Domain
	if !domain.Contains(column, row) {
		return false
	}
	return !e.field.Voids || !e.field.void(domain.Cell(column, row))
}

// mend finishes what a fast path has computed for all points alike. It voids the points that are outside or in
// voids, and limits heights.
func (e *Evaluator[T]) mend(at Positions, allInside bool, product option.Product, values []T) {
	limited := e.model.NoOvershoot && product == option.Height
	if allInside && !e.field.Voids && !limited {
		return
	}
	for i, column := range at.Column {
		row := at.Row[i]
		if !e.exists(column, row) {
			values[i] = T(math.NaN())
		} else if limited {
			values[i] = shepard.Limit(values[i], &e.field.Nodes, PlaceOf(column), PlaceOf(row))
		}
	}
}

// sharedMetric returns one metric for the derivatives of all points. If each point has its own, it applies those
// first.
func (e *Evaluator[T]) sharedMetric(at Positions) raster.Metric {
	if at.Metrics != nil {
		for i := range at.Metrics {
			e.derivatives.ToGround(i, &at.Metrics[i])
		}
		return terrain.OnGround
	}
	ground := e.model.Terrain.Ground
	uniform := ground.Uniform()
	if uniform && at.NorthColumn == nil {
		return ground.MetricAt(0, 0)
	}
	sameAlongRows := ground.SameAlongRows()
	var own raster.Metric
	for i, row := range at.Row {
		// Working out a metric is costly, so the last one serves for as long as it holds.
		holds := i > 0 && (uniform || sameAlongRows && row == at.Row[i-1])
		if !holds {
			own = ground.MetricAt(at.Column[i], row)
		}
		turned := own
		if at.NorthColumn != nil {
			turned = own.Facing(at.NorthColumn[i], at.NorthRow[i])
		}
		e.derivatives.ToGround(i, &turned)
	}
	return terrain.OnGround
}
