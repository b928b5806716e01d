package mosaic

import (
	"slices"
	"sync"

	"github.com/demshep/demshep/core/internal/heights"
	"github.com/demshep/demshep/core/internal/input"
	"github.com/demshep/demshep/core/internal/raster"
)

// A tile is one input. Its file is open only while the pool has room for it.
type tile struct {
	info   raster.Info
	bounds raster.Bounds // in the CRS of the first input
	cells  raster.Rect   // on its sheet

	mutex  sync.Mutex // held while it is read, opened or closed
	file   *input.File
	stored *heights.Stored
}

// core returns its bounds without the rim that neighbours may share.
func (t *tile) core() raster.Bounds {
	const rim = 1.5
	return t.bounds.Grow(-rim*t.bounds.Width()/float64(t.info.Width), -rim*t.bounds.Height()/float64(t.info.Height))
}

// read fills a block with NaN at voids. The values stay packed if the sheet has a packing, which is then the tile's.
func (t *tile) read(s *sheet, dst raster.Block) (voids bool, err error) {
	m := s.mosaic
	m.pool.use(t)
	t.mutex.Lock()
	defer t.mutex.Unlock()
	if t.file == nil {
		t.file, err = input.Open(m.host, t.info.Name, m.settings, &m.Messages)
		if err != nil {
			return false, err
		}
		info := t.file.Info()
		if info.Scale == s.info.Scale && info.Offset == s.info.Offset {
			info.Scale, info.Offset = 1, 0
		}
		t.stored, err = heights.NewStored(t.file, info, m.settings, 0, &m.Messages)
		if err != nil {
			t.close()
			return false, err
		}
		m.pool.use(t) // another goroutine may have pushed it out meanwhile
	}
	return t.stored.NewReader().Read(dst)
}

func (t *tile) close() {
	if t.file != nil {
		_ = t.file.Close() // it was only read
	}
	t.file, t.stored = nil, nil
}

// mostOpen leaves room under a limit of 256 handles for formats that take several.
const mostOpen = 48

// A pool closes the tiles that were used longest ago.
type pool struct {
	mutex sync.Mutex
	tiles []*tile // the latest last
}

func (p *pool) use(t *tile) {
	p.mutex.Lock()
	p.tiles = append(slices.DeleteFunc(p.tiles, func(other *tile) bool { return other == t }), t)
	p.mutex.Unlock()
	p.trim(mostOpen)
}

// trim spares a tile that is being read.
func (p *pool) trim(most int) {
	p.mutex.Lock()
	var idle []*tile
	for i := 0; i < len(p.tiles) && len(p.tiles) > most; i++ {
		if t := p.tiles[i]; t.mutex.TryLock() {
			idle, p.tiles = append(idle, t), slices.Delete(p.tiles, i, i+1)
			i--
		}
	}
	p.mutex.Unlock()
	for _, t := range idle {
		t.close()
		t.mutex.Unlock()
	}
}
