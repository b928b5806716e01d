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

// A MeanFilter turns the means of the cells around nodes into the node heights
// whose surface has those means. The axes must be even. It is safe for
// concurrent use.
type MeanFilter struct {
	op      *Operator
	mutex   sync.Mutex
	means   map[[2]int][]Tap
	filters map[[2]int][]Tap
}

// NewMeanFilter returns the operator's filter.
func NewMeanFilter(op *Operator) *MeanFilter {
	return &MeanFilter{op: op, means: map[[2]int][]Tap{}, filters: map[[2]int][]Tap{}}
}

// Run returns how many nodes, from this column up to end, have filters that repeat every Step columns.
func (f *MeanFilter) Run(column, end int) int {
	a, margin := &f.op.X, FilterReach+2*f.op.X.Degree
	switch {
	case a.Open:
		return end - column
	case column < margin || column >= a.Nodes-margin:
		return 1
	}
	return min(end, a.Nodes-margin) - column
}

// class returns the first node that sees the same covering for margin nodes
// around. Patches that start two or more steps away weigh too little to count.
func (a *Axis) class(node, margin int) int {
	margin += 2 * a.Degree
	switch {
	case a.Open:
		return mod(node, a.Step)
	case node < margin || node >= a.Nodes-margin:
		return node
	}
	return margin + (node-margin)%a.Step
}

// Taps returns the filter: the node's height is its cell's mean plus the weighted differences.
func (f *MeanFilter) Taps(column, row int) []Tap {
	column, row = f.op.X.class(column, FilterReach), f.op.Y.class(row, FilterReach)
	f.mutex.Lock()
	defer f.mutex.Unlock()
	taps, known := f.filters[[2]int{column, row}]
	if !known {
		taps = f.invert(column, row)
		f.filters[[2]int{column, row}] = taps
	}
	return taps
}

// Mean returns the surface's mean over a node's cell, as taps on the nodes. It is not safe for concurrent use.
func (f *MeanFilter) Mean(column, row int) []Tap {
	key := [2]int{f.op.X.class(column, 0), f.op.Y.class(row, 0)}
	if taps, known := f.means[key]; known {
		return taps
	}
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
		for i, u := range at {
			x, y := PlaceAt(u), PlaceAt(v)
			p.Move(Place{key[0] + x.Cell, x.Fraction}, Place{key[1] + y.Cell, y.Fraction}, 0)
			stencil := p.Stencil(0)
			for t := range taps {
				taps[t].Weight += weight[i] * weight[j] * stencil.At(taps[t].DX-x.Cell, taps[t].DY-y.Cell).V
			}
		}
	}
	f.means[key] = significant(taps, 1e-12)
	return f.means[key]
}

func (a *Axis) around(node int) (low, count int) {
	low, high := node-FilterReach, node+FilterReach
	if !a.Open {
		low, high = max(low, 0), min(high, a.Nodes-1)
	}
	return low, high - low + 1
}

// invert solves, on the nodes around one, for that node's row of the inverse
// of the matrix that takes heights to cell means.
func (f *MeanFilter) invert(column, row int) []Tap {
	left, width := f.op.X.around(column)
	top, height := f.op.Y.around(row)
	n := width * height
	transposed := mat.NewDense(n, n, nil)
	for cell := range n {
		i, j := cell%width, cell/width
		for _, t := range f.Mean(left+i, top+j) {
			node := min(max(j+t.DY, 0), height-1)*width + min(max(i+t.DX, 0), width-1)
			transposed.Set(node, cell, transposed.At(node, cell)+t.Weight)
		}
	}
	own := (row-top)*width + column - left
	unit := mat.NewVecDense(n, nil)
	unit.SetVec(own, 1)
	var weights mat.VecDense
	if err := weights.SolveVec(transposed, unit); err != nil {
		panic(err) // the matrix is close to the identity
	}
	taps := make([]Tap, n)
	for i := range taps {
		taps[i] = Tap{left + i%width - column, top + i/width - row, weights.AtVec(i)}
	}
	taps[own].Weight = 0
	taps = significant(taps, 2e-6)

	// Cutting the filter short leaves a trace of slope, which would move planes.
	var slopeX, slopeY, spreadX, spreadY float64
	for _, t := range taps {
		slopeX, slopeY = slopeX+t.Weight*float64(t.DX), slopeY+t.Weight*float64(t.DY)
		if t.DX*t.DY == 0 {
			spreadX, spreadY = spreadX+float64(t.DX*t.DX), spreadY+float64(t.DY*t.DY)
		}
	}
	for i, t := range taps {
		if t.DY == 0 {
			taps[i].Weight -= slopeX * float64(t.DX) / spreadX
		} else if t.DX == 0 {
			taps[i].Weight -= slopeY * float64(t.DY) / spreadY
		}
	}
	return taps
}

func significant(taps []Tap, least float64) (kept []Tap) {
	for _, t := range taps {
		if math.Abs(t.Weight) >= least {
			kept = append(kept, t)
		}
	}
	return kept
}
