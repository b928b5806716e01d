package surface

import (
	"math"
	"math/bits"

	"github.com/demshep/demshep/core/internal/kernel"
	"github.com/demshep/demshep/core/internal/option"
	"github.com/demshep/demshep/core/internal/raster"
	"github.com/demshep/demshep/core/internal/shepard"
	"github.com/demshep/demshep/core/internal/terrain"
)

// A scatterer evaluates one product at Float32 points from the operator's separable terms.
type scatterer struct {
	points    []kernel.Point
	irregular []int // the points near the border of a closed covering, where the terms do not hold
}

// evaluateSplit takes points a batch at a time, which keeps their derivatives in the cache.
func evaluateSplit(e *Evaluator[float32], split *Split, at Positions, allInside bool, product option.Product, out []float32) {
	const batch = 512
	order := option.Order(product)
	for from := 0; from < len(out); from += batch {
		to := min(from+batch, len(out))
		part, values := at.part(from, to), out[from:to]
		sums := [][]float32{values}
		if order > 0 {
			e.derivatives.Resize(len(values), order)
			sums = e.derivatives.List()
		}
		e.scatterer.place(e.model, &e.Field.Nodes, split.Parts[0], part, allInside)
		placed := kernel.NewBatch(e.scatterer.points)
		for k, blocks := range split.blocks {
			clear(sums[k])
			for _, b := range blocks {
				kernel.Scatter(sums[k], e.Field.Nodes.Z, e.Field.Nodes.Stride, b.dy*e.Field.Nodes.Stride+b.dx, b.terms, placed)
			}
		}
		if order == 0 {
			e.scatterer.addBases(values, e.Field.Nodes.Z)
		}
		for _, i := range e.scatterer.irregular {
			if x, y := PlaceOf(part.Column[i]), PlaceOf(part.Row[i]); order == 0 {
				values[i] = e.Unlimited(x, y)
			} else {
				e.derivatives.Set(i, e.Derivatives(x, y))
			}
		}
		if order > 0 {
			terrain.Derive(e.model.Terrain, product, e.sharedMetric(part), &e.derivatives, values)
		}
		e.mend(part, allInside, product, values)
	}
}

func (s *scatterer) addBases(values, z []float32) {
	points := s.points[:len(values)]
	for i := range values {
		values[i] += z[points[i].Base]
	}
}

// measure returns the piece that a position lies in, counted from the first node, and how far into it.
func measure(position, piecesInCell float64) (piece int, fraction float32) {
	at := (position - 0.5) * piecesInCell
	whole := math.Floor(at)
	return int(whole), float32(at - whole)
}

// place finds each point's node, and its piece of a cell. One outside the domain gets any that is safe to read.
func (s *scatterer) place(m *Model, nodes *shepard.Nodes[float32], f *shepard.Factors, at Positions, allInside bool) {
	s.points, s.irregular = raster.Sized(s.points, len(at.Column)), s.irregular[:0]
	op, rows, points := &m.Operator, at.Row[:len(at.Column)], s.points[:len(at.Column)]
	piecesX, piecesY := pieces(&f.X), pieces(&f.Y)
	shiftX, shiftY := bits.TrailingZeros(uint(piecesX))&63, bits.TrailingZeros(uint(piecesY))&63
	origin, stride := nodes.Index(0, 0), nodes.Stride
	// With one or two phases, the pieces repeat after a power of two, and a mask finds a point's part of the tables.
	maskX, maskY := f.X.Phases*piecesX-1, f.Y.Phases*piecesY-1
	for i, column := range at.Column {
		x, u := measure(column, float64(piecesX))
		y, v := measure(rows[i], float64(piecesY))
		p := &points[i]
		p.Base, p.X, p.Y, p.U, p.V = int32(origin+y>>shiftY*stride+x>>shiftX), int32(x&maskX), int32(y&maskY), u, v
	}
	if allInside && max(f.X.Phases, f.Y.Phases) <= 2 && (op.Y.Open || regularAround(op, at)) {
		return
	}
	for i, column := range at.Column {
		if !m.Domain.Contains(column, rows[i]) {
			points[i] = kernel.Point{Base: int32(op.ReachY*stride + op.ReachX)}
			continue
		}
		x, _ := measure(column, float64(piecesX))
		y, _ := measure(rows[i], float64(piecesY))
		cellX, cellY := x>>shiftX, y>>shiftY
		points[i].X, points[i].Y = int32(f.X.Phase(cellX)*piecesX+x&(piecesX-1)), int32(f.Y.Phase(cellY)*piecesY+y&(piecesY-1))
		if !op.Y.Open && !(op.X.Regular(cellX, op.ReachX) && op.Y.Regular(cellY, op.ReachY)) {
			s.irregular = append(s.irregular, i)
		}
	}
}

// regularAround tells that no point lies near the border of a closed covering.
func regularAround(op *shepard.Operator, at Positions) bool {
	regular := func(axis *shepard.Axis, reach int, positions []float64) bool {
		low, high := kernel.Extremes(positions)
		return axis.Regular(PlaceOf(low).Cell-1, reach) && axis.Regular(PlaceOf(high).Cell+1, reach)
	}
	return regular(&op.X, op.ReachX, at.Column) && regular(&op.Y, op.ReachY, at.Row)
}
