package surface

import (
	"math"

	"github.com/demshep/demshep/core/internal/job"
	"github.com/demshep/demshep/core/internal/raster"
	"github.com/demshep/demshep/core/internal/shepard"
	"github.com/demshep/demshep/core/internal/warp"
)

const (
	// An axis is even if its nodes are off by no more than coordinateRounding of its largest coordinate, which is a
	// few roundings of a float64, and spacingRounding of its spacing.
	coordinateRounding = 1e-15
	spacingRounding    = 1e-12
	// nodeRounding, in cells, is how far the arithmetic of a geotransform may put a node's own coordinates from it.
	nodeRounding = 1e-11
)

// OnAxes places a source by the coordinates of its columns and rows. Where those are nil, its geotransform stays.
func OnAxes(grid raster.Grid, x, y []float64) (_ raster.Grid, uneven Uneven, err error) {
	const unequal = "%s has %d coordinates but the heights have %d %s; z[j, i] is the height at (x[i], y[j])"
	if x == nil && y == nil {
		return grid, uneven, nil
	}
	a := raster.AffineOf(grid)
	a.XPerRow, a.YPerColumn = 0, 0
	if x != nil {
		if len(x) != grid.Width {
			return grid, uneven, job.Errorf(job.CodeUsage, unequal, "x", len(x), grid.Width, "columns")
		}
		a.XPerColumn, uneven.X, err = measureAxis("x", x)
		if err != nil {
			return grid, uneven, err
		}
		a.X = x[0] - a.XPerColumn/2
	}
	if y != nil {
		if len(y) != grid.Height {
			return grid, uneven, job.Errorf(job.CodeUsage, unequal, "y", len(y), grid.Height, "rows")
		}
		a.YPerRow, uneven.Y, err = measureAxis("y", y)
		if err != nil {
			return grid, uneven, err
		}
		a.Y = y[0] - a.YPerRow/2
	}
	grid.GeoTransform = a.GeoTransform()
	return grid, uneven, nil
}

// measureAxis returns the mean spacing of some coordinates. Unless they are even, it also returns them counted in
// that spacing from the first.
func measureAxis(name string, nodes []float64) (spacing float64, uneven []float64, err error) {
	spacing = 1
	last := len(nodes) - 1
	if last > 0 {
		spacing = (nodes[last] - nodes[0]) / float64(last)
	}
	largest := max(math.Abs(nodes[0]), math.Abs(nodes[last]))
	rounding := coordinateRounding*largest/math.Abs(spacing) + spacingRounding
	even := true
	uneven = make([]float64, len(nodes))
	for i, v := range nodes {
		inOrder := i == 0 || (v-nodes[i-1])*spacing > 0
		if !raster.Finite(v) || !inOrder {
			return 0, nil, job.Errorf(job.CodeUsage, "%s must be finite and strictly ascending or descending, "+
				"but %[1]s[%d] is %g; sort it and drop repeats", name, i, v)
		}
		uneven[i] = (v - nodes[0]) / spacing
		even = even && math.Abs(uneven[i]-float64(i)) <= rounding
	}
	if even {
		return spacing, nil, nil
	}
	return spacing, uneven, nil
}

// Locate returns the position of a point of the map, on even axes or not. The locator is [Model.Locator].
func (m *Model) Locate(locator warp.Locator, x, y float64) (column, row float64) {
	column, row = locator.Locate(x, y)
	column = onAxis(&m.Operator.X, m.NodesAlong(column))
	row = onAxis(&m.Operator.Y, m.NodesAlong(row))
	return column, row
}

// onAxis turns a distance in mean spacings into a position. One within rounding of a node is taken for that node, so
// that it gets the node's own height.
func onAxis(axis *shepard.Axis, distance float64) float64 {
	position := distance
	if axis.Uneven != nil {
		position = axis.Index(distance-0.5) + 0.5
	}
	if node := math.Floor(position) + 0.5; math.Abs(position-node) < nodeRounding {
		return node
	}
	return position
}

// Coordinates lists the coordinates of count nodes of an axis, in mean spacings from node 0.
func Coordinates(a *shepard.Axis, first, count int) []float64 {
	list := make([]float64, count)
	for i := range list {
		list[i] = a.Coordinate(first + i)
	}
	return list
}
