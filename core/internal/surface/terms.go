package surface

import (
	"context"
	"math"
	"math/bits"

	"github.com/demshep/demshep/core/internal/kernel"
	"github.com/demshep/demshep/core/internal/option"
	"github.com/demshep/demshep/core/internal/raster"
	"github.com/demshep/demshep/core/internal/shepard"
	"github.com/demshep/demshep/core/internal/terrain"
)

// termsBatch is how many points are done at a time, which keeps their derivatives in the cache.
const termsBatch = 512

// A scatterer holds a batch of points as [kernel.Scatter] takes them.
type scatterer struct {
	points []kernel.Point
	// irregular lists the points near the border of a closed covering, where the terms do not hold.
	irregular []int
}

// evaluateTerms is the path [Terms]. A split serves one order of derivatives, so several products at once go the
// plain way.
func evaluateTerms(
	ctx context.Context, e *Evaluator[float32], split *Split, at Positions, allInside bool,
	products []option.Product, out [][]float32,
) error {
	if len(products) > 1 {
		return e.evaluatePlain(ctx, at, products, out)
	}
	for from := 0; from < len(at.Column); from += termsBatch {
		if err := ctx.Err(); err != nil {
			return err
		}
		to := min(from+termsBatch, len(at.Column))
		batch := at.part(from, to)
		values := out[0][from:to]
		e.scatterer.place(e.model, &e.field.Nodes, split.Parts[0], batch, allInside)
		if products[0] == option.Height {
			heightsByTerms(e, split, batch, values)
		} else {
			productByTerms(e, split, batch, products[0], values)
		}
		e.mend(batch, allInside, products[0], values)
	}
	return nil
}

func heightsByTerms(e *Evaluator[float32], split *Split, at Positions, values []float32) {
	e.scatterer.sum(&e.field.Nodes, split, [][]float32{values})
	// The kernel weighs the rises above each point's base node, which keeps the digits of high ground.
	z := e.field.Nodes.Z
	points := e.scatterer.points[:len(values)]
	for i := range values {
		values[i] += z[points[i].Base]
	}
	for _, i := range e.scatterer.irregular {
		values[i] = e.unlimitedAt(PlaceOf(at.Column[i]), PlaceOf(at.Row[i]))
	}
}

func productByTerms(e *Evaluator[float32], split *Split, at Positions, product option.Product, values []float32) {
	e.derivatives.Resize(len(values), option.Order(product))
	e.scatterer.sum(&e.field.Nodes, split, e.derivatives.List())
	for _, i := range e.scatterer.irregular {
		e.derivatives.Set(i, e.jetAt(PlaceOf(at.Column[i]), PlaceOf(at.Row[i])))
	}
	terrain.Derive(e.model.Terrain, product, e.sharedMetric(at), &e.derivatives, values)
}

// sum sets sums[k] to part k of the split at the placed points.
func (s *scatterer) sum(nodes *shepard.Nodes[float32], split *Split, sums [][]float32) {
	placed := kernel.NewBatch(s.points)
	for k, blocks := range split.blocks {
		clear(sums[k])
		for _, b := range blocks {
			kernel.Scatter(sums[k], nodes.Z, nodes.Stride, b.dy*nodes.Stride+b.dx, b.terms, placed)
		}
	}
}

// pieceAt returns the piece that a position lies in, counted from the first node, and how far into it.
func pieceAt(position, piecesInCell float64) (piece int, fraction float32) {
	at := (position - 0.5) * piecesInCell
	whole := math.Floor(at)
	return int(whole), float32(at - whole)
}

// shiftOf returns the shift that divides by a power of two. The mask tells the compiler that it is in range.
func shiftOf(power int) int { return bits.TrailingZeros(uint(power)) & 63 }

// place finds each point's base node, which is the one before it, and its piece of the tables.
func (s *scatterer) place(m *Model, nodes *shepard.Nodes[float32], f *shepard.Factors, at Positions, allInside bool) {
	s.points = raster.Sized(s.points, len(at.Column))
	s.irregular = s.irregular[:0]
	rows := at.Row[:len(at.Column)]
	points := s.points[:len(at.Column)]
	origin := nodes.Index(0, 0)
	stride := nodes.Stride
	piecesX := pieces(&f.X)
	piecesY := pieces(&f.Y)
	shiftX := shiftOf(piecesX)
	shiftY := shiftOf(piecesY)
	// With one or two phases, the pieces repeat after a power of two, and a mask finds a point's part of the tables.
	maskX := f.X.Phases*piecesX - 1
	maskY := f.Y.Phases*piecesY - 1
	for i, column := range at.Column {
		x, u := pieceAt(column, float64(piecesX))
		y, v := pieceAt(rows[i], float64(piecesY))
		p := &points[i]
		p.Base = int32(origin + (y>>shiftY)*stride + x>>shiftX)
		p.X = int32(x & maskX)
		p.Y = int32(y & maskY)
		p.U, p.V = u, v
	}
	masksHold := max(f.X.Phases, f.Y.Phases) <= 2
	if !allInside || !masksHold || !regularAround(&m.Operator, at) {
		s.placeOddOnes(m, stride, f, at)
	}
}

// placeOddOnes goes over the points again with all the checks that place leaves out.
func (s *scatterer) placeOddOnes(m *Model, stride int, f *shepard.Factors, at Positions) {
	op := &m.Operator
	piecesX := pieces(&f.X)
	piecesY := pieces(&f.Y)
	shiftX := shiftOf(piecesX)
	shiftY := shiftOf(piecesY)
	for i, column := range at.Column {
		if !m.Domain.Contains(column, at.Row[i]) {
			// The point will be void, so any node will do whose neighbours are safe to read.
			s.points[i] = kernel.Point{Base: int32(op.ReachY*stride + op.ReachX)}
			continue
		}
		x, _ := pieceAt(column, float64(piecesX))
		y, _ := pieceAt(at.Row[i], float64(piecesY))
		cellX, cellY := x>>shiftX, y>>shiftY
		s.points[i].X = int32(f.X.Phase(cellX)*piecesX + x&(piecesX-1))
		s.points[i].Y = int32(f.Y.Phase(cellY)*piecesY + y&(piecesY-1))
		regular := op.Y.Open || op.X.Regular(cellX, op.ReachX) && op.Y.Regular(cellY, op.ReachY)
		if !regular {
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
	return op.Y.Open || regular(&op.X, op.ReachX, at.Column) && regular(&op.Y, op.ReachY, at.Row)
}
