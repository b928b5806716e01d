package render

import (
	"math"
	"math/bits"
	"slices"
	"sync"

	"github.com/demshep/demshep/core/internal/kernel"
	"github.com/demshep/demshep/core/internal/raster"
	"github.com/demshep/demshep/core/internal/shepard"
	"github.com/demshep/demshep/core/internal/surface"
	"github.com/demshep/demshep/core/internal/warp"
)

// Beyond these, a table costs more than it saves.
const (
	maxPhases      = 128
	maxStencilStep = 2 // source cells from one target cell to the next
	maxStencilTaps = 4 << 20
)

// A period is how soon, along one axis, target cells come back to the same
// Place in the covering: after phases of them, which span nodes source nodes.
type period struct {
	lattice       warp.Lattice
	phases, nodes int
	first         int // a target cell that is the first after some node
}

func newPeriod(l warp.Lattice, step int) period {
	nodes, phases := l.Ratio()
	repeats := 1
	for repeats*nodes%step != 0 {
		repeats++
	}
	p := period{lattice: l, phases: repeats * phases, nodes: repeats * nodes}
	for p.lattice.Place(p.first).Cell == p.lattice.Place(p.first-1).Cell {
		p.first++
	}
	return p
}

// split returns the period that target cell i lies in, and its phase there.
func (p period) split(i int) (number, phase int) {
	number = raster.FloorDiv(i-p.first, p.phases)
	return number, i - p.first - number*p.phases
}

// halves tells whether the period is one cell, with phases that mirror each other in pairs.
func (p period) halves() bool {
	return p.nodes == 1 && p.phases%2 == 0 && math.Abs(p.lattice.Place(p.first).Fraction+p.lattice.Place(p.first+p.phases-1).Fraction-1) < 1e-15
}

// A stencilTable holds the operator as convolutions, for target cells that
// repeat their places. Its rows are built when first needed.
type stencilTable[T raster.Float] struct {
	op    shepard.Operator
	x, y  period
	parts []int // which parts of a jet are wanted
	// Where flipped, a row's groups also make the row that mirrors it about the cell's middle.
	flipped bool
	rows    []func() [][]stencilGroup[T]
}

// A stencilGroup makes up to four phases that follow the same node.
type stencilGroup[T raster.Float] struct {
	phase, node int // the first phase, and that node, both counted within the period
	taps        [][2]int
	bank        kernel.Bank[T] // without offsets, which depend on the tile
}

// newStencilTable returns nil where a table does not pay.
func newStencilTable[T raster.Float](m *surface.Model, x, y warp.Lattice, order int) *stencilTable[T] {
	_, phasesX := x.Ratio()
	_, phasesY := y.Ratio()
	if x.Step() < 0 || max(phasesX, phasesY) > maxPhases || m.NoOvershoot && order > 0 {
		return nil
	}
	t := &stencilTable[T]{op: m.Operator, x: newPeriod(x, m.Operator.X.Step), y: newPeriod(y, m.Operator.Y.Step)}
	t.parts = shepard.PartsOf(order)
	if t.x.phases > maxPhases || t.x.phases*t.y.phases*len(t.parts)*4*m.Operator.ReachX*m.Operator.ReachY > maxStencilTaps {
		return nil
	}
	t.op.X.Open, t.op.Y.Open = true, true // the table is for the regular covering
	t.flipped = order == 0 && t.x.halves() && t.y.halves() && t.x.phases >= 4 && m.Operator.X.Step == 1 && m.Operator.Y.Step == 1
	for phase := range t.y.phases {
		t.rows = append(t.rows, sync.OnceValue(func() [][]stencilGroup[T] { return t.buildRow(phase, order) }))
	}
	return t
}

// buildRow returns the groups for each part.
func (t *stencilTable[T]) buildRow(phaseY, order int) [][]stencilGroup[T] {
	groups := make([][]stencilGroup[T], len(t.parts))
	point, y := t.op.NewPoint(), t.y.lattice.Place(t.y.first+phaseY)
	for phase := 0; phase < t.x.phases; {
		// Of the phases that follow one node, those off the node may mirror each other about the cell's middle.
		node, first := t.x.lattice.Place(t.x.first+phase).Cell, phase
		var stencils []shepard.Stencil
		for ; t.x.lattice.Place(t.x.first+phase).Cell == node; phase++ {
			point.Move(t.x.lattice.Place(t.x.first+phase), y, order)
			stencils = append(stencils, point.Stencil(order))
		}
		plain := len(stencils)
		for onNode := range 2 {
			ends := t.x.lattice.Place(t.x.first+first+onNode).Fraction + t.x.lattice.Place(t.x.first+phase-1).Fraction
			if order == 0 && t.op.X.Step == 1 && len(stencils)-onNode >= 4 && math.Abs(ends-1) < 1e-15 {
				plain = onNode
			}
		}
		add := func(k, s int, group stencilGroup[T]) {
			group.phase, group.node = first+s, node-t.x.lattice.Place(t.x.first).Cell
			groups[k] = append(groups[k], group)
		}
		for s := 0; s < plain; s += 4 {
			for k, part := range t.parts {
				add(k, s, t.merge(stencils[s:min(s+4, plain)], part))
			}
		}
		for s, last := plain, len(stencils)-1; s <= last; s, last = s+2, last-2 {
			if last-s < 2 { // the middle ones share a group with the pair around them
				s, last = s-1, last+1
			}
			add(0, s, t.mirror(stencils[s:s+2], last-s))
		}
	}
	return groups
}

// weightOf leaves out weights too small to matter, whose subnormal products would slow the processor down.
func weightOf[T raster.Float](w float64) T {
	if math.Abs(w) < 1e-20 {
		return 0
	}
	return T(w)
}

func (t *stencilTable[T]) merge(stencils []shepard.Stencil, part int) stencilGroup[T] {
	group := stencilGroup[T]{bank: kernel.Bank[T]{Kind: kernel.Four}}
	if len(stencils) == 1 {
		group.bank.Kind = kernel.Single
	}
	if part == 0 {
		group.bank.Keep = 1
	}
	for dy := 1 - t.op.ReachY; dy <= t.op.ReachY; dy++ {
		for dx := 1 - t.op.ReachX; dx <= t.op.ReachX; dx++ {
			var weights [4]T
			for s := range stencils {
				weights[s] = weightOf[T](stencils[s].At(dx, dy).Parts()[part])
			}
			if weights != [4]T{} && (dx != 0 || dy != 0) {
				group.taps = append(group.taps, [2]int{dx, dy})
				group.bank.Weights = append(group.bank.Weights, weights[:group.bank.Kind.Count()]...)
			}
		}
	}
	return group
}

// mirror makes the heights of two phases, and of their images, the first of which is apart phases on.
func (t *stencilTable[T]) mirror(stencils []shepard.Stencil, apart int) stencilGroup[T] {
	group := stencilGroup[T]{bank: kernel.Bank[T]{Kind: kernel.Mirrored, Keep: 1, Mirror: apart}}
	lastRow := t.op.ReachY
	if t.flipped {
		group.bank.Kind, group.bank.Flip, lastRow = kernel.Flipped, t.x.phases, 0
	}
	for dy := 1 - t.op.ReachY; dy <= lastRow; dy++ {
		for dx := 1 - t.op.ReachX; dx <= 0; dx++ {
			taps := [][2]int{{dx, dy}, {1 - dx, dy}}
			if t.flipped {
				taps = append(taps, [2]int{dx, 1 - dy}, [2]int{1 - dx, 1 - dy})
			}
			// Weight k is for the sum of the taps in which those that are mirrored as k says count negative.
			var weights []T
			for k := range taps {
				for s := range stencils {
					sum := 0.0
					for n, tap := range taps {
						sum += stencils[s].At(tap[0], tap[1]).V * float64(1-2*(bits.OnesCount(uint(k&n))%2))
					}
					weights = append(weights, weightOf[T](sum/float64(len(taps))))
				}
			}
			if slices.ContainsFunc(weights, func(w T) bool { return w != 0 }) {
				group.taps, group.bank.Weights = append(group.taps, taps...), append(group.bank.Weights, weights...)
			}
		}
	}
	return group
}
