package main

// #include "bridge.h"
import "C"

import (
	"errors"
	"io"
	"sync"

	"github.com/demshep/demshep/core"
)

// A registry gives out handles to values of one kind. A handle is a number that
// is never given twice, in any registry, so a stale or foreign one is always caught.
type registry[T any] struct {
	kind    string
	entries map[C.bridge_handle]*entry[T]
}

type entry[T any] struct {
	value T
	users int // the handle itself, and the calls under way
}

// Handles look like the aligned pointers that C takes them for, and no small number that is passed by mistake is one.
const (
	firstHandle = 1 << 20
	handleStep  = 16
)

var (
	handleMutex sync.Mutex
	lastHandle  C.bridge_handle = firstHandle
)

func newRegistry[T any](kind string) registry[T] {
	return registry[T]{kind: kind, entries: map[C.bridge_handle]*entry[T]{}}
}

// create stores a handle to what build makes, or NULL if that fails.
func (r registry[T]) create(out *C.bridge_handle, build func() (T, error)) C.demshep_status {
	return status(func() error {
		if err := give("the place for the new "+r.kind+" handle", out, 0); err != nil {
			return err
		}
		value, err := build()
		if err != nil {
			return err
		}
		handleMutex.Lock()
		defer handleMutex.Unlock()
		lastHandle += handleStep
		r.entries[lastHandle] = &entry[T]{value: value, users: 1}
		*out = lastHandle
		return nil
	})
}

// use lends out a handle's value, which stays whole even if another thread frees the handle meanwhile.
func (r registry[T]) use(handle C.bridge_handle, body func(T) error) (err error) {
	handleMutex.Lock()
	e := r.entries[handle]
	if e != nil {
		e.users++
	}
	handleMutex.Unlock()
	if e == nil {
		return r.unknown(handle)
	}
	defer func() { err = errors.Join(err, e.release()) }()
	return body(e.value)
}

// call is use as the whole body of a public function.
func (r registry[T]) call(handle C.bridge_handle, body func(T) error) C.demshep_status {
	return status(func() error { return r.use(handle, body) })
}

// get returns a value that needs no closing.
func (r registry[T]) get(handle C.bridge_handle) (value T, err error) {
	err = r.use(handle, func(found T) error { value = found; return nil })
	return value, err
}

func (r registry[T]) free(handle C.bridge_handle) C.demshep_status {
	return status(func() error {
		handleMutex.Lock()
		e := r.entries[handle]
		delete(r.entries, handle)
		handleMutex.Unlock()
		switch {
		case e != nil:
			return e.release()
		case handle != 0:
			return r.unknown(handle)
		}
		return nil
	})
}

func (r registry[T]) unknown(handle C.bridge_handle) error {
	if handle == 0 {
		return isNull("the " + r.kind + " handle")
	}
	return core.Errorf(core.CodeUsage, "the %s handle was freed already, or is not one; make a new one", r.kind)
}

func (e *entry[T]) release() error {
	handleMutex.Lock()
	e.users--
	last := e.users == 0
	handleMutex.Unlock()
	if closer, closes := any(e.value).(io.Closer); closes && last {
		return closer.Close()
	}
	return nil
}
