package surface

import (
	"github.com/demshep/demshep/core/internal/kernel"
	"github.com/demshep/demshep/core/internal/option"
	"github.com/demshep/demshep/core/internal/raster"
	"github.com/demshep/demshep/core/internal/shepard"
	"github.com/demshep/demshep/core/internal/terrain"
)

// A Spline makes the coefficients of a [shepard.Spline], which stands in for the surface where points lie so close
// together that they share them. Knot (i, j) lies at the position ((i + ½)/Knots, (j + ½)/Knots).
type Spline interface {
	Knots() int
	// Fill sets the coefficients over a window of knots, row after row, from the nodes of a field. Part 0 is the
	// height or else the first derivative. The parts of one window are asked for in order.
	Fill(coefficients []float32, part int, knots raster.Rect, field *Field[float32])
}

// Approximate lets the evaluator err by as much as reprojected positions may, for an order of derivatives. It then
// takes the spline. If that is nil it takes its fastest path, with a short window for direct heights.
//
// A spline gives one product at a time, in Float32, on an open covering. The model must be [Model.Linear] for it.
func (e *Evaluator[T]) Approximate(spline Spline, order int) {
	if spline != nil {
		e.routes[order] = &route{spline: spline}
		return
	}
	e.Take(e.model.fastestPath(raster.Float32, order), order)
	e.routes[order].reach = kernel.ShortReach
}

// evaluateSpline takes points whose cells have been loaded.
func evaluateSpline(
	e *Evaluator[float32], spline Spline, cells raster.Rect, at Positions, allInside bool,
	product option.Product, out []float32,
) {
	perCell := spline.Knots()
	knots := raster.Between(perCell*cells.X, perCell*cells.Y, perCell*cells.Right(), perCell*cells.Bottom())
	knots = knots.Grow(kernel.SplineReach, kernel.SplineReach)
	e.coefficients = raster.Sized(e.coefficients, knots.Cells()+kernel.Slack)
	coefficients := kernel.Nodes[float32]{Z: e.coefficients, Stride: knots.Width, Left: knots.X, Top: knots.Y}

	out = out[:len(at.Column)]
	parts := [][]float32{out}
	order := option.Order(product)
	if order > 0 {
		e.derivatives.Resize(len(out), order)
		parts = e.derivatives.List()[:len(shepard.PartsOf(order))]
	}
	// The cache holds the coefficients of one part at a time.
	for part, values := range parts {
		spline.Fill(e.coefficients, part, knots, e.field)
		kernel.Spline(values, coefficients, float64(perCell), at.Column, at.Row)
	}
	if order > 0 {
		terrain.Derive(e.model.Terrain, product, e.sharedMetric(at), &e.derivatives, out)
	}
	e.mend(at, allInside, product, out)
}
