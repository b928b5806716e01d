package main

// #include "bridge.h"
import "C"

import (
	"cmp"
	"encoding/json"
	"strings"

	"github.com/demshep/demshep/core"
)

// fileArguments converts what every call on a raster file takes.
func fileArguments(from *C.demshep_host, name *C.char, optionsHandle C.bridge_handle) (*host, string, core.Options, error) {
	h, hostErr := hostOf(from)
	path, pathErr := requiredText("the input's name", name)
	o, optionsErr := optionsOf(optionsHandle)
	return h, path, o, cmp.Or(hostErr, pathErr, optionsErr)
}

// applySettings passes each "name=value" to set.
func applySettings(settings **C.char, set func(name, value string) error) error {
	for _, setting := range textList(settings) {
		name, value, found := strings.Cut(setting, "=")
		if !found {
			return core.Errorf(core.CodeUsage, "the setting %q has no value; give it as name=value", setting)
		}
		if err := set(name, value); err != nil {
			return err
		}
	}
	return nil
}

// fileJob runs a job on files. The caller gets each of its texts that has a place in out, or NULL if it fails.
func fileJob(out []**C.char, job func() ([]string, error)) C.demshep_status {
	return status(func() error {
		for _, place := range out {
			if place != nil {
				*place = nil
			}
		}
		texts, err := job()
		for i := 0; i < len(texts) && err == nil; i++ {
			giveText(out[i], texts[i])
		}
		return err
	})
}

func asJSON(result any) ([]string, error) {
	text, err := json.Marshal(result)
	return []string{string(text)}, err
}

//export goResampleFile
func goResampleFile(from *C.demshep_host, src, dst *C.char, optionsHandle C.bridge_handle, listener *C.demshep_monitor, out **C.char) C.demshep_status {
	return fileJob([]**C.char{out}, func() ([]string, error) {
		h, input, o, err := fileArguments(from, src, optionsHandle)
		output, outputErr := requiredText("dst", dst)
		if err := cmp.Or(err, outputErr); err != nil {
			return nil, err
		}
		var layout core.Layout
		if err := h.relays().run(listener, func(c *call) (err error) {
			layout, err = core.ResampleFile(c.ctx, h, input, output, o, c.monitor())
			return err
		}); err != nil {
			return nil, err
		}
		return asJSON(wireLayoutOf(layout))
	})
}
