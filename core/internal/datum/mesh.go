package datum

import (
	"math"
	"slices"

	"github.com/demshep/demshep/core/internal/crs"
	"github.com/demshep/demshep/core/internal/raster"
	"github.com/demshep/demshep/core/internal/warp"
)

const (
	// A square is at most this wide, in cells and on the ground. The points of its mesh then lie closer together than
	// the nodes of any published geoid, so none of its bumps can hide between them.
	widestCells  = 64
	widestMetres = 600
	// leastSide is the side of the smallest square that saves any work. Finer than that, PROJ is asked for each cell.
	leastSide = 4
	// tolerance is in metres, between a square's corners and the points halfway. A geoid's grid is interpolated
	// bilinearly and so has kinks. One near an edge shows only by half, and two may cross. The promise is 5 mm.
	tolerance = 0.001
)

// A mesh gives the offsets of a conversion on a grid. It asks PROJ at 3 × 3 points of each square of cells, and
// interpolates between those where the square proves flat enough. Any other square is split in four. The squares are
// tied to the map, not to a window or to the grid's corner.
type mesh struct {
	conversion *Conversion
	toSource   raster.Transform // nil if the grid has the source's CRS
	// lattice takes cells, counted from the corner of the squares, to the grid's map.
	lattice raster.Affine
	corner  cell // the grid's first cell, counted from there
	side    int  // of a square before any splitting
}

type cell struct{ x, y int }

func newMesh(c *Conversion, grid raster.Grid, toSource raster.Transform, precision raster.Type) mesh {
	m := mesh{conversion: c, toSource: toSource, side: widestCells}
	m.lattice, m.corner.x, m.corner.y = warp.Anchored(raster.AffineOf(grid), precision)
	metresPerUnit, _ := crs.Describe(grid.CRS).MetresPerUnit(0)
	cellMetres := max(m.lattice.CellSize()) * metresPerUnit
	for m.side > 1 && float64(m.side)*cellMetres > widestMetres {
		m.side /= 2
	}
	return m
}

// A filling is the work on one window. Its cells are counted from the corner of the squares.
type filling struct {
	*mesh
	window  raster.Rect
	offsets []float64        // of the window's cells, row after row
	known   map[cell]float64 // the offsets at the points of the squares
	needed  func(cells raster.Rect) bool
}

// fill writes the offsets of a window, row after row. It may skip any part for which needed returns false.
func (m *mesh) fill(w raster.Rect, offsets []float64, needed func(cells raster.Rect) bool) (err error) {
	f := filling{mesh: m, window: moved(w, m.corner.x, m.corner.y), offsets: offsets, known: map[cell]float64{}}
	f.needed = func(cells raster.Rect) bool {
		part := cells.Intersect(f.window)
		return !part.Empty() && needed(moved(part, -m.corner.x, -m.corner.y))
	}
	if m.side < leastSide {
		return f.askEach([]raster.Rect{f.window})
	}
	squares := slices.Collect(f.window.Blocks(m.side, m.side))
	for side := m.side; side >= leastSide; side /= 2 {
		squares = slices.DeleteFunc(squares, func(square raster.Rect) bool { return !f.needed(square) })
		squares, err = f.interpolateOrSplit(squares)
		if err != nil {
			return err
		}
	}
	return f.askEach(squares)
}

func moved(cells raster.Rect, dx, dy int) raster.Rect {
	cells.X += dx
	cells.Y += dy
	return cells
}

// interpolateOrSplit fills those squares that are flat enough, and returns the quarters of the others.
func (f *filling) interpolateOrSplit(squares []raster.Rect) (quarters []raster.Rect, err error) {
	if err := f.learnPoints(squares); err != nil {
		return nil, err
	}
	for _, square := range squares {
		var p patch
		for k, point := range pointsOf(square) {
			p[k/3][k%3] = f.known[point]
		}
		half := square.Width / 2
		if !p.bilinear(tolerance / f.conversion.to.Unit) {
			quarters = slices.AppendSeq(quarters, square.Tiles(half, half))
			continue
		}
		for quarter := range square.Tiles(half, half) {
			f.interpolate(quarter, &p, (quarter.X-square.X)/half, (quarter.Y-square.Y)/half)
		}
	}
	return quarters, nil
}

// pointsOf returns the cells at which a square is measured, row after row. Its neighbours share the outer ones.
func pointsOf(square raster.Rect) (points [9]cell) {
	for k := range points {
		points[k] = cell{x: square.X + k%3*square.Width/2, y: square.Y + k/3*square.Height/2}
	}
	return points
}

// learnPoints asks PROJ, in one call, for those points of the squares that are not known yet.
func (f *filling) learnPoints(squares []raster.Rect) error {
	var unknown []cell
	for _, square := range squares {
		for _, point := range pointsOf(square) {
			if _, listed := f.known[point]; !listed {
				f.known[point] = math.NaN()
				unknown = append(unknown, point)
			}
		}
	}
	offsets, err := f.ask(unknown)
	for i, offset := range offsets {
		f.known[unknown[i]] = offset
	}
	return err
}

// A patch is the offsets at a square's points, by row and column.
type patch [3][3]float64

// bilinear tells whether the points halfway lie within a tolerance of what the corners predict. None does with a NaN.
func (p *patch) bilinear(tolerance float64) bool {
	between := func(middle, a, b float64) bool { return math.Abs(middle-(a+b)/2) <= tolerance }
	return between(p[0][1], p[0][0], p[0][2]) &&
		between(p[2][1], p[2][0], p[2][2]) &&
		between(p[1][0], p[0][0], p[2][0]) &&
		between(p[1][2], p[0][2], p[2][2]) &&
		between(p[1][1], (p[0][0]+p[0][2])/2, (p[2][0]+p[2][2])/2)
}

// interpolate fills a quarter of a square bilinearly. Its upper left point is in column i of row j of the patch.
func (f *filling) interpolate(quarter raster.Rect, p *patch, i, j int) {
	part := quarter.Intersect(f.window)
	if part.Empty() {
		return
	}
	perCell := 1 / float64(quarter.Width)
	for y := part.Y; y < part.Bottom(); y++ {
		down := float64(y-quarter.Y) * perCell
		left := p[j][i] + down*(p[j+1][i]-p[j][i])
		right := p[j][i+1] + down*(p[j+1][i+1]-p[j][i+1])
		rise := (right - left) * perCell
		row := f.offsets[f.window.Index(part.X, y):][:part.Width]
		for k := range row {
			row[k] = left + rise*float64(part.X-quarter.X+k)
		}
	}
}

// askEach asks PROJ for each cell of some rectangles that is needed.
func (f *filling) askEach(rectangles []raster.Rect) error {
	var cells []cell
	for _, rectangle := range rectangles {
		for one := range rectangle.Tiles(1, 1) {
			if f.needed(one) {
				cells = append(cells, cell{x: one.X, y: one.Y})
			}
		}
	}
	offsets, err := f.ask(cells)
	for i, offset := range offsets {
		f.offsets[f.window.Index(cells[i].x, cells[i].y)] = offset
	}
	return err
}

// ask returns PROJ's offsets at the centres of some cells.
func (m *mesh) ask(cells []cell) ([]float64, error) {
	if len(cells) == 0 {
		return nil, nil
	}
	x := make([]float64, len(cells))
	y := make([]float64, len(cells))
	for i, c := range cells {
		x[i], y[i] = m.lattice.Apply(float64(c.x)+0.5, float64(c.y)+0.5)
	}
	if m.toSource != nil {
		if err := m.toSource.Apply(x, y); err != nil {
			return nil, err
		}
	}
	return m.conversion.project(x, y, 0)
}
