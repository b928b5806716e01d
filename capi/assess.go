package main

// #include "bridge.h"
import "C"

import (
	"cmp"

	"github.com/demshep/demshep/core"
	"github.com/demshep/demshep/core/assess"
)

var settingLists = map[string]func() *C.char{"compare": listOnce(assess.CompareOptions), "assess": listOnce(assess.AssessOptions)}

//export goSettingsList
func goSettingsList(job *C.char, out **C.char) C.demshep_status {
	return status(func() error {
		list, found := settingLists[C.GoString(job)]
		if !found {
			return core.Errorf(core.CodeUsage, "there is no list of settings for %q; ask for compare or assess", C.GoString(job))
		}
		return give("json", out, list())
	})
}

type scores interface {
	JSON() []byte
	Table() string
}

func measure(from *C.demshep_host, reference *C.char, settings **C.char, listener *C.demshep_monitor, out []**C.char,
	job func(c *call, h *host, reference string, o assess.Options) (scores, error)) C.demshep_status {
	return fileJob(out, func() (texts []string, err error) {
		var o assess.Options
		h, path, _, err := fileArguments(from, reference, 0)
		if err := cmp.Or(err, applySettings(settings, o.Set)); err != nil {
			return nil, err
		}
		err = h.relays().run(listener, func(c *call) error {
			result, err := job(c, h, path, o)
			if err == nil {
				texts = []string{string(result.JSON()), result.Table()}
			}
			return err
		})
		return texts, err
	})
}

//export goCompare
func goCompare(from *C.demshep_host, reference, other *C.char, settings **C.char, listener *C.demshep_monitor, json, table **C.char) C.demshep_status {
	return measure(from, reference, settings, listener, []**C.char{json, table}, func(c *call, h *host, path string, o assess.Options) (scores, error) {
		if other == nil {
			return nil, isNull("other")
		}
		return assess.Compare(c.ctx, h, path, C.GoString(other), o, c.monitor())
	})
}

//export goAssess
func goAssess(from *C.demshep_host, reference *C.char, settings **C.char, listener *C.demshep_monitor, json, table **C.char) C.demshep_status {
	return measure(from, reference, settings, listener, []**C.char{json, table}, func(c *call, h *host, path string, o assess.Options) (scores, error) {
		return assess.Assess(c.ctx, h, path, o, c.monitor())
	})
}
