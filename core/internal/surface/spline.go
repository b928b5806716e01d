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
	// Fill sets the coefficients over a window of knots, row after row, from the nodes of a field. There is a slice
	// for the height, or else one for each derivative.
	Fill(parts [][]float32, knots raster.Rect, field *Field[float32])
}

// splined is what an evaluator needs for a spline.
type splined struct {
	// coefficients holds those of each part, and parts views them as the kernel takes them.
	coefficients [][]float32
	parts        []kernel.Nodes[float32]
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

// fill makes the coefficients that the points in some cells weigh.
func (s *splined) fill(spline Spline, field *Field[float32], cells raster.Rect, order int) {
	perCell := spline.Knots()
	knots := raster.Between(perCell*cells.X, perCell*cells.Y, perCell*cells.Right(), perCell*cells.Bottom())
	knots = knots.Grow(kernel.SplineReach, kernel.SplineReach)
	s.coefficients = raster.Sized(s.coefficients, len(shepard.PartsOf(order)))
	s.parts = s.parts[:0]
	for k := range s.coefficients {
		z := raster.Sized(s.coefficients[k], knots.Cells()+kernel.Slack)
		s.coefficients[k] = z
		s.parts = append(s.parts, kernel.Nodes[float32]{Z: z, Stride: knots.Width, Left: knots.X, Top: knots.Y})
	}
	spline.Fill(s.coefficients, knots, field)
}

// evaluateSpline takes points whose cells have been loaded.
func evaluateSpline(
	e *Evaluator[float32], spline Spline, cells raster.Rect, at Positions, allInside bool,
	product option.Product, out []float32,
) {
	order := option.Order(product)
	e.splined.fill(spline, e.field, cells, order)
	scale := float64(spline.Knots())
	for from := 0; from < len(at.Column); from += termsBatch {
		to := min(from+termsBatch, len(at.Column))
		batch := at.part(from, to)
		values := out[from:to]
		if order == 0 {
			kernel.Spline(values, e.splined.parts[0], scale, batch.Column, batch.Row)
		} else {
			e.derivatives.Resize(len(values), order)
			for k, derivative := range e.derivatives.List()[:len(e.splined.parts)] {
				kernel.Spline(derivative, e.splined.parts[k], scale, batch.Column, batch.Row)
			}
			terrain.Derive(e.model.Terrain, product, e.sharedMetric(batch), &e.derivatives, values)
		}
		e.mend(batch, allInside, product, values)
	}
}
