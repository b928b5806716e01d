package mosaic

import (
	"slices"
	"sync"
)

// mostOpen leaves room under a limit of 256 handles for formats that take several.
const mostOpen = 48

// A pool closes the tiles that were used longest ago.
type pool struct {
	mutex sync.Mutex
	tiles []*tile // the latest last
}

// use makes room for a tile, whose lock the caller holds.
func (p *pool) use(t *tile) {
	p.mutex.Lock()
	p.tiles = slices.DeleteFunc(p.tiles, func(other *tile) bool { return other == t })
	p.tiles = append(p.tiles, t)
	p.mutex.Unlock()
	p.trim(mostOpen)
}

// trim closes tiles until at most so many are open. It spares those that are being read.
func (p *pool) trim(most int) {
	var idle []*tile
	p.mutex.Lock()
	excess := len(p.tiles) - most
	p.tiles = slices.DeleteFunc(p.tiles, func(t *tile) bool {
		if len(idle) >= excess || !t.mutex.TryLock() {
			return false
		}
		idle = append(idle, t)
		return true
	})
	p.mutex.Unlock()
	for _, t := range idle {
		t.close()
		t.mutex.Unlock()
	}
}
