package render

import (
	"math"

	"github.com/demshep/demshep/core/internal/raster"
	"github.com/demshep/demshep/core/internal/shepard"
	"github.com/demshep/demshep/core/internal/warp"
)

// mirrorRounding is how far two fractions of a cell may be from adding up to 1, and still mirror each other.
const mirrorRounding = 1e-15

// A period is how soon, along one axis, target cells come back to the same place in the covering: after phases of
// them, which span nodes source nodes. A cell's phase is its number within its period.
type period struct {
	axis          warp.AxisStep
	phases, nodes int
	first         int // It is a target cell of phase 0, which is the first cell after some node.
}

// newPeriod takes an axis among the nodes, and how many nodes lie from one patch to the next.
func newPeriod(axis warp.AxisStep, patchStep int) period {
	nodes, phases := axis.Ratio()
	repeats := 1
	for repeats*nodes%patchStep != 0 {
		repeats++
	}
	p := period{axis: axis, phases: repeats * phases, nodes: repeats * nodes}
	for axis.Place(p.first).Cell == axis.Place(p.first-1).Cell {
		p.first++
	}
	return p
}

// place returns where a phase lies among the nodes. Phases past the last are those of later periods.
func (p period) place(phase int) shepard.Place { return p.axis.Place(p.first + phase) }

// split returns the period that target cell i lies in, and its phase there.
func (p period) split(i int) (number, phase int) {
	number = raster.FloorDiv(i-p.first, p.phases)
	return number, i - p.first - number*p.phases
}

// mirrored tells whether two phases lie equally far from the middle between two nodes, on either side.
func (p period) mirrored(a, b int) bool {
	return math.Abs(p.place(a).Fraction+p.place(b).Fraction-1) < mirrorRounding
}

// halves tells whether the period is one cell, with phases that mirror each other in pairs.
func (p period) halves() bool { return p.nodes == 1 && p.phases%2 == 0 && p.mirrored(0, p.phases-1) }
