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
	if s.isDefault(kernel.DirectReach[T]()) && (order == 0 || order == 1 && !s.limited) {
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

// evaluateDirect does all points in vectors, and then mends those that are outside, void or limited.
func (s *scatterer[T]) evaluateDirect(at spots, allInside bool, products []Product, out [][]T) {
	nodes := kernel.Lattice[T]{Z: s.nodes.Z, Stride: s.nodes.Stride, Left: s.nodes.X, Top: s.nodes.Y}
	var gradient *[5][]T
	for k, product := range products {
		if product == Height {
			kernel.Direct(out[k], nodes, at.column, at.row)
			continue
		}
		if gradient == nil {
			gradient = s.groundGradient(nodes, at)
		}
		derive(s.terrain, product, metric{columnEast: 1, rowNorth: 1}, gradient, out[k])
	}
	if allInside && !s.voids && !s.limited {
		return
	}
	for _, values := range out {
		for i, column := range at.column {
			if row := at.row[i]; !s.limits.hold(column, row) || s.voids && s.void(s.limits.cell(column, row)) {
				values[i] = T(math.NaN())
			} else if s.limited {
				values[i] = shepard.Limit(values[i], &s.nodes, place(column), place(row))
			}
		}
	}
}

// groundGradient returns the rise in one metre east and in one metre north.
func (s *scatterer[T]) groundGradient(nodes kernel.Lattice[T], at spots) *[5][]T {
	east, north := sized(s.gradient[0], len(at.column)), sized(s.gradient[1], len(at.column))
	kernel.Gradient(east, north, nodes, at.column, at.row)
	own, upright := s.terrain.metricAt(at.column[0], at.row[0]), s.terrain.grid.upright()
	for i := range east {
		if s.crs.Geographic && i > 0 && (at.row[i] != at.row[i-1] || !upright) {
			own = s.terrain.metricAt(at.column[i], at.row[i])
		}
		m, byColumn, byRow := own, float64(east[i]), float64(north[i])
		if at.northColumn != nil {
			m = m.facing(at.northColumn[i], at.northRow[i])
		}
		east[i], north[i] = T(m.columnEast*byColumn+m.rowEast*byRow), T(m.columnNorth*byColumn+m.rowNorth*byRow)
	}
	s.gradient[0], s.gradient[1] = east, north
	return &s.gradient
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
		// A limited surface can have a kink along a cell's edge. Just inside, the derivatives are those of one side.
		const inset = 1e-5
		x.Fraction, y.Fraction = min(max(x.Fraction, inset), 1-inset), min(max(y.Fraction, inset), 1-inset)
	}
	s.point.Move(x, y, 2)
	jet := shepard.Derivatives(s.point, &s.nodes)
	if s.limited {
		width, height := s.op.X.Coordinate(x.Cell+1)-s.op.X.Coordinate(x.Cell), s.op.Y.Coordinate(y.Cell+1)-s.op.Y.Coordinate(y.Cell)
		return shepard.LimitDerivatives(jet, &s.nodes, x, y, width, height)
	}
	return jet
}
