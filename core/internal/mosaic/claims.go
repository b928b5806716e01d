package mosaic

import (
	"iter"
	"math"
	"slices"

	"github.com/demshep/demshep/core/internal/raster"
	"github.com/demshep/demshep/core/internal/surface"
)

// A claim is the say that a sheet has at a point.
type claim struct {
	// share is 1 from half a cell inside its valid cells. It is 0 from half a cell outside, or for a layer that blends,
	// and so has no surface outside, from their border.
	share float64
	owns  bool // the point lies in a valid cell, or on the border of one
}

// claims takes positions among the cells of the extended sheet.
func (l *layer) claims(full *surface.Model, at surface.Positions) ([]claim, error) {
	claims := make([]claim, len(at.Column))
	own := l.ownCells(full)
	extended := surface.NewDomain(full.Cells.Extent(), surface.Uneven{}, 1)
	// Unlike own, this has no first or last column on a global grid.
	unextended := surface.NewDomain(full.Cells.Extent().Grow(-own.X, -own.Y), surface.Uneven{}, 1)
	for span, members := range nearEachOther(&extended, at) {
		w := span.Grow(1, 1)
		z, err := l.heights(raster.Rect{X: w.X - own.X, Y: w.Y - own.Y, Width: w.Width, Height: w.Height})
		if err != nil {
			return nil, err
		}
		if !slices.ContainsFunc(z, raster.Finite) {
			continue
		}
		solid := !slices.ContainsFunc(z, math.IsNaN)
		for _, k := range members {
			if solid {
				claims[k] = claim{share: 1, owns: true}
				continue
			}
			claims[k] = claimAt(at.Column[k], at.Row[k], z, w)
			if l.blends && claims[k].share < 1 {
				claims[k].share = max(2*claims[k].share-1, 0)
				claims[k].owns = claims[k].owns && !math.IsNaN(z[w.Index(unextended.Cell(at.Column[k], at.Row[k]))])
			}
		}
	}
	return claims, nil
}

// claimAt takes the heights in a window around a position. The share is the bilinear interpolation, between the four
// nodes around, of 1 for a valid node and 0 for a void.
func claimAt(column, row float64, z []float64, w raster.Rect) (c claim) {
	x := surface.PlaceOf(column)
	y := surface.PlaceOf(row)
	first := w.Index(x.Cell, y.Cell)
	if !math.IsNaN(z[first] + z[first+1] + z[first+w.Width] + z[first+w.Width+1]) {
		return claim{share: 1, owns: true}
	}
	for j, down := range [...]float64{1 - y.Fraction, y.Fraction} {
		for i, across := range [...]float64{1 - x.Fraction, x.Fraction} {
			if !math.IsNaN(z[first+j*w.Width+i]) {
				c.share += across * down
				c.owns = c.owns || min(across, down) >= 0.5-raster.EdgeSlack
			}
		}
	}
	return c
}

// nearEachOther sorts the points inside a domain into groups that one small window serves. It yields each group's
// cells, and the numbers of its points.
func nearEachOther(domain *surface.Domain, at surface.Positions) iter.Seq2[raster.Rect, []int] {
	const mostCells = 1 << 17
	return func(yield func(raster.Rect, []int) bool) {
		span, allInside := domain.Span(at)
		if span.Empty() {
			return
		}
		if span.Width <= mostCells/span.Height {
			members := make([]int, 0, len(at.Column))
			for k, column := range at.Column {
				if allInside || domain.Contains(column, at.Row[k]) {
					members = append(members, k)
				}
			}
			yield(span, members)
			return
		}
		for _, members := range domain.Buckets(at) {
			span = raster.Rect{}
			for _, k := range members {
				span = span.Union(raster.Cell(domain.Cell(at.Column[k], at.Row[k])))
			}
			if !yield(span, members) {
				return
			}
		}
	}
}
