package render

import (
	"cmp"
	"maps"
	"slices"

	"github.com/demshep/demshep/core/internal/cutline"
	"github.com/demshep/demshep/core/internal/heights"
	"github.com/demshep/demshep/core/internal/raster"
)

// The source is coarsened in blocks that are tied to it, so a target cell adds up in the same order whatever the
// tile, and memory is bounded whatever the ratio.
const (
	chunkWidth  = 2048
	chunkHeight = 256
)

// A chunk is the part of one block of the source that some footprints cover.
type chunk struct {
	block, needed raster.Rect
	members       []int32 // These number the footprints.
}

// chunksOf sorts count footprints by the blocks that their cells touch, in the order in which files store those.
func chunksOf(count int, cellsOf func(n int) raster.Rect) []*chunk {
	byBlock := map[raster.Rect]*chunk{}
	last := &chunk{} // Neighbours mostly share a block, which spares the map.
	for n := range count {
		cells := cellsOf(n)
		for block := range cells.Blocks(chunkWidth, chunkHeight) {
			if block != last.block {
				if byBlock[block] == nil {
					byBlock[block] = &chunk{block: block}
				}
				last = byBlock[block]
			}
			last.needed = last.needed.Union(cells.Intersect(block))
			last.members = append(last.members, int32(n))
		}
	}
	return slices.SortedFunc(maps.Values(byBlock), func(a, b *chunk) int {
		return cmp.Or(a.block.Y-b.block.Y, a.block.X-b.block.X)
	})
}

// A cellReader reads the heights of the source's own cells, for coarsening.
type cellReader[T raster.Float] struct {
	scene  *Scene
	reader heights.Reader

	window raster.Rect
	z      []T // It holds the window row after row, with NaN at voids.
}

func newCellReader[T raster.Float](s *Scene) *cellReader[T] {
	return &cellReader[T]{scene: s, reader: s.Model.Cells.NewReader()}
}

func (c *cellReader[T]) read(w raster.Rect) error {
	c.window = w
	c.z = raster.Sized(c.z, w.Cells())
	_, err := c.reader.Read(raster.BlockOf(w, c.z))
	return err
}

// row returns a row of a part of the window.
func (c *cellReader[T]) row(part raster.Rect, y int) []T {
	return c.z[c.window.Index(part.X, y):][:part.Width]
}

// clip voids those of the cells that were read which lie outside the scene's cutline, if it has one.
func (c *cellReader[T]) clip() error {
	if c.scene.cutline == nil {
		return nil
	}
	mask, err := c.scene.cutline()
	if err != nil {
		return err
	}
	return c.scene.Model.Stored.Pieces(c.window, func(stored raster.Rect, column int) error {
		part := raster.Rect{X: c.window.X + column, Width: stored.Width}
		for y := stored.Y; y < stored.Bottom(); y++ {
			cutline.Clip(mask, c.row(part, y), stored.X, y)
		}
		return nil
	})
}
