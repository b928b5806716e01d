package surface

import (
	"math"

	"github.com/demshep/demshep/core/internal/job"
	"github.com/demshep/demshep/core/internal/raster"
	"github.com/demshep/demshep/core/internal/shepard"
	"github.com/demshep/demshep/core/internal/warp"
)

// measureAxis returns the mean spacing, and the nodes counted in it unless they are even.
func measureAxis(name string, nodes []float64) (spacing float64, uneven []float64, err error) {
	spacing = 1
	last := len(nodes) - 1
	if last > 0 {
		spacing = (nodes[last] - nodes[0]) / float64(last)
	}
	// Even axes carry the rounding of their largest coordinate.
	rounding, even := 1e-15*max(math.Abs(nodes[0]), math.Abs(nodes[last]))/math.Abs(spacing), true
	uneven = make([]float64, len(nodes))
	for i, v := range nodes {
		if !raster.Finite(v) || i > 0 && !((v-nodes[i-1])*spacing > 0) {
			return 0, nil, job.Errorf(job.CodeUsage, "%s must be finite and strictly ascending or descending, but %[1]s[%d] is %g; sort it and drop repeats", name, i, v)
		}
		uneven[i] = (v - nodes[0]) / spacing
		even = even && math.Abs(uneven[i]-float64(i)) <= rounding+1e-12
	}
	if even {
		uneven = nil
	}
	return spacing, uneven, nil
}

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
		a.Y = y[0] - a.YPerRow/2
	}
	grid.GeoTransform = a.GeoTransform()
	return grid, uneven, err
}

// Locate returns the position of a point of the map, on even axes or not.
func (m *Model) Locate(locator warp.Locator, x, y float64) (column, row float64) {
	column, row = locator.Locate(x, y)
	column, row = float64(m.Scale)*column, float64(m.Scale)*row
	if a := &m.Operator.X; a.Uneven != nil {
		column = a.Index(column-0.5) + 0.5
	}
	if a := &m.Operator.Y; a.Uneven != nil {
		row = a.Index(row-0.5) + 0.5
	}
	return onNode(column), onNode(row)
}

// onNode takes a position within rounding of a node for that node, so that it gets the node's own height.
func onNode(distance float64) float64 {
	if node := math.Floor(distance) + 0.5; math.Abs(distance-node) < 1e-11 {
		return node
	}
	return distance
}

// Coordinates lists those of some nodes of an axis.
func Coordinates(a *shepard.Axis, first, count int) []float64 {
	list := make([]float64, count)
	for i := range list {
		list[i] = a.Coordinate(first + i)
	}
	return list
}
