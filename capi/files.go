package main

// #include "bridge.h"
import "C"

import (
	"cmp"
	"encoding/json"

	"github.com/demshep/demshep/core"
)

// fileArguments converts what every call on a raster file takes.
func fileArguments(from *C.demshep_host, name *C.char, optionsHandle C.bridge_handle) (*host, string, core.Options, error) {
	h, hostErr := hostOf(from)
	path, pathErr := requiredText("the input's name", name)
	o, optionsErr := optionsOf(optionsHandle)
	return h, path, o, cmp.Or(hostErr, pathErr, optionsErr)
}

// fileJob runs a job on files and gives the caller its JSON, or NULL if it fails.
func fileJob(h *host, listener *C.demshep_monitor, out **C.char, argumentsErr error, job func(*call) ([]byte, error)) C.demshep_status {
	return status(func() error {
		if out != nil {
			*out = nil
		}
		if argumentsErr != nil {
			return argumentsErr
		}
		return h.relays().run(listener, func(c *call) error {
			result, err := job(c)
			if err == nil {
				giveText(out, result)
			}
			return err
		})
	})
}

//export goResampleFile
func goResampleFile(from *C.demshep_host, src, dst *C.char, optionsHandle C.bridge_handle, listener *C.demshep_monitor, out **C.char) C.demshep_status {
	h, input, o, err := fileArguments(from, src, optionsHandle)
	output, outputErr := requiredText("dst", dst)
	return fileJob(h, listener, out, cmp.Or(err, outputErr), func(c *call) ([]byte, error) {
		layout, err := core.ResampleFile(c.ctx, h, input, output, o, c.monitor())
		if err != nil {
			return nil, err
		}
		return json.Marshal(wireLayoutOf(layout))
	})
}
