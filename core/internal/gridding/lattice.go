package gridding

import (
	"maps"
	"math"
	"slices"

	"github.com/demshep/demshep/core/internal/geometry"
	"github.com/demshep/demshep/core/internal/raster"
)

// A lattice is the regular steps on which all points lie, though not every step need have one.
type lattice struct{ dx, dy float64 }

const (
	// finestStep, as a share of the points' spacing, tells a lattice from coordinates that are merely rounded.
	finestStep = 0.25
	// stepSlack, as a share of a step, allows for coordinates that were written with few digits.
	stepSlack = 0.02
	// leastSteps along each axis are needed to speak of a lattice.
	leastSteps = 3
	// mostOblong is the greatest ratio of the two steps. Beyond it the points are survey lines.
	mostOblong = 3
)

// latticeOf returns the lattice of some points, or nil if they have none.
func latticeOf(points []geometry.Point, b raster.Bounds, spacing float64) *lattice {
	least := finestStep * spacing
	dx := stepOf(points, func(p geometry.Point) float64 { return p.X }, b.Width(), least)
	dy := stepOf(points, func(p geometry.Point) float64 { return p.Y }, b.Height(), least)
	if dx == 0 || dy == 0 || max(dx, dy) > mostOblong*min(dx, dy)*(1+stepSlack) {
		return nil
	}
	return &lattice{dx: dx, dy: dy}
}

// stepOf returns the step along one axis, or 0 if there is none of at least some size.
func stepOf(points []geometry.Point, coordinate func(geometry.Point) float64, extent, least float64) float64 {
	seen := map[float64]bool{}
	for _, p := range points {
		seen[coordinate(p)] = true
		if float64(len(seen)-1)*least > extent {
			return 0
		}
	}
	values := slices.Sorted(maps.Keys(seen))
	shortest := extent
	for i := 1; i < len(values); i++ {
		shortest = min(shortest, values[i]-values[i-1])
	}
	if len(values) <= leastSteps || shortest < least {
		return 0
	}
	// The shortest gap has the rounding of two coordinates, so it serves only to count the steps.
	steps := 0.0
	for i := 1; i < len(values); i++ {
		steps += math.Round((values[i] - values[i-1]) / shortest)
	}
	step := extent / steps
	for _, value := range values {
		if math.Abs(math.Remainder(value-values[0], step)) > stepSlack*step {
			return 0
		}
	}
	return step
}

// grid returns the grid that has a cell's centre at each step within some bounds.
func (l lattice) grid(b raster.Bounds, system string) raster.Grid {
	columns := int(math.Round(b.Width()/l.dx)) + 1
	rows := int(math.Round(b.Height()/l.dy)) + 1
	return gridOver(b.Grow(l.dx/2, l.dy/2), columns, rows, system)
}

// hasCells tells whether a cell size is the lattice's own.
func (l lattice) hasCells(dx, dy float64) bool {
	const rounding = 1e-4
	return math.Abs(dx/l.dx-1) < rounding && math.Abs(dy/l.dy-1) < rounding
}
