package main

// #include "bridge.h"
import "C"

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"runtime"
	"sync"
	"unsafe"

	"github.com/demshep/demshep/core"
)

// A request is one question to a host.
type request struct {
	operation string
	arguments fields
	buffer    []byte             // may be nil
	reply     any                // what the reply is decoded into; may be nil
	progress  func(done float64) // may be nil

	call *call
	text []byte
}

type fields map[string]any

var errMalformed = core.Errorf(core.CodeUsage, "the host gave a malformed reply")

// pending maps the address of each demshep_request being served to its request.
var pending sync.Map

// ask has the host serve a request on a caller's thread.
func (h *host) ask(r request) error {
	arguments, err := json.Marshal(r.arguments)
	if err != nil {
		return err
	}
	return h.relay.do(func(c *call) error {
		r.call = c
		result := h.send(&r, string(arguments))
		var common struct {
			Error       string
			Warnings    []string
			Unsupported bool
		}
		var malformed error
		for _, into := range []any{&common, r.reply} {
			if len(r.text) > 0 && into != nil {
				malformed = cmp.Or(malformed, json.Unmarshal(r.text, into))
			}
		}
		for _, warning := range common.Warnings {
			switch {
			case h.warned[warning]:
			case h.warn != nil:
				h.warn("GDAL: " + warning)
			default:
				c.message(1, "GDAL: "+warning)
			}
			h.warned[warning] = true
		}
		switch {
		case result == C.DEMSHEP_CANCELLED:
			c.cancel()
			return context.Canceled
		case result != C.DEMSHEP_OK && common.Unsupported:
			return fmt.Errorf("%w: %s", errors.ErrUnsupported, cmp.Or(common.Error, r.operation))
		case result != C.DEMSHEP_OK:
			return errors.New(cmp.Or(common.Error, fmt.Sprintf("the host returned %d for %q", result, r.operation)))
		case malformed != nil:
			return fmt.Errorf("%w to %q (%v); see demshep.h", errMalformed, r.operation, malformed)
		}
		return nil
	})
}

func (h *host) send(r *request, arguments string) C.int {
	var texts arena
	var pinner runtime.Pinner
	defer texts.free()
	defer pinner.Unpin()
	sent := &C.demshep_request{
		operation: texts.text(r.operation), arguments: texts.text(arguments),
		buffer: unsafe.Pointer(unsafe.SliceData(r.buffer)), buffer_size: C.size_t(len(r.buffer)),
	}
	pinner.Pin(sent)
	pinner.Pin(sent.buffer)
	address := C.bridge_handle(uintptr(unsafe.Pointer(sent)))
	pending.Store(address, r)
	defer pending.Delete(address)
	return C.bridge_serve(h.serve, h.user, sent)
}

func withRequest(address C.bridge_handle, body func(*request) error) C.demshep_status {
	return status(func() error {
		r, served := pending.Load(address)
		if !served {
			return core.Errorf(core.CodeUsage, "this request is not being served; use it only inside the host's callback")
		}
		return body(r.(*request))
	})
}

//export goRequestReply
func goRequestReply(address C.bridge_handle, reply *C.char) C.demshep_status {
	return withRequest(address, func(r *request) error {
		text, err := requiredText("json", reply)
		r.text = []byte(text)
		return err
	})
}

//export goRequestProgress
func goRequestProgress(address C.bridge_handle, done C.double) C.demshep_status {
	return withRequest(address, func(r *request) error {
		if r.progress != nil {
			// Core scales the figure and sends it back as an errand, which only this thread can run.
			_ = r.call.serve(func() error { r.progress(float64(done)); return nil })
		}
		return r.call.ctx.Err()
	})
}
