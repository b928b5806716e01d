package render

import (
	"cmp"
	"context"
	"slices"

	"github.com/demshep/demshep/core/internal/raster"
	"github.com/demshep/demshep/core/internal/warp"
)

// A blockAverager serves target cells that are blocks of whole source cells. One
// without voids is their plain mean, and the general renderer does the others.
type blockAverager[T raster.Float] struct {
	rest *cellRenderer[T]
	x, y warp.Lattice

	heights []T
	columns []float64
	others  []T
}

// mostRead is in cells, for one read.
const mostRead = 1 << 17

func (b *blockAverager[T]) PieceSize() (width, height int) {
	across, _ := b.x.Ratio()
	return max(2048/across, 1), 128
}

func (b *blockAverager[T]) Render(ctx context.Context, dst raster.Array) error {
	across, _ := b.x.Ratio()
	down, _ := b.y.Ratio()
	extent := b.rest.areas.extent
	inside := raster.Rect(dst.Window).Intersect(raster.Between(
		-raster.FloorDiv(b.x.Edge(0)-extent.X, across), -raster.FloorDiv(b.y.Edge(0), down),
		raster.FloorDiv(extent.Right()-b.x.Edge(0), across), raster.FloorDiv(extent.Bottom()-b.y.Edge(0), down)))
	if inside.Empty() || across > mostRead {
		return b.rest.Render(ctx, dst)
	}
	for j := range dst.Height {
		raster.FillVoid(raster.Row[T](dst, j))
	}
	cells := raster.Between(b.x.Edge(inside.X), b.y.Edge(inside.Y), b.x.Edge(inside.Right()), b.y.Edge(inside.Bottom()))
	b.columns = raster.Sized(b.columns, cells.Width)
	clear(b.columns)
	means, rows := raster.Part(dst, inside), 0
	for part := range cells.Tiles(cells.Width, max(mostRead/cells.Width, 1)) {
		b.heights = raster.Sized(b.heights, part.Cells())
		if _, err := b.rest.areas.reader.Read(raster.BlockOf(part, b.heights)); cmp.Or(err, ctx.Err()) != nil {
			return cmp.Or(err, ctx.Err())
		}
		for row := range slices.Chunk(b.heights, part.Width) {
			sums := b.columns[:len(row)]
			for i, z := range row {
				sums[i] += float64(z)
			}
			rows++
			if rows%down == 0 {
				b.takeMeans(raster.Row[T](means, rows/down-1), across, down)
			}
		}
	}
	return b.renderVoids(ctx, dst)
}

func (b *blockAverager[T]) takeMeans(out []T, across, down int) {
	for i := range out {
		sum := 0.0
		for _, column := range b.columns[i*across:][:across] {
			sum += column
		}
		out[i] = T(sum / float64(across*down))
	}
	clear(b.columns)
}

// renderVoids has the general renderer do the cells that are still NaN.
func (b *blockAverager[T]) renderVoids(ctx context.Context, dst raster.Array) error {
	var open raster.Rect
	for j := range dst.Height {
		for i, z := range raster.Row[T](dst, j) {
			if z != z {
				open = open.Union(raster.Cell(dst.X+i, dst.Y+j))
			}
		}
	}
	if open.Empty() {
		return nil
	}
	b.others = raster.Sized(b.others, open.Cells())
	err := b.rest.Render(ctx, raster.BlockOf(open, b.others).Array())
	for j := range open.Height {
		row := raster.Row[T](raster.Part(dst, open), j)
		for i, z := range row {
			if z != z {
				row[i] = b.others[j*open.Width+i]
			}
		}
	}
	return err
}
