package core

import (
	"math"
	"slices"

	"github.com/demshep/demshep/core/internal/kernel"
	"github.com/demshep/demshep/core/internal/shepard"
)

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
	if allInside && !s.voids && !(s.limited && slices.Contains(products, Height)) {
		return
	}
	for k, values := range out {
		for i, column := range at.column {
			if row := at.row[i]; !s.limits.hold(column, row) || s.voids && s.void(s.limits.cell(column, row)) {
				values[i] = T(math.NaN())
			} else if s.limited && products[k] == Height {
				values[i] = shepard.Limit(values[i], &s.nodes, place(column), place(row))
			}
		}
	}
}

// groundGradient returns the rise in one metre east and in one metre north.
func (s *scatterer[T]) groundGradient(nodes kernel.Lattice[T], at spots) *[5][]T {
	east, north := sized(s.gradient[0], len(at.column)), sized(s.gradient[1], len(at.column))
	if s.limited {
		s.limitedGradient(east, north, nodes, at)
	} else {
		kernel.Gradient(east, north, nodes, at.column, at.row)
	}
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

func (s *scatterer[T]) limitedGradient(byColumn, byRow []T, nodes kernel.Lattice[T], at spots) {
	n := len(byColumn)
	s.moved, s.gradient[2] = spots{column: sized(s.moved.column, n), row: sized(s.moved.row, n)}, sized(s.gradient[2], n)
	for i := range n {
		x, y := offEdges(place(at.column[i])), offEdges(place(at.row[i]))
		s.moved.column[i], s.moved.row[i] = float64(x.Cell)+0.5+x.Fraction, float64(y.Cell)+0.5+y.Fraction
	}
	kernel.Direct(s.gradient[2], nodes, s.moved.column, s.moved.row)
	kernel.Gradient(byColumn, byRow, nodes, s.moved.column, s.moved.row)
	for i, z := range s.gradient[2] {
		x, y := place(s.moved.column[i]), place(s.moved.row[i])
		if s.limits.hold(at.column[i], at.row[i]) && shepard.Limit(z, &s.nodes, x, y) != z {
			bound := shepard.LimitDerivatives(shepard.Jet{V: float64(z), X: float64(byColumn[i]), Y: float64(byRow[i])}, &s.nodes, x, y, 1, 1)
			byColumn[i], byRow[i] = T(bound.X), T(bound.Y)
		}
	}
}
