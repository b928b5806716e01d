package surface

import (
	"sync"

	"github.com/demshep/demshep/core/internal/job"
	"github.com/demshep/demshep/core/internal/option"
	"github.com/demshep/demshep/core/internal/raster"
	"github.com/demshep/demshep/core/internal/shepard"
)

// These are the share of the relief that leaving out far patches may cost, in each precision. The rest of the
// promised 1e-6 and 1e-7 is for rounding.
const (
	tolerance32 = 6e-7
	tolerance64 = 7e-8
)

// cover puts the operator on the nodes.
func (m *Model) cover(o option.Settings, precision raster.Type, uneven Uneven) error {
	m.Operator = newOperator(m.Grid, m.Scale*m.Stored.Period, uneven, o, precision)
	if !m.Operator.Fit() {
		return powerTooSmall(m.Operator, m.Stored.Info.Name)
	}
	m.Domain = NewDomain(m.Heights.Extent(), uneven, m.Scale)
	return nil
}

// newOperator covers a grid with patches. Its columns repeat after period, unless that is 0.
func newOperator(
	grid raster.Grid, period int, uneven Uneven, o option.Settings, precision raster.Type,
) shepard.Operator {
	degree, power := o.DegreeAndPower()
	op := shepard.Operator{
		X:         shepard.Axis{Nodes: grid.Width, Degree: degree.X, Uneven: uneven.X},
		Y:         shepard.Axis{Nodes: grid.Height, Degree: degree.Y, Uneven: uneven.Y},
		Power:     power,
		Tolerance: tolerance64,
	}
	if precision == raster.Float32 {
		op.Tolerance = tolerance32
	}
	if o.Method == option.Classic {
		a := raster.AffineOf(grid)
		dx, dy := a.CellSize()
		coverClosed(&op.X, dx/max(dx, dy), a.XPerColumn < 0)
		coverClosed(&op.Y, dy/max(dx, dy), a.YPerRow < 0)
	} else {
		coverOpen(&op.X)
		coverOpen(&op.Y)
	}
	if period > 0 {
		op.X.Nodes = period
		op.X.Open = true
		for period%op.X.Step != 0 {
			op.X.Step-- // The covering must close around the globe.
		}
	}
	return op
}

// coverOpen starts a patch at every node, also past the border, and measures distances in cells.
func coverOpen(axis *shepard.Axis) {
	axis.Step = 1
	axis.Open = true
	axis.Scale = 1
}

// coverClosed lays the paper's patches, which share only their edges and stay on the raster. They start from the
// lowest coordinate, and distances are those of the map, so a spacing has the length scale.
func coverClosed(axis *shepard.Axis, scale float64, descending bool) {
	axis.Degree = min(axis.Degree, axis.Nodes-1)
	axis.Step = max(axis.Degree, 1)
	axis.Reversed = descending
	axis.Scale = scale
}

// defaultOperator returns the operator that no options change. Its covering is open, so it suits any even grid.
func defaultOperator(precision raster.Type) shepard.Operator {
	if precision == raster.Float32 {
		return defaultOperator32()
	}
	return defaultOperator64()
}

var (
	defaultOperator32 = sync.OnceValue(func() shepard.Operator { return fitDefault(raster.Float32) })
	defaultOperator64 = sync.OnceValue(func() shepard.Operator { return fitDefault(raster.Float64) })
)

func fitDefault(precision raster.Type) shepard.Operator {
	op := newOperator(raster.Grid{Width: 1, Height: 1}, 0, Uneven{}, option.Settings{}, precision)
	op.Fit() // The default power always suits the default degree.
	return op
}

func powerTooSmall(op shepard.Operator, name string) error {
	const cause = "--power %g is too small for degree %d,%d on the cells of %s: " +
		"patches more than %d nodes away would still matter; "
	if smallest := op.SmallestPower(); smallest > 0 {
		return job.Errorf(job.CodeUsage, cause+"the smallest that works is %g",
			op.Power, op.X.Degree, op.Y.Degree, name, shepard.MaxReach, smallest)
	}
	return job.Errorf(job.CodeUsage,
		cause+"no power suits spacings so unequal, so use --method smooth or more even axes",
		op.Power, op.X.Degree, op.Y.Degree, name, shepard.MaxReach)
}
