package render

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/demshep/demshep/core/internal/raster"
	"github.com/demshep/demshep/core/internal/warp"
)

// mostRead is how many cells a blockAverager reads at once, which keeps them in the cache.
const mostRead = 1 << 17

// A blockAverager serves target cells that are blocks of whole source cells. A block without voids is their plain
// mean, and the areaAverager does the others.
type blockAverager[T raster.Float] struct {
	x, y         warp.AxisStep
	across, down int // They are the sides of a block.
	extent       raster.Rect
	cells        *cellReader[T]
	rest         Renderer

	columns []float64 // They are the sums down each source column, over a row of blocks.
	others  []T
}

func prepareBlocks[T raster.Float](s *Scene) func() Renderer {
	across, _ := s.aligned.X.Ratio()
	down, _ := s.aligned.Y.Ratio()
	newRest := prepareAreas[T](s)
	return func() Renderer {
		return &blockAverager[T]{
			x:      s.aligned.X,
			y:      s.aligned.Y,
			across: across,
			down:   down,
			extent: s.Model.Cells.Extent(),
			cells:  newCellReader[T](s),
			rest:   newRest(),
		}
	}
}

func (b *blockAverager[T]) PieceSize() (width, height int) {
	return max(chunkWidth/b.across, 1), cellPieceSide
}

func (b *blockAverager[T]) Render(ctx context.Context, dst raster.Array) error {
	inside := raster.Rect(dst.Window).Intersect(b.wholeBlocks())
	if inside.Empty() || b.across > mostRead {
		return b.rest.Render(ctx, dst)
	}
	for j := range dst.Height {
		raster.FillVoid(raster.Row[T](dst, j))
	}
	if err := b.sumBlocks(ctx, raster.Part(dst, inside)); err != nil {
		return err
	}
	return b.renderVoids(ctx, dst)
}

// wholeBlocks returns the target cells that lie wholly on the source.
func (b *blockAverager[T]) wholeBlocks() raster.Rect {
	left := -raster.FloorDiv(b.x.Edge(0)-b.extent.X, b.across)
	top := -raster.FloorDiv(b.y.Edge(0), b.down)
	right := raster.FloorDiv(b.extent.Right()-b.x.Edge(0), b.across)
	bottom := raster.FloorDiv(b.extent.Bottom()-b.y.Edge(0), b.down)
	return raster.Between(left, top, right, bottom)
}

// sumBlocks fills means with those of whole blocks. One with a void comes out as NaN.
func (b *blockAverager[T]) sumBlocks(ctx context.Context, means raster.Array) error {
	w := raster.Rect(means.Window)
	cells := raster.Between(b.x.Edge(w.X), b.y.Edge(w.Y), b.x.Edge(w.Right()), b.y.Edge(w.Bottom()))
	b.columns = raster.Sized(b.columns, cells.Width)
	clear(b.columns)
	rows := 0
	for part := range cells.Tiles(cells.Width, max(mostRead/cells.Width, 1)) {
		if err := cmp.Or(b.cells.read(part), b.cells.clip(), ctx.Err()); err != nil {
			return err
		}
		for row := range slices.Chunk(b.cells.z, part.Width) {
			sums := b.columns[:len(row)]
			for i, z := range row {
				sums[i] += float64(z)
			}
			rows++
			if rows%b.down == 0 {
				b.takeMeans(raster.Row[T](means, rows/b.down-1))
			}
		}
	}
	return nil
}

func (b *blockAverager[T]) takeMeans(out []T) {
	for i := range out {
		sum := 0.0
		for _, column := range b.columns[i*b.across:][:b.across] {
			sum += column
		}
		out[i] = T(sum / float64(b.across*b.down))
	}
	clear(b.columns)
}

// renderVoids has the areaAverager do the cells that are still NaN.
func (b *blockAverager[T]) renderVoids(ctx context.Context, dst raster.Array) error {
	var open raster.Rect
	for j := range dst.Height {
		for i, z := range raster.Row[T](dst, j) {
			if math.IsNaN(float64(z)) {
				open = open.Union(raster.Cell(dst.X+i, dst.Y+j))
			}
		}
	}
	if open.Empty() {
		return nil
	}
	b.others = raster.Sized(b.others, open.Cells())
	if err := b.rest.Render(ctx, raster.BlockOf(open, b.others).Array()); err != nil {
		return err
	}
	for j := range open.Height {
		row := raster.Row[T](raster.Part(dst, open), j)
		for i, z := range row {
			if math.IsNaN(float64(z)) {
				row[i] = b.others[j*open.Width+i]
			}
		}
	}
	return nil
}
