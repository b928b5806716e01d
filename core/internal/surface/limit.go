package surface

import (
	"github.com/demshep/demshep/core/internal/kernel"
	"github.com/demshep/demshep/core/internal/raster"
	"github.com/demshep/demshep/core/internal/shepard"
)

// A rowLimiter keeps, for each column of a tile, the heights of the four nodes around it, so that a kernel can limit
// a whole row of Float32 heights. Rows between the same two rows of nodes share them.
type rowLimiter struct {
	corners kernel.Corners
	ready   bool // The corners belong to the tile that is loaded.
	cell    int  // It is the row of nodes that the upper corners lie in.
}

// forget prepares for another tile.
func (l *rowLimiter) forget() { l.ready = false }

// limitRow keeps each height within the range of the nodes around its place (xs[i], y).
func limitRow[T raster.Float](l *rowLimiter, nodes *shepard.Nodes[T], xs []shepard.Place, y shepard.Place, out []T) {
	if narrow, isNarrow := any(out).([]float32); isNarrow {
		l.moveTo(any(nodes).(*shepard.Nodes[float32]), xs, y)
		kernel.Limit(narrow, &l.corners)
		return
	}
	for i, z := range out {
		out[i] = shepard.Limit(z, nodes, xs[i], y)
	}
}

// moveTo sets the corners for a row.
func (l *rowLimiter) moveTo(nodes *shepard.Nodes[float32], xs []shepard.Place, y shepard.Place) {
	c := &l.corners
	gather := func(left, right []float32, row int) {
		start := nodes.Index(0, row)
		for i, x := range xs {
			left[i] = nodes.Z[start+x.Cell]
			right[i] = nodes.Z[start+x.Cell+1]
		}
	}
	switch {
	case l.ready && l.cell == y.Cell:
		// The corners are the last row's.
	case l.ready && l.cell == y.Cell-1:
		// The lower corners become the upper ones.
		c.Z00, c.Z01 = c.Z01, c.Z00
		c.Z10, c.Z11 = c.Z11, c.Z10
		gather(c.Z01, c.Z11, y.Cell+1)
	default:
		if !l.ready {
			l.setColumns(xs)
		}
		gather(c.Z00, c.Z10, y.Cell)
		gather(c.Z01, c.Z11, y.Cell+1)
	}
	l.ready = true
	l.cell = y.Cell
	c.V = float32(y.Fraction)
	c.Up, c.Down = shepard.Fades(c.V)
}

// setColumns makes room for a tile's columns, and sets what all its rows share.
func (l *rowLimiter) setColumns(xs []shepard.Place) {
	c := &l.corners
	for _, row := range []*[]float32{&c.Z00, &c.Z10, &c.Z01, &c.Z11, &c.U, &c.Left, &c.Right} {
		*row = raster.Sized(*row, len(xs))
	}
	for i, x := range xs {
		c.U[i] = float32(x.Fraction)
		c.Left[i], c.Right[i] = shepard.Fades(c.U[i])
	}
}
