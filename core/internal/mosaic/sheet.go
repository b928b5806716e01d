package mosaic

import (
	"cmp"
	"math"

	"github.com/demshep/demshep/core/internal/raster"
)

// A sheet is tiles on one lattice, as a [raster.Source]. Gaps are NaN, and in an overlap the later valid cell wins.
type sheet struct {
	mosaic *Mosaic
	level  int // its place among the sheets, from the bottom up
	info   raster.Info
	tiles  []*tile
	bounds raster.Bounds // in the mosaic's CRS
	byCell *index[*tile]
}

// onLattice is how far a tile's corners may lie from the lattice, in cells, since headers round them.
const onLattice = 0.005

// cellsOf returns the cells that a tile takes on the lattice of the sheet's first, and whether it fits that lattice.
func (s *sheet) cellsOf(t *tile) (cells raster.Rect, fits bool) {
	lattice, own := raster.AffineOf(s.info.Grid), raster.AffineOf(t.info.Grid)
	left, top := lattice.Locate(own.X, own.Y)
	left = math.Round(left)
	top = math.Round(top)
	for _, row := range [...]float64{0, float64(t.info.Height)} {
		for _, column := range [...]float64{0, float64(t.info.Width)} {
			x, y := lattice.Locate(own.Apply(column, row))
			if !(math.Abs(x-left-column) <= onLattice && math.Abs(y-top-row) <= onLattice) {
				return raster.Rect{}, false
			}
		}
	}
	return raster.Rect{X: int(left), Y: int(top), Width: t.info.Width, Height: t.info.Height}, true
}

// overlapWith returns the most that a tile which fits shares with one of the sheet's, as a share of the smaller one.
func (s *sheet) overlapWith(t *tile) (most float64) {
	placed := new(tile)
	placed.cells, _ = s.cellsOf(t)
	for _, other := range s.mosaic.byBounds.meeting(t.bounds) {
		if other.sheet == s && placed.overlaps(other) {
			shared := placed.cells.Intersect(other.cells).Cells()
			most = max(most, float64(shared)/float64(min(placed.cells.Cells(), other.cells.Cells())))
		}
	}
	return most
}

// add puts a tile that fits on top.
func (s *sheet) add(t *tile) {
	t.sheet = s
	t.cells = raster.Whole(t.info.Grid)
	if len(s.tiles) > 0 {
		t.cells, _ = s.cellsOf(t)
	}
	s.tiles = append(s.tiles, t)
	s.bounds = s.bounds.Union(t.bounds)
}

// finish works out the grid over all tiles, and counts their cells from its corner.
func (s *sheet) finish(name string) {
	var whole raster.Rect
	for _, t := range s.tiles {
		whole = whole.Union(t.cells)
		s.info.Band = sharedBand(s.info.Band, t.info.Band)
	}
	a := raster.AffineOf(s.info.Grid)
	a.X, a.Y = a.Apply(float64(whole.X), float64(whole.Y))
	for _, t := range s.tiles {
		t.cells.X -= whole.X
		t.cells.Y -= whole.Y
		// A tile on the edge has the corner's own digits, which counting cells from another would round.
		own := raster.AffineOf(t.info.Grid)
		if a.Upright() && t.cells.X == 0 {
			a.X = own.X
		}
		if a.Upright() && t.cells.Y == 0 {
			a.Y = own.Y
		}
	}
	s.info.Name = name
	s.info.Grid = raster.Grid{Width: whole.Width, Height: whole.Height, GeoTransform: a.GeoTransform(), CRS: s.info.CRS}
	s.byCell = newIndex(s.tiles, func(t *tile) raster.Bounds { return cellBounds(t.cells) }, 0)
}

// cellBounds returns bounds that touch each other exactly if the windows share a cell.
func cellBounds(w raster.Rect) raster.Bounds {
	const inside = 0.25
	edges := raster.Bounds{
		West:  float64(w.X),
		South: float64(w.Y),
		East:  float64(w.Right()),
		North: float64(w.Bottom()),
	}
	return edges.Grow(-inside, -inside)
}

// cellSize returns the sides of its cells in the mosaic's CRS. Those from another CRS count as squares.
func (s *sheet) cellSize() (dx, dy float64) {
	if s.mosaic.routes.same(s.info.CRS, s.mosaic.crs()) {
		return raster.AffineOf(s.info.Grid).CellSize()
	}
	side := s.tiles[0].cellSide()
	return side, side
}

// sharedBand returns a band that holds the values of two.
func sharedBand(a, b raster.Band) raster.Band {
	a.Masked = false
	a.Unit = cmp.Or(a.Unit, b.Unit)
	if a.Nodata != nil && (b.Nodata == nil || *a.Nodata != *b.Nodata) {
		a.Nodata = nil
	}
	samePacking := cmp.Or(a.Scale, 1) == cmp.Or(b.Scale, 1) && a.Offset == b.Offset
	if !samePacking {
		a.Scale, a.Offset, a.Nodata = 1, 0, nil
	}
	switch {
	case a.Type == raster.Float64 || b.Type == raster.Float64:
		a.Type = raster.Float64
	case a.Type != b.Type || !samePacking:
		a.Type = raster.Float32
	}
	return a
}

func (s *sheet) Info() raster.Info { return s.info }

// Guarded implements [heights.Guarded]. Each tile has its own lock, so several are decoded at once.
func (s *sheet) Guarded() {}

func (s *sheet) ReadMask(dst raster.Block) error {
	raster.Fill(dst.Data, 1)
	return nil
}

func (s *sheet) Read(dst raster.Block) error {
	if dst.Type == raster.Float32 {
		return readSheet(s, raster.Rect(dst.Window), raster.CellsOf[float32](dst))
	}
	return readSheet(s, raster.Rect(dst.Window), raster.CellsOf[float64](dst))
}

func readSheet[T raster.Float](s *sheet, w raster.Rect, dst []T) error {
	raster.FillVoid(dst)
	return eachTile(s, w, func(_ *tile, part raster.Rect, values []T, voids bool) {
		for j := range part.Height {
			from := values[j*part.Width:][:part.Width]
			to := dst[w.Index(part.X, part.Y+j):]
			if voids {
				copyValid(to, from)
			} else {
				copy(to, from)
			}
		}
	})
}

// eachTile reads the part that each tile has of a window, from the bottom up. The values last for one call of visit.
func eachTile[T raster.Float](
	s *sheet, w raster.Rect, visit func(t *tile, part raster.Rect, values []T, voids bool),
) error {
	var values []T
	for _, t := range s.byCell.meeting(cellBounds(w)) {
		part := t.cells.Intersect(w)
		values = raster.Sized(values, part.Cells())
		own := raster.Rect{X: part.X - t.cells.X, Y: part.Y - t.cells.Y, Width: part.Width, Height: part.Height}
		voids, err := t.read(raster.BlockOf(own, values))
		if err != nil {
			return err
		}
		visit(t, part, values, voids)
	}
	return nil
}

func copyValid[T raster.Float](to, from []T) {
	for i, z := range from {
		if !math.IsNaN(float64(z)) {
			to[i] = z
		}
	}
}
