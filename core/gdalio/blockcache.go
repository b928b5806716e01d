package gdalio

// #include "native.h"
import "C"

import (
	"container/list"
	"errors"
	"sync"
	"unsafe"
)

// A blockCache keeps the decoded blocks of one band for several goroutines. It takes most of the memory that
// GDAL's cache is allowed, and then gives the room of the block that was used longest ago to the next.
type blockCache struct {
	blockBytes int

	mutex  sync.Mutex
	blocks map[blockKey]*cachedBlock
	unused list.List // of the *cachedBlock that nobody holds, the oldest first
}

// leftToGDAL is the bytes of its allowance that GDAL still needs, for masks and for the output.
const leftToGDAL = 16 << 20

// A blockKey counts blocks across and down.
type blockKey struct{ column, row int }

type cachedBlock struct {
	key blockKey
	// cells lies in C's memory, where it does not make Go's collector put up with as much garbage again.
	cells   unsafe.Pointer
	decoded chan struct{} // It is closed once cells and err are set.
	err     error

	holders int
	element *list.Element // It is the block's place among the unused.
}

// hold returns a block that stays in the cache until it is released. If it is new, the caller must decode it.
func (c *blockCache) hold(key blockKey) (block *cachedBlock, isNew bool, err error) {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	if block = c.blocks[key]; block != nil {
		if block.holders == 0 {
			c.unused.Remove(block.element)
		}
		block.holders++
		return block, false, nil
	}
	cells := c.room()
	if cells == nil {
		return nil, false, errors.New("there is no memory left for a block of it")
	}
	block = &cachedBlock{key: key, cells: cells, decoded: make(chan struct{}), holders: 1}
	c.blocks[key] = block
	return block, true, nil
}

// room returns memory for one more block, or nil.
func (c *blockCache) room() unsafe.Pointer {
	allowed := int64(C.GDALGetCacheMax64())
	allowed -= min(leftToGDAL, allowed/2)
	full := int64(len(c.blocks)+1)*int64(c.blockBytes) > allowed
	if !full || c.unused.Len() == 0 {
		return C.VSIMalloc(C.size_t(c.blockBytes))
	}
	oldest := c.unused.Remove(c.unused.Front()).(*cachedBlock)
	delete(c.blocks, oldest.key)
	return oldest.cells
}

// release undoes a hold. A block that could not be decoded is forgotten, so that a later read tries again.
func (c *blockCache) release(block *cachedBlock) {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	block.holders--
	switch {
	case block.holders > 0:
	case block.err != nil:
		delete(c.blocks, block.key)
		C.VSIFree(block.cells)
	default:
		block.element = c.unused.PushBack(block)
	}
}

// free gives all memory back. No block may be held.
func (c *blockCache) free() {
	for _, block := range c.blocks {
		C.VSIFree(block.cells)
	}
	clear(c.blocks)
	c.unused.Init()
}
