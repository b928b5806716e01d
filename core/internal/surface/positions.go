package surface

import (
	"github.com/demshep/demshep/core/internal/raster"
	"github.com/demshep/demshep/core/internal/shepard"
)

// Positions are points, placed by their distance in cells from the source's corner. Element i of each slice that is
// not nil belongs to point i.
type Positions struct {
	Column, Row []float64
	// NorthColumn and NorthRow step towards the output's north. They are nil if that is the source's north.
	NorthColumn, NorthRow []float64
	// Metrics, unless nil, take the place of what the model's ground and the steps north would give.
	Metrics []raster.Metric
}

// Resize makes room for the columns and rows of n points.
func (p *Positions) Resize(n int) {
	p.Column = raster.Sized(p.Column, n)
	p.Row = raster.Sized(p.Row, n)
}

// part views the points from one up to another.
func (p Positions) part(from, to int) Positions {
	p.Column = p.Column[from:to]
	p.Row = p.Row[from:to]
	if p.NorthColumn != nil {
		p.NorthColumn = p.NorthColumn[from:to]
		p.NorthRow = p.NorthRow[from:to]
	}
	if p.Metrics != nil {
		p.Metrics = p.Metrics[from:to]
	}
	return p
}

// pick copies the listed points of another set.
func (p *Positions) pick(from Positions, members []int) {
	p.Column = pick(p.Column, from.Column, members)
	p.Row = pick(p.Row, from.Row, members)
	p.NorthColumn = pick(p.NorthColumn, from.NorthColumn, members)
	p.NorthRow = pick(p.NorthRow, from.NorthRow, members)
	p.Metrics = pick(p.Metrics, from.Metrics, members)
}

// pick returns the listed elements of src, in dst's memory if they fit. It returns nil if src is nil.
func pick[E any](dst, src []E, members []int) []E {
	if src == nil {
		return nil
	}
	dst = raster.Sized(dst, len(members))
	for k, i := range members {
		dst[k] = src[i]
	}
	return dst
}

// PlaceOf turns a position along an axis into a place among nodes.
func PlaceOf(position float64) shepard.Place { return shepard.PlaceAt(position - 0.5) }
