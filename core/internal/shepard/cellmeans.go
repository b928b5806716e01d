package shepard

import (
	"math"
	"sync"

	"gonum.org/v1/gonum/integrate/quad"
	"gonum.org/v1/gonum/mat"
)

// FilterReach is how far a node's height depends on the cell means around it.
// The dependence falls about tenfold with each node.
const FilterReach = 5

// A Tap weighs the difference between a nearby value and a node's own.
type Tap struct {
	DX, DY int
	Weight float64
}

// Taps lighter than these are left out. The filter's bound is about what it weighs just past FilterReach.
const (
	leastMeanWeight   = 1e-12
	leastFilterWeight = 2e-6
)

// A MeanFilter turns the means of the cells around nodes into the node heights whose surface has
// those means. If the matrix M takes heights to means, a node's filter is its row of the
// inverse of M. The axes must be even. It is safe for concurrent use.
type MeanFilter struct {
	op    *Operator
	mutex sync.Mutex
	// means and filters are rows of M and of its inverse, by the node that stands for all that are alike.
	means, filters map[node][]Tap
}

type node struct{ column, row int }

// NewMeanFilter returns the operator's filter.
func NewMeanFilter(op *Operator) *MeanFilter {
	return &MeanFilter{op: op, means: map[node][]Tap{}, filters: map[node][]Tap{}}
}

// endZone returns how near an end of a closed axis a node must be to feel that end within a reach.
// Patches that start two or more steps further away weigh too little to count.
func (a *Axis) endZone(reach int) int { return reach + 2*a.Degree }

// Run returns how many nodes, from this column up to end, have filters that repeat every Step columns.
func (f *MeanFilter) Run(column, end int) int {
	a := &f.op.X
	zone := a.endZone(FilterReach)
	switch {
	case a.Open:
		return end - column
	case column < zone || column >= a.Nodes-zone:
		return 1
	}
	return min(end, a.Nodes-zone) - column
}

// firstAlike returns the first node that sees the same covering as node i does, within a reach.
func (a *Axis) firstAlike(i, reach int) int {
	zone := a.endZone(reach)
	switch {
	case a.Open:
		return mod(i, a.Step)
	case i < zone || i >= a.Nodes-zone:
		return i
	}
	return zone + (i-zone)%a.Step
}

// Taps returns the filter: the node's height is its cell's mean plus the weighted differences.
func (f *MeanFilter) Taps(column, row int) []Tap {
	key := node{column: f.op.X.firstAlike(column, FilterReach), row: f.op.Y.firstAlike(row, FilterReach)}
	f.mutex.Lock()
	defer f.mutex.Unlock()
	taps, known := f.filters[key]
	if !known {
		taps = f.invert(key.column, key.row)
		f.filters[key] = taps
	}
	return taps
}

// Mean returns the surface's mean over a node's cell, as taps on the nodes. It is not safe for concurrent use.
func (f *MeanFilter) Mean(column, row int) []Tap {
	key := node{column: f.op.X.firstAlike(column, 0), row: f.op.Y.firstAlike(row, 0)}
	taps, known := f.means[key]
	if !known {
		taps = f.integrate(key.column, key.row)
		f.means[key] = taps
	}
	return taps
}

// integrate averages the stencils over a node's cell by Gauss-Legendre quadrature.
func (f *MeanFilter) integrate(column, row int) []Tap {
	// Patches change at nodes, so each half of the cell gets its own rule.
	const points = 6
	var at, weight [2 * points]float64
	quad.Legendre{}.FixedLocations(at[:points], weight[:points], -0.5, 0)
	quad.Legendre{}.FixedLocations(at[points:], weight[points:], 0, 0.5)

	haloX, haloY := f.op.Halo()
	taps := make([]Tap, 0, (2*haloX+1)*(2*haloY+1))
	for dy := -haloY; dy <= haloY; dy++ {
		for dx := -haloX; dx <= haloX; dx++ {
			taps = append(taps, Tap{DX: dx, DY: dy})
		}
	}
	p := f.op.NewPoint()
	for j, v := range at {
		y := PlaceAt(v)
		for i, u := range at {
			x := PlaceAt(u)
			p.Move(Place{Cell: column + x.Cell, Fraction: x.Fraction}, Place{Cell: row + y.Cell, Fraction: y.Fraction}, 0)
			stencil := p.Stencil(0)
			for t := range taps {
				tap := &taps[t]
				tap.Weight += weight[i] * weight[j] * stencil.At(tap.DX-x.Cell, tap.DY-y.Cell).V
			}
		}
	}
	return significant(taps, leastMeanWeight)
}

// filterSpan returns the nodes that the filter of node i weighs.
func (a *Axis) filterSpan(i int) (first, count int) {
	first, last := i-FilterReach, i+FilterReach
	if !a.Open {
		first = max(first, 0)
		last = min(last, a.Nodes-1)
	}
	return first, last - first + 1
}

// invert finds a node's row of the inverse of M, as if there were only the nodes within FilterReach.
// The outermost of those stand in for all beyond them.
func (f *MeanFilter) invert(column, row int) []Tap {
	left, width := f.op.X.filterSpan(column)
	top, height := f.op.Y.filterSpan(row)
	count := width * height
	transposed := mat.NewDense(count, count, nil)
	for cell := range count {
		i, j := cell%width, cell/width
		for _, tap := range f.Mean(left+i, top+j) {
			tapColumn := min(max(i+tap.DX, 0), width-1)
			tapRow := min(max(j+tap.DY, 0), height-1)
			weighed := tapRow*width + tapColumn
			transposed.Set(weighed, cell, transposed.At(weighed, cell)+tap.Weight)
		}
	}
	own := (row-top)*width + column - left
	unit := mat.NewVecDense(count, nil)
	unit.SetVec(own, 1)
	var weights mat.VecDense
	if err := weights.SolveVec(transposed, unit); err != nil {
		panic(err) // The matrix is close to the identity, so this cannot happen.
	}
	taps := make([]Tap, count)
	for i := range taps {
		taps[i] = Tap{DX: left + i%width - column, DY: top + i/width - row, Weight: weights.AtVec(i)}
	}
	taps[own].Weight = 0 // A node does not differ from itself.
	taps = significant(taps, leastFilterWeight)
	cancelSlope(taps)
	return taps
}

// cancelSlope makes a filter leave planes as they are. Cutting it short leaves a trace of
// slope, which this takes off the taps in the node's own row and column.
func cancelSlope(taps []Tap) {
	var slopeX, slopeY, spreadX, spreadY float64
	for _, tap := range taps {
		slopeX += tap.Weight * float64(tap.DX)
		slopeY += tap.Weight * float64(tap.DY)
		if tap.DX == 0 || tap.DY == 0 {
			spreadX += float64(tap.DX * tap.DX)
			spreadY += float64(tap.DY * tap.DY)
		}
	}
	for i, tap := range taps {
		if tap.DY == 0 {
			taps[i].Weight -= slopeX * float64(tap.DX) / spreadX
		} else if tap.DX == 0 {
			taps[i].Weight -= slopeY * float64(tap.DY) / spreadY
		}
	}
}

// significant returns the taps that weigh at least so much.
func significant(taps []Tap, least float64) (kept []Tap) {
	for _, tap := range taps {
		if math.Abs(tap.Weight) >= least {
			kept = append(kept, tap)
		}
	}
	return kept
}
