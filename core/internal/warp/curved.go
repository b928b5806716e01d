package warp

import (
	"math"
	"slices"
	"sync"

	"github.com/demshep/demshep/core/internal/raster"
)

// A Curved mapping serves any target. It transforms a mesh of points in each square of
// cells, and interpolates between them where that proves exact enough. Any other square is
// split in four. The squares are tied to the map, not to a tile or to the target's corner.
type Curved struct {
	source Locator
	// target takes cells, counted from the corner of the squares, to the target's map.
	target raster.Affine
	// shiftX and shiftY are the target's first column and row, counted from that corner.
	shiftX, shiftY int
	transform      raster.Transform // nil if the target has the source's CRS
	mutex          sync.Mutex       // held around calls to transform
	number         uint64           // tells this mapping's kept squares from those of others
}

const (
	// squareSide is the side of a square before any splitting, in target cells.
	squareSide = 128
	// meshTolerance is in source cells, at the points of a mesh. The promise is 0.001 everywhere.
	meshTolerance = 2e-4
	// wholeTolerance takes its place in a square that is not split, whose points lie furthest apart.
	wholeTolerance = meshTolerance / 10
)

func newCurved(source Locator, target raster.Grid, transform raster.Transform, precision raster.Type) *Curved {
	m := &Curved{
		source:    source,
		transform: transform,
		number:    mappingsMade.Add(1),
	}
	m.target, m.shiftX, m.shiftY = Anchored(raster.AffineOf(target), precision)
	return m
}

// Anchored returns a grid's lattice with its origin tied to the map, so that windows of one grid share it, and the
// grid's first column and row on that lattice. A rotated grid keeps its own origin.
func Anchored(grid raster.Affine, precision raster.Type) (lattice raster.Affine, column, row int) {
	lattice = grid
	if grid.Upright() {
		lattice.X, column = anchor(grid.X, grid.XPerColumn, precision)
		lattice.Y, row = anchor(grid.Y, grid.YPerRow, precision)
	}
	return lattice, column, row
}

// anchor moves a grid's origin by whole cells to just past the map's own. It returns the
// new origin, and the cells from there to the old one.
func anchor(origin, cellSize float64, precision raster.Type) (moved float64, shift int) {
	const (
		// Origins are rounded to 1/parts of a cell. Windows of one grid then agree,
		// although each has an origin with a rounding error of its own.
		parts = 0x1p20
		// Float64 results would show that, so their origin moves by no more than this part of a cell.
		unseen = 1e-9
		// An origin further than this many cells from the map's stays where it is.
		mostCells = 0x1p30
	)
	cells := origin / cellSize
	rounded := math.Round(cells*parts) / parts
	if precision == raster.Float32 || math.Abs(cells-rounded) < unseen {
		cells = rounded
	}
	if math.IsNaN(cells) || math.Abs(cells) >= mostCells {
		return origin, 0
	}
	whole := math.Floor(cells)
	return (cells - whole) * cellSize, int(whole)
}

// exact turns positions in cells from the corner of the squares into positions in the source.
func (m *Curved) exact(x, y []float64) error {
	for i := range x {
		x[i], y[i] = m.target.Apply(x[i], y[i])
	}
	if err := m.toSourceCRS(x, y); err != nil {
		return err
	}
	for i := range x {
		x[i], y[i] = m.source.Locate(x[i], y[i])
	}
	return nil
}

func (m *Curved) toSourceCRS(x, y []float64) error {
	if m.transform == nil || len(x) == 0 {
		return nil
	}
	m.mutex.Lock()
	defer m.mutex.Unlock()
	return m.transform.Apply(x, y)
}

// sample returns the exact positions of so many points along each side of each square. They
// come square after square, and within a square row after row.
func (m *Curved) sample(squares []raster.Rect, points int) (columns, rows []float64, err error) {
	columns = make([]float64, 0, len(squares)*points*points)
	rows = make([]float64, 0, cap(columns))
	for _, square := range squares {
		spacing := float64(square.Width-1) / float64(points-1)
		for j := range points {
			for i := range points {
				columns = append(columns, float64(square.X)+0.5+spacing*float64(i))
				rows = append(rows, float64(square.Y)+0.5+spacing*float64(j))
			}
		}
	}
	return columns, rows, m.exact(columns, rows)
}

// positions are what a call to Locate fills: a window, counted from the corner of the squares, row after row.
type positions struct {
	window      raster.Rect
	column, row []float64
}

// shifted counts a window of the target from the corner of the squares.
func (m *Curved) shifted(w raster.Rect) raster.Rect {
	w.X += m.shiftX
	w.Y += m.shiftY
	return w
}

// Locate implements [Mapping].
func (m *Curved) Locate(w raster.Rect, column, row []float64) error {
	dst := positions{window: m.shifted(w), column: column, row: row}
	open := slices.Collect(dst.window.Blocks(squareSide, squareSide))
	for len(open) > 0 {
		if open[0].Width < meshSide {
			return m.locateEachCell(open, dst)
		}
		meshed, err := m.mesh(open)
		if err != nil {
			return err
		}
		open = open[:0]
		for _, s := range meshed {
			if s.fits {
				s.columns.interpolate(s.square, dst.window, column)
				s.rows.interpolate(s.square, dst.window, row)
				continue
			}
			for quarter := range s.square.Tiles(s.square.Width/2, s.square.Height/2) {
				if !quarter.Intersect(dst.window).Empty() {
					open = append(open, quarter)
				}
			}
		}
	}
	return nil
}

// mesh returns the meshes of some squares, in any order. Those that are not kept are transformed in one go.
func (m *Curved) mesh(squares []raster.Rect) (meshed []*meshedSquare, err error) {
	var unknown []raster.Rect
	for _, square := range squares {
		if known := m.recall(square); known != nil {
			meshed = append(meshed, known)
		} else {
			unknown = append(unknown, square)
		}
	}
	columns, rows, err := m.sample(unknown, meshSide)
	if err != nil {
		return nil, err
	}
	for k, square := range unknown {
		first := k * meshSide * meshSide
		s := &meshedSquare{
			mapping: m.number,
			square:  square,
			columns: mesh(columns[first:]),
			rows:    mesh(rows[first:]),
		}
		tolerance := meshTolerance
		if square.Width == squareSide {
			tolerance = wholeTolerance
		}
		s.fits = s.columns.fits(tolerance) && s.rows.fits(tolerance)
		keep(s)
		meshed = append(meshed, s)
	}
	return meshed, nil
}

// A Density tells how closely the cells of a part of the target lie in the source.
type Density struct {
	Part raster.Rect
	// SourceCells is the area of the least upright rectangle around the part's whole square, in source cells for
	// each target cell. It is NaN if some of that square has no place.
	SourceCells float64
}

// Densities cuts a window along the squares. A cell's density does not depend on the window or the target's extent.
func (m *Curved) Densities(w raster.Rect) ([]Density, error) {
	w = m.shifted(w)
	meshed, err := m.mesh(slices.Collect(w.Blocks(squareSide, squareSide)))
	densities := make([]Density, len(meshed))
	for k, s := range meshed {
		part := s.square.Intersect(w)
		part.X -= m.shiftX
		part.Y -= m.shiftY
		area := s.columns.extent() * s.rows.extent()
		densities[k] = Density{Part: part, SourceCells: area / float64(s.square.Cells())}
	}
	return densities, err
}

// locateEachCell serves squares that have fewer cells than a mesh has points.
func (m *Curved) locateEachCell(squares []raster.Rect, dst positions) error {
	columns, rows, err := m.sample(squares, squares[0].Width)
	if err != nil {
		return err
	}
	for k, square := range squares {
		part := square.Intersect(dst.window)
		for y := part.Y; y < part.Bottom(); y++ {
			from := k*square.Cells() + square.Index(part.X, y)
			to := dst.window.Index(part.X, y)
			copy(dst.column[to:], columns[from:][:part.Width])
			copy(dst.row[to:], rows[from:][:part.Width])
		}
	}
	return nil
}
