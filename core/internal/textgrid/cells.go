package textgrid

import (
	"math"
	"sort"

	"github.com/demshep/demshep/core/internal/raster"
)

const (
	// longestRun bounds the cells that wait in memory before they go to the store.
	longestRun = 1 << 16
	// A gap of up to longestGap cells is stored as NaN, which takes less room than starting another run.
	longestGap = 32
)

// A run is cells that follow each other in the grid, row after row, and in the store.
type run struct {
	first, count int   // first is row·width + column
	offset       int64 // in the store
}

// cells are the heights of a grid. Those in no run are void, so a survey along a road takes little room.
type cells struct {
	store    *store
	cellType raster.Type // Float32 or Float64
	runs     []run       // in the order of their cells

	pending      []float64 // the run that is being put together
	pendingFirst int
}

// reset forgets all cells.
func (c *cells) reset() { c.runs, c.pending = nil, nil }

// put sets a cell, which must come after all those that are set.
func (c *cells) put(index int, height float64) error {
	gap := index - (c.pendingFirst + len(c.pending))
	if gap > longestGap || len(c.pending) >= longestRun {
		if err := c.flush(); err != nil {
			return err
		}
	}
	if len(c.pending) == 0 {
		c.pendingFirst, gap = index, 0
	}
	for range gap {
		c.pending = append(c.pending, math.NaN())
	}
	c.pending = append(c.pending, height)
	return nil
}

func (c *cells) flush() error {
	if len(c.pending) == 0 {
		return nil
	}
	row := raster.Rect{Width: len(c.pending), Height: 1}
	stored := c.newBlock(row, nil)
	raster.Copy(stored.Array(), raster.BlockOf(row, c.pending).Array())
	offset, err := c.store.append(stored.Data)
	c.runs = append(c.runs, run{first: c.pendingFirst, count: len(c.pending), offset: offset})
	c.pending = c.pending[:0]
	return err
}

// finish must follow the last call of put.
func (c *cells) finish() error {
	err := c.flush()
	c.pending = nil
	return err
}

// newBlock returns room for some cells as they are stored, in a buffer if that is large enough.
func (c *cells) newBlock(r raster.Rect, buffer []byte) raster.Block {
	data := raster.Sized(buffer, r.Cells()*c.cellType.Size())
	return raster.Block{Window: raster.Window(r), Type: c.cellType, Data: data}
}

// read fills a block of a grid that has so many columns.
func (c *cells) read(dst raster.Block, width int) error {
	if dst.Type == raster.Float32 {
		raster.FillVoid(raster.CellsOf[float32](dst))
	} else {
		raster.FillVoid(raster.CellsOf[float64](dst))
	}
	var stored raster.Block
	for y := dst.Y; y < dst.Y+dst.Height; y++ {
		first := y*width + dst.X
		end := first + dst.Width
		nearest := sort.Search(len(c.runs), func(i int) bool { return c.runs[i].first+c.runs[i].count > first })
		for _, r := range c.runs[nearest:] {
			if r.first >= end {
				break
			}
			from := max(first, r.first)
			part := raster.Rect{X: from - y*width, Y: y, Width: min(end, r.first+r.count) - from, Height: 1}
			stored = c.newBlock(part, stored.Data)
			if err := c.store.read(stored.Data, r.offset+int64((from-r.first)*c.cellType.Size())); err != nil {
				return err
			}
			raster.Copy(raster.Part(dst.Array(), part), stored.Array())
		}
	}
	return nil
}
