package main

// #include "bridge.h"
import "C"

import (
	"cmp"

	"github.com/demshep/demshep/core"
	"github.com/demshep/demshep/core/jobs"
)

// fileArguments converts what every call on a raster file takes.
func fileArguments(from *C.demshep_host, name *C.char, handle C.bridge_handle) (*host, string, core.Options, error) {
	h, hostErr := hostOf(from)
	path, pathErr := requiredText("the input's name", name)
	o, optionsErr := optionsOf(handle)
	return h, path, o, cmp.Or(hostErr, pathErr, optionsErr)
}

// goResampleFile is the one job on files that takes a handle of options, which can hold a grid as well as texts.
//
//export goResampleFile
func goResampleFile(from *C.demshep_host, src, dst *C.char, handle C.bridge_handle,
	listener *C.demshep_monitor, json **C.char,
) C.demshep_status {
	return giveResult(json, nil, func() (result jobs.Result, err error) {
		h, input, o, err := fileArguments(from, src, handle)
		output, outputErr := requiredText("dst", dst)
		if err := cmp.Or(err, outputErr); err != nil {
			return result, err
		}
		err = h.relays().run(listener, func(c *call) (err error) {
			result.Value, err = core.ResampleFile(c.ctx, h, input, output, o, c.monitor())
			return err
		})
		return result, err
	})
}
