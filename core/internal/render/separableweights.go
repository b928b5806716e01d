package render

import (
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/demshep/demshep/core/internal/kernel"
	"github.com/demshep/demshep/core/internal/raster"
	"github.com/demshep/demshep/core/internal/shepard"
	"github.com/demshep/demshep/core/internal/warp"
)

// mostStrips is how many strips of weights are kept. Each row of tiles needs the same ones again.
const mostStrips = 128

// separableWeights lays out the operator's terms for the two passes of a separable renderer. The kernel takes weights
// in groups of [kernel.LayerGroup] outputs, and within a group tap by tap.
type separableWeights struct {
	x, y warp.AxisStep // They place the target among the nodes.

	strips  map[stripKey][]columnWeights
	groups  []rowGroup
	factors []float64 // They are the terms at one place, indexed by term and tap.
}

// A stripKey names a part of the split, and the strip's first column.
type stripKey struct {
	part  *shepard.Factors
	first int
}

// columnWeights give a target column's g and h. The outputs are the terms.
type columnWeights struct {
	cell int // It is the column of nodes before the target's.
	g, h []float32
}

// A rowGroup is up to four target rows that follow the same row of nodes. The outputs are those rows. The taps are each
// term's g and h, the last and least term first, and then z, an order that keeps the digits.
type rowGroup struct {
	first, cell int // They are the first of the target rows, and the row of nodes.
	weights     []float32
}

// steps turns weights on nodes, taken as rises above the node before the point, into weights on the differences
// between neighbours. Difference n is node n + 1 less node n, and counts for all the nodes beyond it.
func steps(weights []float64, give func(n int, weight float64)) {
	own := len(weights)/2 - 1
	before := 0.0
	for n := range own {
		before -= weights[n]
		give(n, before)
	}
	after := 0.0
	for n := len(weights) - 2; n >= own; n-- {
		after += weights[n+1]
		give(n, after)
	}
}

// columns returns the weights of a strip of target columns, from a first one on.
func (s *separableWeights) columns(f *shepard.Factors, first int) []columnWeights {
	key := stripKey{part: f, first: first}
	if strip := s.strips[key]; strip != nil {
		return strip
	}
	if s.strips == nil || len(s.strips) >= mostStrips {
		s.strips = map[stripKey][]columnWeights{}
	}
	strip := make([]columnWeights, stripColumns)
	for i := range strip {
		strip[i] = s.column(f, s.x.Place(first+i))
	}
	s.strips[key] = strip
	return strip
}

func (s *separableWeights) column(f *shepard.Factors, at shepard.Place) columnWeights {
	taps := f.X.Taps
	s.factors = raster.Sized(s.factors, f.Terms*taps)
	f.X.At(s.factors, at)
	c := columnWeights{
		cell: at.Cell,
		g:    make([]float32, paddedTerms(f)*taps),
		h:    make([]float32, paddedTerms(f)*(taps-1)),
	}
	for k := range f.Terms {
		group, output := k/kernel.LayerGroup, k%kernel.LayerGroup
		term := s.factors[k*taps:][:taps]
		for a, weight := range term {
			c.g[(group*taps+a)*kernel.LayerGroup+output] = weightOf[float32](weight)
		}
		steps(term, func(a int, weight float64) {
			c.h[(group*(taps-1)+a)*kernel.LayerGroup+output] = weightOf[float32](weight)
		})
	}
	return c
}

// rowGroups returns the weights of a band's target rows. A height keeps z, and a derivative does not.
func (s *separableWeights) rowGroups(f *shepard.Factors, band raster.Rect, keepZ bool) []rowGroup {
	taps := f.Y.Taps
	s.groups = s.groups[:0]
	s.factors = raster.Sized(s.factors, f.Terms*taps)
	var group *rowGroup
	for row := band.Y; row < band.Bottom(); row++ {
		at := s.y.Place(row)
		if group == nil || group.cell != at.Cell || row == group.first+kernel.LayerGroup {
			group = s.addGroup(row, at.Cell, f.Terms*taps+1)
		}
		weights := group.weights[row-group.first:]
		set := func(tap int, weight float64) { weights[tap*kernel.LayerGroup] = weightOf[float32](weight) }
		f.Y.At(s.factors, at)
		for k := range f.Terms {
			term := s.factors[k*taps:][:taps]
			first := (f.Terms - 1 - k) * taps
			steps(term, func(b int, weight float64) { set(first+b, weight) })
			set(first+taps-1, floats.Sum(term))
		}
		if keepZ {
			set(f.Terms*taps, 1)
		}
	}
	return s.groups
}

// addGroup appends a group whose weights are 0, in the memory that an earlier band has left there.
func (s *separableWeights) addGroup(first, cell, taps int) *rowGroup {
	s.groups = slices.Grow(s.groups, 1)[:len(s.groups)+1]
	group := &s.groups[len(s.groups)-1]
	group.first, group.cell = first, cell
	group.weights = raster.Sized(group.weights, taps*kernel.LayerGroup)
	clear(group.weights)
	return group
}
