package mosaic

import (
	"cmp"
	"math"
	"slices"

	"github.com/demshep/demshep/core/internal/raster"
)

// A sheet is tiles on one lattice, as a [raster.Source]. Gaps are NaN, and in an overlap the later valid cell wins.
type sheet struct {
	mosaic *Mosaic
	info   raster.Info
	tiles  []*tile
	bounds raster.Bounds // in the CRS of the first input

	// index lists, for each block of the sheet, the tiles that touch it.
	index                   map[raster.Rect][]int
	blockWidth, blockHeight int
}

// onLattice is how far a tile's corners may lie from the lattice, in cells, since headers round them.
const onLattice = 0.005

// fits tells whether a tile is on the lattice of the sheet's first, and if so notes where.
func (s *sheet) fits(t *tile) bool {
	lattice := raster.AffineOf(s.info.Grid)
	x, y := raster.Corners(t.info.Grid)
	left, top := lattice.Locate(x[0], y[0])
	left, top = math.Round(left), math.Round(top)
	for corner := range 4 {
		column, row := lattice.Locate(x[corner], y[corner])
		if !(max(math.Abs(column-left-float64(corner%2*t.info.Width)), math.Abs(row-top-float64(corner/2*t.info.Height))) <= onLattice) {
			return false
		}
	}
	t.cells = raster.Rect{X: int(left), Y: int(top), Width: t.info.Width, Height: t.info.Height}
	return true
}

// finish works out the grid over all tiles.
func (s *sheet) finish(name string) {
	var whole raster.Rect
	for _, t := range s.tiles {
		whole, s.info.Band = whole.Union(t.cells), sharedBand(s.info.Band, t.info.Band)
		s.blockWidth, s.blockHeight = max(s.blockWidth, t.cells.Width), max(s.blockHeight, t.cells.Height)
	}
	a := raster.AffineOf(s.info.Grid)
	a.X, a.Y = a.Apply(float64(whole.X), float64(whole.Y))
	s.index = map[raster.Rect][]int{}
	for k, t := range s.tiles {
		t.cells.X, t.cells.Y = t.cells.X-whole.X, t.cells.Y-whole.Y
		// A tile on the edge has the corner's own digits, which counting cells from another would round.
		if own := raster.AffineOf(t.info.Grid); a.Upright() {
			if t.cells.X == 0 {
				a.X = own.X
			}
			if t.cells.Y == 0 {
				a.Y = own.Y
			}
		}
		for block := range t.cells.Blocks(s.blockWidth, s.blockHeight) {
			s.index[block] = append(s.index[block], k)
		}
	}
	s.info.Name, s.info.Width, s.info.Height, s.info.GeoTransform = name, whole.Width, whole.Height, a.GeoTransform()
}

// sharedBand returns a band that holds the values of two.
func sharedBand(a, b raster.Band) raster.Band {
	a.Masked, a.Unit = false, cmp.Or(a.Unit, b.Unit)
	if a.Nodata != nil && (b.Nodata == nil || *a.Nodata != *b.Nodata) {
		a.Nodata = nil
	}
	samePacking := cmp.Or(a.Scale, 1) == cmp.Or(b.Scale, 1) && a.Offset == b.Offset
	if !samePacking {
		a.Scale, a.Offset, a.Nodata = 1, 0, nil
	}
	switch {
	case a.Type == b.Type && samePacking || a.Type == raster.Float64:
	case b.Type == raster.Float64:
		a.Type = b.Type
	default:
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
	var near []int
	for block := range w.Blocks(s.blockWidth, s.blockHeight) {
		near = append(near, s.index[block]...)
	}
	slices.Sort(near)
	raster.FillVoid(dst)
	var values []T
	for _, k := range slices.Compact(near) {
		t := s.tiles[k]
		part := t.cells.Intersect(w)
		if part.Empty() {
			continue
		}
		values = raster.Sized(values, part.Cells())
		own := raster.Rect{X: part.X - t.cells.X, Y: part.Y - t.cells.Y, Width: part.Width, Height: part.Height}
		voids, err := t.read(s, raster.BlockOf(own, values))
		if err != nil {
			return err
		}
		for j := range part.Height {
			from, to := values[j*part.Width:][:part.Width], dst[w.Index(part.X, part.Y+j):]
			if !voids {
				copy(to, from)
				continue
			}
			for i, z := range from {
				if z == z {
					to[i] = z
				}
			}
		}
	}
	return nil
}
