package fill

import (
	"math"
	"slices"

	"golang.org/x/sync/semaphore"

	"github.com/demshep/demshep/core/internal/heights"
	"github.com/demshep/demshep/core/internal/raster"
	"github.com/demshep/demshep/core/internal/recent"
	"github.com/demshep/demshep/core/internal/region"
)

// Rules say which voids are filled, and how.
type Rules struct {
	// MaxWidth is the most columns, and the most rows, that a void may span.
	MaxWidth int
	// Border allows voids that touch the border of the raster.
	Border bool
	// Within is the cells that may be filled, or nil for all. A void ends where this area does.
	Within *Area
	// WithinShore keeps each fill within the range of the heights next to its void.
	WithinShore bool
	// Aspect returns a cell's width on the ground over its height, at a distance in rows from the top edge.
	Aspect func(row float64) float64
	// Threads is how many readers work at once.
	Threads int
	// Interrupted returns an error once nobody waits for the heights any more.
	Interrupted func() error
}

// A cell is a column and a row.
type cell struct{ x, y int }

// The caches have room for the tiles that are under way, and for the voids that the next row of tiles will meet again.
const (
	blockBytes          = 24 << 20
	blockBytesPerThread = 8 << 20
	voidBytes           = 24 << 20
	largeVoidBytes      = 256 << 20
)

// A Stage is the heights of another stage, with its voids filled.
type Stage struct {
	below  heights.Stage
	extent raster.Rect
	rules  Rules
	blocks recent.Cache[cell, block]
	// These have the voids that lie in more than one block. A block holds the others itself.
	voids, largeVoids recent.Cache[cell, void]
	largeFills        *semaphore.Weighted // It counts the cells of the large voids that are being filled.
}

// NewStage reads no cells.
func NewStage(below heights.Stage, rules Rules) *Stage {
	return &Stage{
		below:      below,
		extent:     below.Extent(),
		rules:      rules,
		blocks:     recent.Cache[cell, block]{Budget: blockBytes + rules.Threads*blockBytesPerThread},
		voids:      recent.Cache[cell, void]{Budget: voidBytes},
		largeVoids: recent.Cache[cell, void]{Budget: largeVoidBytes},
		largeFills: semaphore.NewWeighted(largeCellsAtOnce),
	}
}

// Extent implements [heights.Stage].
func (s *Stage) Extent() raster.Rect { return s.extent }

// Reads implements [heights.Stage]. The halo is the widest void and the ground around it, in whole blocks.
func (s *Stage) Reads(cells raster.Rect) raster.Rect {
	if cells.Empty() {
		return s.below.Reads(cells)
	}
	_, _, around := scalesFor(float64(s.rules.MaxWidth))
	wider := cells.Grow(s.rules.MaxWidth+around, s.rules.MaxWidth+around)
	down := func(n int) int { return raster.FloorDiv(n, blockSide) * blockSide }
	up := func(n int) int { return down(n + blockSide - 1) }
	blocks := raster.Between(down(wider.X), down(wider.Y), up(wider.Right()), up(wider.Bottom()))
	return s.below.Reads(blocks.Intersect(s.extent))
}

// NewReader implements [heights.Stage].
func (s *Stage) NewReader() heights.Reader { return &reader{stage: s, below: s.below.NewReader()} }

type reader struct {
	stage *Stage
	below heights.Reader
	last  *block // The next cell that is asked for is likely to lie in it too.
	// The memory of these serves one void after another.
	speck speck
	site  site
}

func (r *reader) Read(dst raster.Block) (voids bool, err error) {
	if dst.Type == raster.Float32 {
		return read(r, raster.Rect(dst.Window), raster.CellsOf[float32](dst))
	}
	return read(r, raster.Rect(dst.Window), raster.CellsOf[float64](dst))
}

func read[T raster.Float](r *reader, w raster.Rect, dst []T) (voids bool, err error) {
	for square := range w.Blocks(blockSide, blockSide) {
		part := w.Intersect(square)
		b, err := r.blockAt(part.X, part.Y)
		if err != nil {
			return false, err
		}
		for y := part.Y; y < part.Bottom(); y++ {
			convert(dst[w.Index(part.X, y):], b.row(region.Run{Y: y, First: part.X, End: part.Right()}))
		}
		for k := range b.pieces {
			if err := fillPiece(r, b, &b.pieces[k], w, dst); err != nil {
				return false, err
			}
		}
	}
	return slices.ContainsFunc(dst[:w.Cells()], func(z T) bool { return math.IsNaN(float64(z)) }), nil
}

// fillPiece writes the fill of those cells of a piece that lie in a window.
func fillPiece[T raster.Float](r *reader, b *block, p *piece, w raster.Rect, dst []T) error {
	if p.box.Intersect(w).Empty() {
		return nil
	}
	v, err := r.voidOf(b, p)
	if err != nil {
		return err
	}
	filled, err := r.heightsOf(v)
	if filled == nil {
		return err
	}
	for _, run := range p.runs {
		if part := boxOf(run).Intersect(w); !part.Empty() {
			convert(dst[w.Index(part.X, part.Y):], filled[v.cells.Index(part.X-v.box.X, part.Y-v.box.Y):][:part.Width])
		}
	}
	return nil
}

// convert copies all of src to the start of dst.
func convert[T raster.Float](dst []T, src []float64) {
	dst = dst[:len(src)]
	for i, z := range src {
		dst[i] = T(z)
	}
}
