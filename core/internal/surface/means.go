package surface

import (
	"github.com/demshep/demshep/core/internal/kernel"
	"github.com/demshep/demshep/core/internal/raster"
	"github.com/demshep/demshep/core/internal/shepard"
)

// meansToHeights filters all nodes but the outer FilterReach, ghosts too: the
// surface then has the right mean over every cell, also beside a void.
func (f *Field[T]) meansToHeights() {
	f.filtered = raster.Sized(f.filtered, len(f.Nodes.Z))
	copy(f.filtered, f.Nodes.Z)
	w, z := f.Window.Grow(-shepard.FilterReach, -shepard.FilterReach), f.Nodes.Z
	if !f.model.Operator.Y.Open {
		w = w.Intersect(f.model.Heights.Extent())
	}
	for y := w.Y; y < w.Bottom(); y++ {
		for x := w.X; x < w.Right(); {
			// A run of nodes shares a few filters, which repeat with the covering.
			step, run := f.model.Operator.X.Step, f.model.filter.Run(x, w.Right())
			for phase := range min(step, run) {
				f.setMeanBank(f.model.filter.Taps(x+phase, y))
				at := f.Nodes.Index(x, y)
				f.inner = raster.Sized(f.inner, run+kernel.Slack)
				kernel.Convolve(f.inner, 0, z, at, &f.meanBank, run, nil, nil)
				for i := phase; i < run; i += step {
					f.filtered[at+i] = f.inner[i]
				}
			}
			x += run
		}
	}
	f.Nodes.Z, f.filtered = f.filtered, f.Nodes.Z
}

func (f *Field[T]) setMeanBank(taps []shepard.Tap) {
	f.meanOffsets, f.meanBank.Weights = raster.Sized(f.meanOffsets, len(taps)), raster.Sized(f.meanBank.Weights, len(taps))
	for i, t := range taps {
		f.meanOffsets[i], f.meanBank.Weights[i] = int32(t.DY*f.Nodes.Stride+t.DX), T(t.Weight)
	}
	f.meanBank = kernel.Bank[T]{Kind: kernel.Single, Keep: 1, Weights: f.meanBank.Weights}.At(f.meanOffsets)
}
