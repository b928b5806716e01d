package core

import (
	"context"
	"math"

	"github.com/demshep/demshep/core/internal/kernel"
	"github.com/demshep/demshep/core/internal/shepard"
)

// spots are points, placed by their distance in cells from the source's corner.
type spots struct {
	column, row []float64
	// northColumn and northRow step towards the output's north. They are nil if that is the source's north.
	northColumn, northRow []float64
}

// A bucket of cells has its surface prepared in one go.
const bucketSide = 256

// A scatterer evaluates the surface at points in no order.
type scatterer[T float] struct {
	*field[T]
	terrain  *terrain
	point    *shepard.Point
	parts    [5][]T // the derivatives at one point
	gradient [5][]T // the first two at all points

	moved     spots
	gathered  spots
	collected [][]T
}

func newScatterer[T float](m *model, t *terrain) *scatterer[T] {
	s := &scatterer[T]{field: newField[T](m), terrain: t, point: m.op.NewPoint()}
	for i := range s.parts {
		s.parts[i] = make([]T, 1)
	}
	return s
}

// evaluate sets out[k][i] to product k at point i, or NaN outside and in voids.
func (s *scatterer[T]) evaluate(ctx context.Context, at spots, products []Product, out [][]T) error {
	l := s.limits
	if span, all := l.span(at); span.cells() <= 16*bucketSide*bucketSide {
		return s.evaluateNear(ctx, span, all, at, products, out)
	}
	// The points lie far apart, as on the two sides of a map's cut.
	for _, values := range out {
		fill(values, T(math.NaN()))
	}
	for _, members := range l.buckets(at) {
		if err := s.evaluateSome(ctx, at, members, products, out); err != nil {
			return err
		}
	}
	return nil
}

// evaluateSome is evaluate for those points that are listed, which lie close together.
func (s *scatterer[T]) evaluateSome(ctx context.Context, at spots, members []int, products []Product, out [][]T) error {
	pick := func(dst, src []float64) []float64 {
		if src == nil {
			return nil
		}
		dst = sized(dst, len(members))
		for k, i := range members {
			dst[k] = src[i]
		}
		return dst
	}
	g := &s.gathered
	*g = spots{pick(g.column, at.column), pick(g.row, at.row), pick(g.northColumn, at.northColumn), pick(g.northRow, at.northRow)}
	s.collected = sized(s.collected, len(out))
	for p := range out {
		s.collected[p] = sized(s.collected[p], len(members))
	}
	span, all := s.limits.span(*g)
	err := s.evaluateNear(ctx, span, all, *g, products, s.collected)
	for p, values := range s.collected {
		for k, i := range members {
			out[p][i] = values[k]
		}
	}
	return err
}

func (s *scatterer[T]) evaluateNear(ctx context.Context, span Window, allInside bool, at spots, products []Product, out [][]T) error {
	if span.empty() {
		for _, values := range out {
			fill(values, T(math.NaN()))
		}
		return nil
	}
	if err := s.load(span); err != nil {
		return err
	}
	order := 0
	for _, product := range products {
		order = max(order, product.order())
	}
	if s.isDefault(kernel.DirectReach[T]()) && order < 2 {
		s.evaluateDirect(at, allInside, products, out)
		return ctx.Err()
	}
	for i := range at.column {
		if i%256 == 0 && ctx.Err() != nil {
			return ctx.Err()
		}
		s.evaluatePoint(at, i, order, products, out)
	}
	return nil
}

// place turns a distance from the source's corner into a place among nodes.
func place(distance float64) shepard.Place { return shepard.PlaceAt(distance - 0.5) }

// offEdges moves a place just inside its cell. A limited surface can have a
// kink along an edge; there, the derivatives are then those of one side.
func offEdges(at shepard.Place) shepard.Place {
	const inset = 1e-5
	return shepard.Place{Cell: at.Cell, Fraction: min(max(at.Fraction, inset), 1-inset)}
}

func (s *scatterer[T]) evaluatePoint(at spots, i, order int, products []Product, out [][]T) {
	column, row, l := at.column[i], at.row[i], s.limits
	if !l.hold(column, row) || s.void(l.cell(column, row)) {
		for _, values := range out {
			values[i] = T(math.NaN())
		}
		return
	}
	x, y := place(column), place(row)
	var m metric
	if order > 0 {
		parts := s.derivatives(x, y).Parts()
		for k := range s.parts {
			s.parts[k][0] = T(parts[k+1])
		}
		if m = s.terrain.metricAt(column, row); at.northColumn != nil {
			m = m.facing(at.northColumn[i], at.northRow[i])
		}
	}
	for k, product := range products {
		if product == Height {
			out[k][i] = s.height(x, y)
		} else {
			derive(s.terrain, product, m, &s.parts, out[k][i:i+1])
		}
	}
}

func (s *scatterer[T]) height(x, y shepard.Place) T {
	s.point.Move(x, y, 0)
	z := T(shepard.Value(s.point, &s.nodes))
	if s.limited {
		return shepard.Limit(z, &s.nodes, x, y)
	}
	return z
}

func (s *scatterer[T]) derivatives(x, y shepard.Place) shepard.Jet {
	if s.limited {
		x, y = offEdges(x), offEdges(y)
	}
	s.point.Move(x, y, 2)
	jet := shepard.Derivatives(s.point, &s.nodes)
	if s.limited {
		width, height := s.op.X.Coordinate(x.Cell+1)-s.op.X.Coordinate(x.Cell), s.op.Y.Coordinate(y.Cell+1)-s.op.Y.Coordinate(y.Cell)
		return shepard.LimitDerivatives(jet, &s.nodes, x, y, width, height)
	}
	return jet
}
