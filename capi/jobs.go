package main

// #include "bridge.h"
import "C"

import (
	"cmp"
	"encoding/json"
	"strings"
	"sync"

	"github.com/demshep/demshep/core"
	"github.com/demshep/demshep/core/jobs"
)

//export goRun
func goRun(from *C.demshep_host, name *C.char, operands, settings **C.char,
	listener *C.demshep_monitor, json, text **C.char,
) C.demshep_status {
	return giveResult(json, text, func() (jobs.Result, error) {
		job, err := requiredText("job", name)
		if err != nil {
			return jobs.Result{}, err
		}
		return runJob(from, job, textList(operands), settings, listener)
	})
}

// The calls for single jobs are fronts of the same table. A list cannot hold NULL, so each checks its own operands.

//export goSampleFile
func goSampleFile(from *C.demshep_host, src, table, dst *C.char, settings **C.char,
	listener *C.demshep_monitor, json **C.char,
) C.demshep_status {
	return giveResult(json, nil, func() (jobs.Result, error) {
		raster, err := requiredText("the input's name", src)
		if err != nil {
			return jobs.Result{}, err
		}
		return runJob(from, "sample", []string{raster, C.GoString(table), C.GoString(dst)}, settings, listener)
	})
}

//export goCompare
func goCompare(from *C.demshep_host, reference, other *C.char, settings **C.char,
	listener *C.demshep_monitor, json, table **C.char,
) C.demshep_status {
	return giveResult(json, table, func() (jobs.Result, error) {
		first, firstErr := requiredText("the input's name", reference)
		second, secondErr := requiredText("other", other)
		if err := cmp.Or(firstErr, secondErr); err != nil {
			return jobs.Result{}, err
		}
		return runJob(from, "compare", []string{first, second}, settings, listener)
	})
}

//export goAssess
func goAssess(from *C.demshep_host, reference *C.char, settings **C.char,
	listener *C.demshep_monitor, json, table **C.char,
) C.demshep_status {
	return giveResult(json, table, func() (jobs.Result, error) {
		path, err := requiredText("the input's name", reference)
		if err != nil {
			return jobs.Result{}, err
		}
		return runJob(from, "assess", []string{path}, settings, listener)
	})
}

// runJob runs a job of the table on the caller's host.
func runJob(from *C.demshep_host, name string, operands []string, settings **C.char,
	listener *C.demshep_monitor,
) (result jobs.Result, err error) {
	h, hostErr := hostOf(from)
	job, jobErr := jobs.Find(name)
	parsed, settingsErr := settingsOf(settings)
	if err := cmp.Or(hostErr, jobErr, settingsErr); err != nil {
		return result, err
	}
	request := jobs.Request{Operands: operands, Settings: parsed}
	err = h.relays().run(listener, func(c *call) (err error) {
		result, err = job.Run(c.ctx, h, request, c.monitor())
		return err
	})
	return result, err
}

// settingsOf splits each "name=value".
func settingsOf(list **C.char) ([]jobs.Setting, error) {
	var settings []jobs.Setting
	for _, text := range textList(list) {
		name, value, found := strings.Cut(text, "=")
		if !found {
			return nil, core.Errorf(core.CodeUsage, "the setting %q has no value; give it as name=value", text)
		}
		settings = append(settings, jobs.Setting{Name: name, Value: value})
	}
	return settings, nil
}

// giveResult runs a job. The caller gets each text for which it has given a place, or NULL if the job fails.
func giveResult(jsonPlace, textPlace **C.char, run func() (jobs.Result, error)) C.demshep_status {
	return status(func() error {
		for _, place := range []**C.char{jsonPlace, textPlace} {
			if place != nil {
				*place = nil
			}
		}
		result, err := run()
		if err != nil {
			return err
		}
		encoded, err := encodeValue(result.Value)
		if err != nil {
			return err
		}
		giveText(jsonPlace, string(encoded))
		giveText(textPlace, result.Text)
		return nil
	})
}

// encodeValue writes the value of a [jobs.Result] as JSON.
func encodeValue(value any) ([]byte, error) {
	switch value := value.(type) {
	case core.Layout:
		return json.Marshal(wireLayoutOf(value))
	case core.FillReport:
		return json.Marshal(struct {
			wireLayout
			core.FillReport
		}{wireLayoutOf(value.Layout), value})
	case json.RawMessage:
		return value, nil // Marshal would take out its line breaks.
	}
	return json.Marshal(value)
}

// settingLists holds the description of each job's options. The texts last as long as the process.
var settingLists = sync.OnceValue(func() map[string]*C.char {
	lists := map[string]*C.char{}
	for _, job := range jobs.All() {
		lists[job.Name] = describeOptions(job.Options)
	}
	return lists
})

//export goSettingsList
func goSettingsList(name *C.char, out **C.char) C.demshep_status {
	return status(func() error {
		job, err := jobs.Find(C.GoString(name))
		if err != nil {
			return err
		}
		return give("json", out, settingLists()[job.Name])
	})
}
