package surface

import (
	"github.com/demshep/demshep/core/internal/kernel"
	"github.com/demshep/demshep/core/internal/raster"
	"github.com/demshep/demshep/core/internal/shepard"
)

// A meanFilter turns the means of a field's cells into the heights at their nodes, with the taps of the model's
// [shepard.MeanFilter].
type meanFilter[T raster.Float] struct {
	filtered []T // It is laid out as the field's nodes, and changes places with them.
	run      []T // It holds a run of a row, filtered with the taps of one phase.
	bank     kernel.Bank[T]
	offsets  []int32
}

// apply filters all nodes but the outer FilterReach. Ghosts are filtered too, so that the surface has the right mean
// over every cell, also beside a void.
func (m *meanFilter[T]) apply(f *Field[T]) {
	m.filtered = raster.Sized(m.filtered, len(f.Nodes.Z))
	copy(m.filtered, f.Nodes.Z)
	w := f.Window.Grow(-shepard.FilterReach, -shepard.FilterReach)
	if !f.model.Operator.Y.Open {
		w = w.Intersect(f.model.Heights.Extent()) // A closed covering uses no node past the border.
	}
	for y := w.Y; y < w.Bottom(); y++ {
		for x := w.X; x < w.Right(); {
			length := f.model.filter.Run(x, w.Right())
			m.filterRun(f, x, y, length)
			x += length
		}
	}
	f.Nodes.Z, m.filtered = m.filtered, f.Nodes.Z
}

// filterRun filters nodes whose taps repeat with the covering. The whole run is convolved with the taps of each
// phase, and the nodes of that phase are kept.
func (m *meanFilter[T]) filterRun(f *Field[T], x, y, length int) {
	phases := f.model.Operator.X.Step
	start := f.Nodes.Index(x, y)
	m.run = raster.Sized(m.run, length+kernel.Slack)
	for phase := range min(phases, length) {
		m.setBank(f.model.filter.Taps(x+phase, y), f.Nodes.Stride)
		kernel.Convolve(m.run, 0, f.Nodes.Z, start, &m.bank, length, nil, nil)
		for i := phase; i < length; i += phases {
			m.filtered[start+i] = m.run[i]
		}
	}
}

func (m *meanFilter[T]) setBank(taps []shepard.Tap, stride int) {
	m.offsets = raster.Sized(m.offsets, len(taps))
	weights := raster.Sized(m.bank.Weights, len(taps))
	for i, tap := range taps {
		m.offsets[i] = int32(tap.DY*stride + tap.DX)
		weights[i] = T(tap.Weight)
	}
	m.bank = kernel.Bank[T]{Kind: kernel.Single, Keep: 1, Weights: weights}.At(m.offsets)
}
