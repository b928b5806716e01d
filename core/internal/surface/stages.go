package surface

import (
	"github.com/demshep/demshep/core/internal/crs"
	"github.com/demshep/demshep/core/internal/fill"
	"github.com/demshep/demshep/core/internal/heights"
	"github.com/demshep/demshep/core/internal/job"
	"github.com/demshep/demshep/core/internal/option"
	"github.com/demshep/demshep/core/internal/raster"
)

// A Stack is the stages that turn a source's stored values into the heights of its cells.
type Stack struct {
	// Stored is the lowest stage. It describes the source; take heights from Cells, or they miss the stages between.
	Stored *heights.Stored
	// Cells is the highest stage on the source's own grid. Interpolation, refinement, coarsening and
	// plain reading all start from it.
	Cells heights.Stage
}

// NewStack builds the stages over a source that info describes, and reads no cells.
func NewStack(
	source raster.Source, info raster.Info, o option.Settings, axes Axes, messages *job.Messages,
) (Stack, error) {
	turn := crs.Describe(info.CRS).Turn()
	if axes.X != nil {
		turn = 0 // Uneven columns do not say where the last one ends, so they never close around the globe.
	}
	stored, err := heights.NewStored(source, info, o, turn, messages)
	if err != nil {
		return Stack{}, err
	}
	// Whatever changes heights is a stage that wraps stack.Cells here, in the order in which the changes apply.
	stack := Stack{Stored: stored, Cells: stored}
	stack.Cells, err = fill.Over(stack.Cells, stored, o, axes.Projector, messages)
	return stack, err
}
