package raster

import "sync"

// OneAtATime lets several goroutines share a transform. Closing the result does nothing, since it does not own that.
func OneAtATime(transform Transform) Transform { return &serialTransform{inner: transform} }

type serialTransform struct {
	mutex sync.Mutex
	inner Transform
}

func (t *serialTransform) Apply(x, y []float64) error {
	t.mutex.Lock()
	defer t.mutex.Unlock()
	return t.inner.Apply(x, y)
}

func (t *serialTransform) Close() {}
