package mosaic

import (
	"fmt"
	"math"
	"slices"
	"sync"
	"time"

	"github.com/demshep/demshep/core/internal/heights"
	"github.com/demshep/demshep/core/internal/input"
	"github.com/demshep/demshep/core/internal/raster"
)

// A tile is one input. Its file is open only while the pool has room for it.
type tile struct {
	name      string
	number    int        // its place among the inputs, counted from 1
	overview  overview   // the one that is read; the zero value stands for the raster itself
	overviews []overview // those that the file has
	info      raster.Info
	bounds    raster.Bounds // in the mosaic's CRS
	sheet     *sheet
	cells     raster.Rect // on its sheet

	mutex     sync.Mutex // is held while it is read, opened or closed
	file      *input.File
	heights   heights.Stage // of the open file
	openings  int           // how often it was opened for its cells
	reopening time.Duration // what the reads have taken that had to open it again
	copied    bool          // a copy was tried, which happens once at most
	copy      *tileCopy     // may be nil
}

// core returns its bounds without the rim that neighbours may share.
func (t *tile) core() raster.Bounds {
	const rim = 1.5
	return t.bounds.Grow(-rim*t.bounds.Width()/float64(t.info.Width), -rim*t.bounds.Height()/float64(t.info.Height))
}

// overlaps tells whether two tiles of one sheet share more than the row or column that neighbours may share.
func (t *tile) overlaps(other *tile) bool {
	shared := t.cells.Intersect(other.cells)
	return min(shared.Width, shared.Height) > 1
}

// cellSide returns about the side of its cells in the mosaic's CRS.
func (t *tile) cellSide() float64 {
	return math.Hypot(t.bounds.Width(), t.bounds.Height()) / math.Hypot(float64(t.info.Width), float64(t.info.Height))
}

// fullCellSide is cellSide for the raster itself, whichever overview is read.
func (t *tile) fullCellSide() float64 { return t.cellSide() / max(t.overview.ratio, 1) }

func (t *tile) open(m *Mosaic) (*input.File, error) {
	if err := m.Opener.Interrupted(); err != nil {
		return nil, err
	}
	o := m.settings
	if t.overview.level > 0 {
		o.Opening = append(slices.Clip(o.Opening), fmt.Sprint("OVERVIEW_LEVEL=", t.overview.level-1))
	}
	return m.Opener.Open(t.name, o)
}

// read fills a block with NaN at voids. The values stay packed if the sheet has a packing, which is then the tile's.
func (t *tile) read(dst raster.Block) (voids bool, err error) {
	m := t.sheet.mosaic
	t.mutex.Lock()
	defer t.mutex.Unlock()
	if found, err := m.copies.read(t.copy, dst); found || err != nil {
		return t.copy.voids, err
	}
	m.pool.use(t)
	if t.file != nil {
		return t.heights.NewReader().Read(dst)
	}
	start := time.Now()
	if err := t.openHeights(); err != nil {
		return false, err
	}
	voids, err = t.heights.NewReader().Read(dst)
	t.openings++
	if t.openings > 1 {
		t.reopening += time.Since(start)
	}
	if err == nil && !t.copied && t.worthCopying() {
		t.copied = true
		t.copy = m.copies.add(t.heights, dst.Type, m.Opener.Interrupted)
	}
	return voids, err
}

// worthCopying tells that opening the tile again and again has cost about as much as copying all of it would.
// So a job costs at most twice what it would with the best choice, which cannot be known beforehand.
func (t *tile) worthCopying() bool {
	const (
		copyPerCell   = 20 * time.Nanosecond // for decoding a compressed cell and writing it out
		leastOpenings = 3                    // a tile on the border between two rows of work is opened twice
	)
	return t.openings >= leastOpenings && t.reopening/copyPerCell > time.Duration(t.cells.Cells())
}

func (t *tile) openHeights() error {
	m := t.sheet.mosaic
	file, err := t.open(m)
	if err != nil {
		return err
	}
	t.file = file
	info := file.Info()
	if info.Scale == t.sheet.info.Scale && info.Offset == t.sheet.info.Offset {
		info.Scale, info.Offset = 1, 0
	}
	t.heights, err = heights.NewStored(file, info, m.settings, 0, &m.Messages)
	if err != nil {
		t.close()
	}
	return err
}

func (t *tile) close() {
	if t.file != nil {
		_ = t.file.Close() // it was only read
	}
	t.file = nil
	t.heights = nil
}
