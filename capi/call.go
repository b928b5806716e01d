package main

// #include "bridge.h"
import "C"

import (
	"cmp"
	"context"
	"sync"
	"time"
	"unsafe"

	"github.com/demshep/demshep/core"
)

// Core reads and transforms on its workers, but Python, Qt and GDAL keep state
// per thread and want to be called on their own. So a job that may call back
// runs on another goroutine, while the caller's thread waits for its errands.

// An errand is work for a caller's thread. It is told which call it runs in.
type errand func(*call)

// A relay carries the errands of a source or a host, one at a time, to any call that is using it.
type relay struct {
	mutex   sync.Mutex
	errands chan errand
}

func newRelay() *relay { return &relay{errands: make(chan errand)} }

func (r *relay) do(body func(*call) error) error {
	r.mutex.Lock()
	defer r.mutex.Unlock()
	result := make(chan error, 1)
	r.errands <- func(c *call) { result <- recovered(func() error { return body(c) }) }
	return <-result
}

func (r *relay) incoming() chan errand {
	if r == nil {
		return nil
	}
	return r.errands
}

// relays are those that a job may use. Either may be nil.
type relays struct{ source, host *relay }

// A call is one public function under way, on the caller's thread.
type call struct {
	relays
	own      *relay // nil if the job itself runs on the caller's thread
	listener *C.demshep_monitor
	ctx      context.Context
	cancel   context.CancelFunc
	done     float64
	heard    time.Time
}

// pulse keeps progress coming, and so cancelling possible, between the job's own reports.
const pulse = 100 * time.Millisecond

func (r relays) run(listener *C.demshep_monitor, job func(*call) error) (err error) {
	c := &call{relays: r, listener: listener}
	c.ctx, c.cancel = context.WithCancel(context.Background())
	defer c.cancel()
	if r == (relays{}) {
		err = job(c)
	} else {
		c.own = newRelay()
		err = c.serve(func() error { return job(c) })
	}
	if err != nil && c.ctx.Err() != nil {
		return c.ctx.Err() // core may have taken a host that stopped for a file that failed
	}
	return err
}

// serve runs errands until job, on its own goroutine, has returned.
func (c *call) serve(job func() error) error {
	result := make(chan error, 1)
	go func() { result <- recovered(job) }()
	ticker := time.NewTicker(pulse)
	defer ticker.Stop()
	for {
		select {
		case err := <-result:
			return err
		case do := <-c.own.incoming():
			do(c)
		case do := <-c.source.incoming():
			do(c)
		case do := <-c.host.incoming():
			do(c)
		case <-ticker.C:
			if time.Since(c.heard) >= pulse {
				c.progress(c.done)
			}
		}
	}
}

// onCaller runs body on this very call's thread. Only the job may use it, not an errand.
func (c *call) onCaller(body func() error) error {
	if c.own == nil {
		return body()
	}
	return c.own.do(func(*call) error { return body() })
}

func (c *call) monitor() core.Monitor {
	if c.listener == nil {
		return core.Monitor{}
	}
	tell := func(body func()) { _ = c.onCaller(func() error { body(); return nil }) }
	return core.Monitor{
		Progress: func(done float64) { tell(func() { c.progress(done) }) },
		Note:     func(text string) { tell(func() { c.message(asNote, text) }) },
		Warning:  func(text string) { tell(func() { c.message(asWarning, text) }) },
	}
}

func (c *call) progress(done float64) {
	c.done = done
	if c.listener != nil && c.ctx.Err() == nil && C.bridge_progress(c.listener, C.double(done)) != 0 {
		c.cancel()
	}
	c.heard = time.Now()
}

// These tell bridge_message which of a monitor's callbacks is to hear a message.
const (
	asNote    = 0
	asWarning = 1
)

func (c *call) message(kind C.int, message string) {
	text := C.CString(respell(message))
	defer C.free(unsafe.Pointer(text))
	if c.listener != nil && C.bridge_message(c.listener, kind, text) != 0 {
		c.cancel()
	}
}

// inMemory runs a job that leaves nothing behind, so that even a cancellation after its last cell counts.
func (r relays) inMemory(listener *C.demshep_monitor, job func(context.Context, core.Monitor) error) error {
	return r.run(listener, func(c *call) error { return cmp.Or(job(c.ctx, c.monitor()), c.ctx.Err()) })
}
