package mosaic

import (
	"os"
	"sync"
	"sync/atomic"

	"github.com/demshep/demshep/core/internal/heights"
	"github.com/demshep/demshep/core/internal/job"
	"github.com/demshep/demshep/core/internal/raster"
)

// These bound the working file, and the time for which one copy holds up the readers of its tile.
const (
	mostCopiedBytes = 8 << 30
	mostBytesInCopy = 512 << 20
)

// copies keeps the decoded heights of some tiles in one working file.
//
// When more tiles lie under a row of the output than the pool keeps open, each is closed before the next row needs it.
// A zipped tile is then decoded from its start for every row, at a cost that grows with the square of its size.
// A copy ends that. Copies only save time: they give the same bits, and a job goes on without one that cannot be made.
type copies struct {
	mutex sync.RWMutex // is held for reading while a copy is read, and for writing while space changes hands
	file  *os.File
	size  int64
	all   []*tileCopy
}

// A tileCopy is a tile's cells, row by row from an offset in the working file.
type tileCopy struct {
	offset, capacity int64 // in bytes
	width, height    int
	cellType         raster.Type
	voids            bool
	spent            atomic.Bool // its last row has been read, so the job has most likely moved on
	dropped          bool        // its space belongs to another copy
}

// add copies a tile's heights. It returns nil if there is no room, or if some of them cannot be read.
func (c *copies) add(from heights.Stage, cellType raster.Type, interrupted func() error) *tileCopy {
	extent := from.Extent()
	made := &tileCopy{width: extent.Width, height: extent.Height, cellType: cellType}
	if !c.reserve(made, int64(extent.Width)*int64(extent.Height)*int64(cellType.Size())) {
		return nil
	}
	const cellsAtOnce = 1 << 20
	reader := from.NewReader()
	var data []byte
	for strip := range extent.Tiles(extent.Width, max(cellsAtOnce/extent.Width, 1)) {
		data = raster.Sized(data, strip.Cells()*cellType.Size())
		voids, err := reader.Read(raster.Block{Window: raster.Window(strip), Type: cellType, Data: data})
		if err == nil {
			_, err = c.file.WriteAt(data, made.offsetOf(0, strip.Y))
		}
		if err != nil || interrupted() != nil {
			made.spent.Store(true)
			return nil
		}
		made.voids = made.voids || voids
	}
	return made
}

// reserve finds a copy its place: that of a spent one, or else at the end. So the file holds about one row of tiles.
func (c *copies) reserve(made *tileCopy, bytes int64) (found bool) {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	for i, old := range c.all {
		if old.spent.Load() && old.capacity >= bytes {
			old.dropped = true
			made.offset, made.capacity = old.offset, old.capacity
			c.all[i] = made
			return true
		}
	}
	if bytes > mostBytesInCopy || c.size+bytes > mostCopiedBytes {
		return false
	}
	if c.file == nil {
		file, err := os.CreateTemp("", "demshep-tiles-*")
		if err != nil {
			return false
		}
		c.file = file
		_ = os.Remove(file.Name()) // Where an open file can be removed, not even a crash leaves it behind.
	}
	made.offset, made.capacity = c.size, bytes
	c.size += bytes
	c.all = append(c.all, made)
	return true
}

func (t *tileCopy) offsetOf(column, row int) int64 {
	return t.offset + (int64(row)*int64(t.width)+int64(column))*int64(t.cellType.Size())
}

// read fills a block from a copy, which may be nil. found is false if the tile's file must be read instead.
func (c *copies) read(from *tileCopy, dst raster.Block) (found bool, err error) {
	if from == nil || from.cellType != dst.Type {
		return false, nil
	}
	c.mutex.RLock()
	defer c.mutex.RUnlock()
	if from.dropped {
		return false, nil
	}
	rowBytes := dst.Width * dst.Type.Size()
	for j := range dst.Height {
		if _, err := c.file.ReadAt(dst.Data[j*rowBytes:][:rowBytes], from.offsetOf(dst.X, dst.Y+j)); err != nil {
			return false, job.Errorf(job.CodeIO, "the working file %s cannot be read (%v); check its disk",
				c.file.Name(), err)
		}
	}
	if dst.Y+dst.Height == from.height {
		from.spent.Store(true)
	}
	return true, nil
}

func (c *copies) close() error {
	if c.file == nil {
		return nil
	}
	err := c.file.Close()
	_ = os.Remove(c.file.Name()) // It is still there only on Windows.
	c.file = nil
	return err
}
