// Package recent keeps the results of costly work for as long as a budget of memory allows.
package recent

import (
	"container/list"
	"sync"
)

// A Cache keeps the values that were used last. It is safe for concurrent use.
type Cache[K comparable, V any] struct {
	// Budget is the most bytes that the values take together.
	Budget int

	mutex   sync.Mutex
	bytes   int
	byKey   map[K]*list.Element
	byUsage list.List // It holds entries, with the one that was used last in front.
}

type entry[K comparable, V any] struct {
	key   K
	value *V
	bytes int
}

// Find returns nil if the cache has no such value.
func (c *Cache[K, V]) Find(key K) *V {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	return c.use(key)
}

func (c *Cache[K, V]) use(key K) *V {
	element := c.byKey[key]
	if element == nil {
		return nil
	}
	c.byUsage.MoveToFront(element)
	return element.Value.(entry[K, V]).value
}

// Keep adds a value and returns it, or else returns the one that is there. It keeps even one that exceeds the budget.
func (c *Cache[K, V]) Keep(key K, value *V, bytes int) *V {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	if there := c.use(key); there != nil {
		return there
	}
	c.bytes += bytes
	for c.bytes > c.Budget && c.byUsage.Len() > 0 {
		oldest := c.byUsage.Remove(c.byUsage.Back()).(entry[K, V])
		delete(c.byKey, oldest.key)
		c.bytes -= oldest.bytes
	}
	if c.byKey == nil {
		c.byKey = map[K]*list.Element{}
	}
	c.byKey[key] = c.byUsage.PushFront(entry[K, V]{key: key, value: value, bytes: bytes})
	return value
}
