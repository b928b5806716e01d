package surface

import (
	"github.com/demshep/demshep/core/internal/kernel"
	"github.com/demshep/demshep/core/internal/option"
	"github.com/demshep/demshep/core/internal/raster"
	"github.com/demshep/demshep/core/internal/shepard"
	"github.com/demshep/demshep/core/internal/terrain"
)

// evaluateDirect is the path [Direct]. It does all points in vectors, and then mends those that are outside, void or
// limited. The reach is that of the heights.
func (e *Evaluator[T]) evaluateDirect(reach int, at Positions, allInside bool, products []option.Product, out [][]T) {
	loaded := &e.field.Nodes
	nodes := kernel.Nodes[T]{Z: loaded.Z, Stride: loaded.Stride, Left: loaded.X, Top: loaded.Y}
	var metric raster.Metric
	if option.Order(products...) > 0 {
		e.derivatives.Resize(len(at.Column), 1)
		if e.model.NoOvershoot {
			e.limitedGradient(nodes, at)
		} else {
			kernel.Gradient(e.derivatives.X, e.derivatives.Y, nodes, at.Column, at.Row)
		}
		metric = e.sharedMetric(at)
	}
	for k, product := range products {
		if product == option.Height {
			kernel.Direct(out[k], nodes, reach, at.Column, at.Row)
		} else {
			terrain.Derive(e.model.Terrain, product, metric, &e.derivatives, out[k])
		}
		e.mend(at, allInside, product, out[k])
	}
}

// limitedGradient sets the derivatives of the limited surface. They are the free surface's wherever that stays within
// the limit, and the limit's own elsewhere.
func (e *Evaluator[T]) limitedGradient(nodes kernel.Nodes[T], at Positions) {
	count := len(at.Column)
	e.moved.Resize(count)
	for i := range count {
		e.moved.Column[i] = positionOf(offEdges(PlaceOf(at.Column[i])))
		e.moved.Row[i] = positionOf(offEdges(PlaceOf(at.Row[i])))
	}
	byColumn, byRow := e.derivatives.X, e.derivatives.Y
	e.unlimited = raster.Sized(e.unlimited, count)
	kernel.Direct(e.unlimited, nodes, kernel.DirectReach[T](), e.moved.Column, e.moved.Row)
	kernel.Gradient(byColumn, byRow, nodes, e.moved.Column, e.moved.Row)
	for i, z := range e.unlimited {
		if !e.model.Domain.Contains(at.Column[i], at.Row[i]) {
			continue
		}
		x := PlaceOf(e.moved.Column[i])
		y := PlaceOf(e.moved.Row[i])
		if shepard.Limit(z, &e.field.Nodes, x, y) == z {
			continue
		}
		free := shepard.Jet{V: float64(z), X: float64(byColumn[i]), Y: float64(byRow[i])}
		limited := shepard.LimitDerivatives(free, &e.field.Nodes, x, y, 1, 1)
		byColumn[i] = T(limited.X)
		byRow[i] = T(limited.Y)
	}
}

// positionOf undoes [PlaceOf].
func positionOf(at shepard.Place) float64 { return float64(at.Cell) + 0.5 + at.Fraction }
