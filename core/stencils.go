package core

import (
	"sync"

	"github.com/demshep/demshep/core/internal/kernel"
	"github.com/demshep/demshep/core/internal/shepard"
)

// Beyond these, a table costs more than it saves.
const (
	maxPhases      = 128
	maxStencilStep = 2 // source cells from one target cell to the next
	maxStencilTaps = 4 << 20
)

// A period is how soon, along one axis, target cells come back to the same
// place in the covering: after phases of them, which span nodes source nodes.
type period struct {
	lattice
	phases, nodes int
	first         int // a target cell that is the first after some node
}

func newPeriod(l lattice, step int) period {
	repeats := 1
	for repeats*l.p%step != 0 {
		repeats++
	}
	p := period{lattice: l, phases: repeats * l.q, nodes: repeats * l.p}
	for p.place(p.first).Cell == p.place(p.first-1).Cell {
		p.first++
	}
	return p
}

// split returns the period that target cell i lies in, and its phase there.
func (p period) split(i int) (number, phase int) {
	number = floorDiv(i-p.first, p.phases)
	return number, i - p.first - number*p.phases
}

// A stencilTable holds the operator as convolutions, for target cells that
// repeat their places. Its rows are built when first needed.
type stencilTable[T float] struct {
	op    shepard.Operator
	x, y  period
	parts []int // which parts of a jet are wanted
	rows  []func() [][]stencilGroup[T]
}

// A stencilGroup makes up to four neighbouring phases that follow the same node.
type stencilGroup[T float] struct {
	phase, node int // the first phase, and that node, both counted within the period
	taps        [][2]int
	bank        kernel.Bank[T] // without offsets, which depend on the tile
}

// newStencilTable returns nil where a table does not pay.
func newStencilTable[T float](m *model, x, y lattice, order int) *stencilTable[T] {
	if x.p < 0 || x.q > maxPhases || y.q > maxPhases || m.limited && order > 0 {
		return nil
	}
	t := &stencilTable[T]{op: m.op, x: newPeriod(x, m.op.X.Step), y: newPeriod(y, m.op.Y.Step)}
	t.parts = [][]int{{0}, {1, 2}, {1, 2, 3, 4, 5}}[order]
	if t.x.phases > maxPhases || t.x.phases*t.y.phases*len(t.parts)*4*m.op.ReachX*m.op.ReachY > maxStencilTaps {
		return nil
	}
	t.op.X.Open, t.op.Y.Open = true, true // the table is for the regular covering
	for phase := range t.y.phases {
		t.rows = append(t.rows, sync.OnceValue(func() [][]stencilGroup[T] { return t.buildRow(phase, order) }))
	}
	return t
}

// buildRow returns the groups for each part.
func (t *stencilTable[T]) buildRow(phaseY, order int) [][]stencilGroup[T] {
	groups := make([][]stencilGroup[T], len(t.parts))
	point, y := t.op.NewPoint(), t.y.place(t.y.first+phaseY)
	for phase := 0; phase < t.x.phases; {
		node := t.x.place(t.x.first + phase).Cell
		var stencils []shepard.Stencil
		for i := t.x.first + phase; len(stencils) < 4 && t.x.place(i).Cell == node; i++ {
			point.Move(t.x.place(i), y, order)
			stencils = append(stencils, point.Stencil(order))
		}
		for k, part := range t.parts {
			group := t.merge(stencils, part)
			group.phase, group.node = phase, node-t.x.place(t.x.first).Cell
			groups[k] = append(groups[k], group)
		}
		phase += len(stencils)
	}
	return groups
}

func (t *stencilTable[T]) merge(stencils []shepard.Stencil, part int) stencilGroup[T] {
	group := stencilGroup[T]{bank: kernel.Bank[T]{Count: 4}}
	if len(stencils) == 1 {
		group.bank.Count = 1
	}
	if part == 0 {
		group.bank.Keep = 1
	}
	for dy := 1 - t.op.ReachY; dy <= t.op.ReachY; dy++ {
		for dx := 1 - t.op.ReachX; dx <= t.op.ReachX; dx++ {
			var weights [4]T
			for s := range stencils {
				// Weights too small to matter would only slow the processor down with subnormal products.
				if w := stencils[s].At(dx, dy).Parts()[part]; w > 1e-20 || w < -1e-20 {
					weights[s] = T(w)
				}
			}
			if weights != [4]T{} && (dx != 0 || dy != 0) {
				group.taps = append(group.taps, [2]int{dx, dy})
				group.bank.Weights = append(group.bank.Weights, weights[:group.bank.Count]...)
			}
		}
	}
	return group
}
