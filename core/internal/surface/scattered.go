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
		for k, blocks := range split.blocks {
			clear(sums[k])
			for _, b := range blocks {
				kernel.Scatter(sums[k], e.Field.Nodes.Z, e.Field.Nodes.Stride, b.dy*e.Field.Nodes.Stride+b.dx, b.terms, e.scatterer.points)
			}
		}
		for i := 0; i < len(values) && order == 0; i++ {
			values[i] += e.Field.Nodes.Z[e.scatterer.points[i].Base]
		}
		for _, i := range e.scatterer.irregular {
			if x, y := PlaceOf(part.Column[i]), PlaceOf(part.Row[i]); order == 0 {
				values[i] = e.Unlimited(x, y)
			} else {
				e.derivatives.Set(i, e.Derivatives(x, y))
			}
		}
		if order > 0 {
			e.toGround(part)
			terrain.Derive(e.model.Terrain, product, raster.Metric{ColumnEast: 1, RowNorth: 1}, &e.derivatives, values)
		}
		e.mend(part, allInside, product, values)
	}
}

// place finds each point's node, and its piece of a cell. One outside the domain gets any that is safe to read.
func (s *scatterer) place(m *Model, nodes *shepard.Nodes[float32], f *shepard.Factors, at Positions, allInside bool) {
	s.points, s.irregular = raster.Sized(s.points, len(at.Column)), s.irregular[:0]
	op := &m.Operator
	piecesX, piecesY := pieces(&f.X), pieces(&f.Y)
	shiftX, shiftY := bits.TrailingZeros(uint(piecesX)), bits.TrailingZeros(uint(piecesY))
	for i, column := range at.Column {
		row := at.Row[i]
		if !allInside && !m.Domain.Contains(column, row) {
			s.points[i] = kernel.Point{Base: int32(op.ReachY*nodes.Stride + op.ReachX)}
			continue
		}
		x, y := (column-0.5)*float64(piecesX), (row-0.5)*float64(piecesY)
		wholeX, wholeY := math.Floor(x), math.Floor(y)
		cellX, cellY, pieceX, pieceY := int(wholeX)>>shiftX, int(wholeY)>>shiftY, int(wholeX)&(piecesX-1), int(wholeY)&(piecesY-1)
		if f.X.Phases+f.Y.Phases > 2 {
			pieceX, pieceY = pieceX+f.X.Phase(cellX)*piecesX, pieceY+f.Y.Phase(cellY)*piecesY
		}
		p := &s.points[i]
		p.Base, p.X, p.Y, p.U, p.V = int32(nodes.Index(cellX, cellY)), int32(pieceX), int32(pieceY), float32(x-wholeX), float32(y-wholeY)
		if !op.Y.Open && !(op.X.Regular(cellX, op.ReachX) && op.Y.Regular(cellY, op.ReachY)) {
			s.irregular = append(s.irregular, i)
		}
	}
}
