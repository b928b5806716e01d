package fill

import (
	"container/list"
	"sync"
)

// A cell is a column and a row.
type cell struct{ x, y int }

// A cache keeps the values that were used last, by their first cells, up to a budget of bytes.
// It is safe for concurrent use.
type cache[V any] struct {
	budget int

	mutex   sync.Mutex
	bytes   int
	byCell  map[cell]*list.Element
	byUsage list.List // It holds entries, with the one that was used last in front.
}

type entry[V any] struct {
	key   cell
	value *V
	bytes int
}

// find returns nil if the cache has no such value.
func (c *cache[V]) find(key cell) *V {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	return c.use(key)
}

func (c *cache[V]) use(key cell) *V {
	element := c.byCell[key]
	if element == nil {
		return nil
	}
	c.byUsage.MoveToFront(element)
	return element.Value.(entry[V]).value
}

// keep adds a value and returns it, or else returns the one that is there. It keeps even one that exceeds the budget.
func (c *cache[V]) keep(key cell, value *V, bytes int) *V {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	if there := c.use(key); there != nil {
		return there
	}
	c.bytes += bytes
	for c.bytes > c.budget && c.byUsage.Len() > 0 {
		oldest := c.byUsage.Remove(c.byUsage.Back()).(entry[V])
		delete(c.byCell, oldest.key)
		c.bytes -= oldest.bytes
	}
	if c.byCell == nil {
		c.byCell = map[cell]*list.Element{}
	}
	c.byCell[key] = c.byUsage.PushFront(entry[V]{key: key, value: value, bytes: bytes})
	return value
}
