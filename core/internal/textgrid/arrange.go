package textgrid

import (
	"cmp"
	"maps"
	"math"
	"slices"

	"github.com/demshep/demshep/core/internal/job"
	"github.com/demshep/demshep/core/internal/raster"
)

const (
	// offNode is how far a point may lie from its node, in cells, since files round coordinates.
	offNode = 0.1
	// stripPoints are sorted in memory at a time, at 24 bytes each.
	stripPoints = 2 << 20
	// mostEmptiness is how many times more rows or columns a grid may have than hold points. More than that comes of
	// a stray point, or of points that only have round coordinates.
	mostEmptiness = 1000
)

// A node is a point that has been given its cell.
type node struct {
	cell int // row·width + column
	z    float64
	line int
}

// A strip is the rows from top up to bottom.
type strip struct{ top, bottom, points int }

func (g *grid) notAGrid(line int) error {
	return g.fault(line, "has a point that is not on an even grid with the others; correct it, or if the points are "+
		"scattered make a DEM of them with demshep grid")
}

// arrange puts the points in their cells, a strip at a time. A cell without a point is void.
func (g *grid) arrange(p *points) error {
	if err := p.flush(); err != nil {
		return err
	}
	if err := g.placeByPoints(p); err != nil {
		return err
	}
	var nodes []node
	neighboured := 0
	for _, s := range g.strips(p) {
		var err error
		nodes, err = g.collect(p, s, slices.Grow(nodes[:0], s.points))
		if err == nil {
			err = g.putNodes(nodes)
		}
		if err != nil {
			return err
		}
		neighboured += countNeighboured(nodes, g.description.Width)
	}
	// Scattered points with round coordinates lie on a grid too, but they fill little of it and seldom touch.
	if 2*p.count < g.description.Width*g.description.Height && 2*neighboured < p.count {
		return g.notAGrid(p.last.line)
	}
	g.warnOfLastRow(p)
	return g.cells.finish()
}

// placeByPoints sets the size and the place of the grid. Its rows run the way that the file's do.
func (g *grid) placeByPoints(p *points) error {
	if p.count == 0 {
		return job.Errorf(job.CodeInput, "%s has no points under its header; fetch or make it again", g.name)
	}
	x := findSpacing(p.xs)
	y := findSpacing(p.ys)
	switch {
	case x.count == 1 && y.count == 1:
		return job.Errorf(job.CodeInput, "%s holds a single point, which tells no cell size; leave it out, or add its "+
			"line to a neighbouring tile", g.name)
	case !raster.Finite(x.step + y.step), max(x.count, y.count) > raster.MaxSide:
		return g.notAGrid(p.last.line)
	case x.count > mostEmptiness*float64(len(p.xs)), y.count > mostEmptiness*float64(len(p.ys)):
		return job.Errorf(job.CodeInput, "%s has points from %.10g, %.10g to %.10g, %.10g, with almost no "+
			"others between; remove any stray point, or if the points are scattered make a DEM of them with "+
			"demshep grid", g.name, x.first, y.first, x.first+(x.count-1)*x.step, y.first+(y.count-1)*y.step)
	}
	// A single row or column gets square cells.
	dx := cmp.Or(x.step, y.step)
	dy := cmp.Or(y.step, x.step)
	affine := raster.Affine{X: x.first - dx/2, XPerColumn: dx, Y: y.first - dy/2, YPerRow: dy}
	if p.descends {
		affine.Y = y.first + (y.count-0.5)*dy
		affine.YPerRow = -dy
	}
	g.description.Grid = raster.Grid{Width: int(x.count), Height: int(y.count), GeoTransform: affine.GeoTransform()}
	return nil
}

// rowOf returns the row that a coordinate falls in.
func (g *grid) rowOf(y float64) int {
	_, row := raster.AffineOf(g.description.Grid).Locate(0, y)
	return int(math.Floor(row))
}

// strips parts the rows so that each strip has about stripPoints, or fewer.
func (g *grid) strips(p *points) []strip {
	pointsInRow := map[int]int{}
	for y, count := range p.ys {
		pointsInRow[g.rowOf(y)] += count
	}
	var strips []strip
	for _, row := range slices.Sorted(maps.Keys(pointsInRow)) {
		if len(strips) == 0 || strips[len(strips)-1].points+pointsInRow[row] > stripPoints {
			strips = append(strips, strip{top: row})
		}
		s := &strips[len(strips)-1]
		s.bottom = row + 1
		s.points += pointsInRow[row]
	}
	return strips
}

// collect appends the nodes of a strip, and sorts them by their cells.
func (g *grid) collect(p *points, s strip, nodes []node) ([]node, error) {
	affine := raster.AffineOf(g.description.Grid)
	visit := func(at point) error {
		u, v := affine.Locate(at.x, at.y)
		column, row := math.Floor(u), math.Floor(v)
		if max(math.Abs(u-column-0.5), math.Abs(v-row-0.5)) > offNode {
			return g.notAGrid(at.line)
		}
		if int(row) >= s.top && int(row) < s.bottom {
			nodes = append(nodes, node{cell: int(row)*g.description.Width + int(column), z: at.z, line: at.line})
		}
		return nil
	}
	for _, b := range p.batches {
		one := g.rowOf(b.south)
		other := g.rowOf(b.north)
		if max(one, other) < s.top || min(one, other) >= s.bottom {
			continue
		}
		if err := g.reader.Interrupted(); err != nil {
			return nil, err
		}
		if err := p.each(b, visit); err != nil {
			return nil, err
		}
	}
	slices.SortFunc(nodes, func(a, b node) int {
		if a.cell != b.cell {
			return cmp.Compare(a.cell, b.cell)
		}
		return cmp.Compare(a.line, b.line)
	})
	return nodes, nil
}

// putNodes stores sorted nodes. A point may come twice, but not with two heights.
func (g *grid) putNodes(nodes []node) error {
	var previous node
	for i, n := range nodes {
		if math.IsNaN(n.z) {
			continue
		}
		repeated := i > 0 && previous.line != 0 && n.cell == previous.cell
		if repeated && n.z != previous.z {
			return g.fault(n.line, "gives the height %g to a point that has %g on line %d; remove one of them",
				n.z, previous.z, previous.line)
		}
		if !repeated {
			if err := g.cells.put(n.cell, n.z); err != nil {
				return err
			}
		}
		previous = n
	}
	return nil
}

// countNeighboured counts the sorted nodes that have another in the cell before them or above them.
func countNeighboured(nodes []node, width int) (count int) {
	above := 0 // the first node that is not before the cell above the current one
	for i, n := range nodes {
		for nodes[above].cell < n.cell-width {
			above++
		}
		hasBefore := i > 0 && n.cell%width > 0 && nodes[i-1].cell >= n.cell-1
		if hasBefore || nodes[above].cell == n.cell-width {
			count++
		}
	}
	return count
}

// warnOfLastRow tells of a grid that is full up to its last line, and breaks off there within a row or a column.
func (g *grid) warnOfLastRow(p *points) {
	width, height := g.description.Width, g.description.Height
	missing := width*height - p.count
	u, v := raster.AffineOf(g.description.Grid).Locate(p.last.x, p.last.y)
	column, row := int(u), int(v)
	// restOf tells whether the missing points are all that lie to one side of the last, along an axis.
	restOf := func(at, count int) bool { return missing == at || missing == count-1-at }
	atEdge := func(at, count int) bool { return at == 0 || at == count-1 }
	inRow := atEdge(row, height) && restOf(column, width) && p.ys[p.last.y] == width-missing
	inColumn := atEdge(column, width) && restOf(row, height) && p.xs[p.last.x] == height-missing
	if missing > 0 && (inRow || inColumn) {
		g.warn(p.last.line, "is the last, and leaves a row of a full grid %d points short; the file may be cut short",
			missing)
	}
}
