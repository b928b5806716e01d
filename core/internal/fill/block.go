package fill

import (
	"math"
	"sync/atomic"

	"github.com/demshep/demshep/core/internal/raster"
	"github.com/demshep/demshep/core/internal/region"
)

// blockSide is the side of the squares in which the stage below is read and kept.
const blockSide = 128

// UsualRows is how many rows besides its own the stage reads for a window whose voids are of the usual kind.
const UsualRows = 4 * blockSide

// A block is a square of the heights below, with the pieces of voids that lie in it.
type block struct {
	raster.Rect
	z       []float64
	open    region.Region // These cells have no height, and the polygons allow them one.
	pieceOf []*piece      // There is one for each run of open.
	pieces  []piece
}

// A piece is open cells that hang together within a block.
type piece struct {
	runs []region.Run
	box  raster.Rect
	void atomic.Pointer[void] // It is nil until the piece has been traced.
}

// first returns the piece's first cell, by which it is known even after its block has been read again.
func (p *piece) first() cell { return cell{x: p.runs[0].First, y: p.runs[0].Y} }

func boxOf(run region.Run) raster.Rect { return raster.Between(run.First, run.Y, run.End, run.Y+1) }

// bytes estimates the memory that the block comes to hold, with the fills of its voids.
func (b *block) bytes() int {
	const perHeight, perRun, perPiece = 8, 110, 250
	return perHeight*(len(b.z)+b.open.Cells) + perRun*len(b.open.Runs) + perPiece*len(b.pieces)
}

// row returns the heights of a run that lies within the block.
func (b *block) row(run region.Run) []float64 { return b.z[b.Index(run.First, run.Y):][:run.Len()] }

// findPieces finds the cells without a height in an area, and groups them.
func (b *block) findPieces(allowed *Area) {
	var runs []region.Run
	allowed.eachRun(b.Rect, func(part region.Run) {
		z := b.row(part)
		for i := 0; i < len(z); i++ {
			first := i
			for i < len(z) && math.IsNaN(z[i]) {
				i++
			}
			if i > first {
				runs = append(runs, region.Run{Y: part.Y, First: part.First + first, End: part.First + i})
			}
		}
	})
	b.open = region.New(runs)
	groups, count := b.open.NewGrouping().Numbers()
	b.pieces = make([]piece, count)
	b.pieceOf = make([]*piece, len(groups))
	for k, run := range b.open.Runs {
		p := &b.pieces[groups[k]]
		p.runs = append(p.runs, run)
		p.box = p.box.Union(boxOf(run))
		b.pieceOf[k] = p
	}
}

// eachPieceIn visits the pieces that have a cell in a window, some of them more than once.
func (b *block) eachPieceIn(w raster.Rect, visit func(*piece)) {
	for y := w.Y; y < w.Bottom(); y++ {
		first := b.open.RunsBefore(y)
		for k, run := range b.open.Row(y) {
			if run.First < w.Right() && run.End > w.X {
				visit(b.pieceOf[first+k])
			}
		}
	}
}

// blockAt returns the block that holds a cell of the extent.
func (r *reader) blockAt(x, y int) (*block, error) {
	if r.last != nil && r.last.Contains(x, y) {
		return r.last, nil
	}
	s := r.stage
	corner := cell{x: raster.FloorDiv(x, blockSide) * blockSide, y: raster.FloorDiv(y, blockSide) * blockSide}
	b := s.blocks.Find(corner)
	if b == nil {
		square := raster.Rect{X: corner.x, Y: corner.y, Width: blockSide, Height: blockSide}
		b = &block{Rect: square.Intersect(s.extent)}
		b.z = make([]float64, b.Cells())
		voids, err := r.below.Read(raster.BlockOf(b.Rect, b.z))
		if err != nil {
			return nil, err
		}
		if voids {
			b.findPieces(s.rules.Within)
		}
		b = s.blocks.Keep(corner, b, b.bytes())
	}
	r.last = b
	return b, nil
}

// heightsBelow copies the unfilled heights of a run, with NaN past the border.
func (r *reader) heightsBelow(dst []float64, run region.Run) error {
	inside := boxOf(run).Intersect(r.stage.extent)
	if inside.Cells() < run.Len() {
		raster.FillVoid(dst[:run.Len()])
	}
	for x := inside.X; !inside.Empty() && x < inside.Right(); {
		b, err := r.blockAt(x, run.Y)
		if err != nil {
			return err
		}
		x += copy(dst[x-run.First:], b.row(region.Run{Y: run.Y, First: x, End: min(run.End, b.Right())}))
	}
	return nil
}
