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

// edgeSlack, in cells, keeps a point on the outer edge inside despite rounding.
const edgeSlack = 1e-7

// A bucket of cells has its surface prepared in one go.
const bucketSide = 256

// A scatterer evaluates the surface at points in no order.
type scatterer[T float] struct {
	*field[T]
	terrain *terrain
	point   *shepard.Point
	corner  []int32
	fx, fy  []float32
	parts   [5][]T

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

// limits are the least and greatest column and row inside the source.
type limits struct{ left, right, bottom float64 }

func (h *heightSource) limits() limits {
	e := h.extent()
	return limits{float64(e.X), float64(e.right()), float64(e.bottom())}
}

func (l limits) hold(column, row float64) bool {
	return column >= l.left-edgeSlack && column <= l.right+edgeSlack && row >= -edgeSlack && row <= l.bottom+edgeSlack
}

// cell returns the cell of a point that the limits hold.
func (l limits) cell(column, row float64) (i, j int) {
	return min(max(int(math.Floor(column)), int(l.left)), int(l.right)-1), min(int(row), int(l.bottom)-1)
}

// span returns the cells that the points inside the source fall in.
func (l limits) span(at spots) Window {
	left, top, right, bottom := math.Inf(1), math.Inf(1), math.Inf(-1), math.Inf(-1)
	for i, x := range at.column {
		if y := at.row[i]; (x < left || x > right || y < top || y > bottom) && l.hold(x, y) {
			left, top, right, bottom = min(left, x), min(top, y), max(right, x), max(bottom, y)
		}
	}
	if left > right {
		return Window{}
	}
	x0, y0 := l.cell(left, top)
	x1, y1 := l.cell(right, bottom)
	return Window{x0, y0, x1 - x0 + 1, y1 - y0 + 1}
}

// evaluate sets out[k][i] to product k at point i, or NaN outside and in voids.
func (s *scatterer[T]) evaluate(ctx context.Context, at spots, products []Product, out [][]T) error {
	l := s.limits()
	if span := l.span(at); span.cells() <= 16*bucketSide*bucketSide {
		return s.evaluateNear(ctx, span, at, products, out)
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
	err := s.evaluateNear(ctx, s.limits().span(*g), *g, products, s.collected)
	for p, values := range s.collected {
		for k, i := range members {
			out[p][i] = values[k]
		}
	}
	return err
}

func (s *scatterer[T]) evaluateNear(ctx context.Context, span Window, at spots, products []Product, out [][]T) error {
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
	_, single := any(out).([][]float32)
	const batch = 512
	for from := 0; from < len(at.column); from += batch {
		if err := ctx.Err(); err != nil {
			return err
		}
		to := min(from+batch, len(at.column))
		if single && order == 0 && len(out) == 1 && s.direct() {
			s.heightsDirect(at.column[from:to], at.row[from:to], out[0][from:to])
			continue
		}
		for i := from; i < to; i++ {
			s.evaluatePoint(at, i, order, products, out)
		}
	}
	return nil
}

// place turns a distance from the source's corner into a place among nodes.
func place(distance float64) shepard.Place { return shepard.PlaceAt(distance - 0.5) }

func (s *scatterer[T]) heightsDirect(columns, rows []float64, out []T) {
	n, l := len(out), s.limits()
	s.corner, s.fx, s.fy = sized(s.corner, n), sized(s.fx, n), sized(s.fy, n)
	corner, fx, fy, rows := s.corner[:n], s.fx[:n], s.fy[:n], rows[:n]
	origin, stride, outside := s.nodes.Index(-3, -3), s.nodes.Stride, false
	for i, column := range columns[:n] {
		row := rows[i]
		if !l.hold(column, row) {
			corner[i], fx[i], fy[i], outside = 0, 0.5, 0.5, true
			continue
		}
		x, y := math.Floor(column-0.5), math.Floor(row-0.5)
		corner[i], fx[i], fy[i] = int32(origin+int(y)*stride+int(x)), float32(column-0.5-x), float32(row-0.5-y)
	}
	kernel.Direct(any(out).([]float32), any(s.nodes.Z).([]float32), stride, corner, fx, fy)
	if !outside && !s.voids && !s.limited {
		return
	}
	for i, column := range columns {
		if row := rows[i]; !l.hold(column, row) || s.void(l.cell(column, row)) {
			out[i] = T(math.NaN())
		} else if s.limited {
			out[i] = shepard.Limit(out[i], &s.nodes, place(column), place(row))
		}
	}
}

func (s *scatterer[T]) evaluatePoint(at spots, i, order int, products []Product, out [][]T) {
	column, row, l := at.column[i], at.row[i], s.limits()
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
