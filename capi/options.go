package main

// #include "bridge.h"
import "C"

import (
	"cmp"
	"encoding/json"
	"sync"

	"github.com/demshep/demshep/core"
)

type options struct {
	mutex  sync.Mutex
	values core.Options
}

var (
	optionSets = newRegistry[*options]("options")
	optionList = sync.OnceValue(func() *C.char { return describeOptions(core.ListOptions()) })
)

// describeOptions returns JSON in C's memory, which is never freed.
func describeOptions(list []core.Option) *C.char {
	text, _ := json.Marshal(list) // Strings and switches always encode.
	return C.CString(string(text))
}

func withOptions(handle C.bridge_handle, body func(*core.Options) error) error {
	return optionSets.use(handle, func(o *options) error {
		o.mutex.Lock()
		defer o.mutex.Unlock()
		return body(&o.values)
	})
}

// optionsOf copies a handle's options. NULL has the defaults.
func optionsOf(handle C.bridge_handle) (copied core.Options, err error) {
	if handle != 0 {
		err = withOptions(handle, func(o *core.Options) error { copied = *o; return nil })
	}
	return copied, err
}

//export goOptionsNew
func goOptionsNew(from C.bridge_handle, out *C.bridge_handle) C.demshep_status {
	return optionSets.create(out, func() (*options, error) {
		values, err := optionsOf(from)
		return &options{values: values}, err
	})
}

//export goOptionsFree
func goOptionsFree(handle C.bridge_handle) C.demshep_status { return optionSets.free(handle) }

//export goOptionsSet
func goOptionsSet(handle C.bridge_handle, name, value *C.char) C.demshep_status {
	return status(func() error {
		key, keyErr := requiredText("name", name)
		text, textErr := requiredText("value", value)
		if err := cmp.Or(keyErr, textErr); err != nil {
			return err
		}
		return withOptions(handle, func(o *core.Options) error { return o.Set(key, text) })
	})
}

//export goOptionsSetGrid
func goOptionsSetGrid(handle C.bridge_handle, grid *C.demshep_grid) C.demshep_status {
	return status(func() error {
		if grid == nil {
			return isNull("grid")
		}
		return withOptions(handle, func(o *core.Options) error { o.SetGrid(gridOf(grid)); return nil })
	})
}

//export goOptionsSettleGrid
func goOptionsSettleGrid(handle C.bridge_handle, grid *C.demshep_grid) C.demshep_status {
	return status(func() error {
		if grid == nil {
			return isNull("grid")
		}
		return withOptions(handle, func(o *core.Options) error { o.SettleGrid(gridOf(grid)); return nil })
	})
}

//export goOptionsList
func goOptionsList(out **C.char) C.demshep_status {
	return status(func() error { return give("json", out, optionList()) })
}
