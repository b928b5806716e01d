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

	call *call  // the call whose thread serves the request
	text []byte // the reply, as the host gave it
}

// fields are the members of a JSON object.
type fields map[string]any

// forHost encodes the arguments of a request. Their texts keep every byte, and an empty list is not null.
func (f fields) forHost() ([]byte, error) {
	wire := fields{}
	for key, value := range f {
		switch value := value.(type) {
		case string:
			wire[key] = wireText(value)
		case []string:
			wire[key] = wireTextsOf(value)
		default:
			wire[key] = value
		}
	}
	return json.Marshal(wire)
}

// An outcome holds the keys that any reply may have.
type outcome struct {
	Error       wireText
	Warnings    []string
	Unsupported bool
}

var errMalformed = core.Errorf(core.CodeUsage, "the host gave a malformed reply")

// pending maps the address of each demshep_request being served to its request.
var pending sync.Map

// ask has the host serve a request on a caller's thread.
func (h *host) ask(r request) error {
	arguments, err := r.arguments.forHost()
	if err != nil {
		return err
	}
	return h.relay.do(func(c *call) error {
		r.call = c
		result := h.send(&r, string(arguments))
		said, malformed := r.decodeReply()
		h.passOn(said.Warnings, c)
		cause := string(said.Error)
		switch {
		case result == C.DEMSHEP_CANCELLED:
			c.cancel()
			return context.Canceled
		case result != C.DEMSHEP_OK && said.Unsupported:
			return fmt.Errorf("%w: %s", errors.ErrUnsupported, cmp.Or(cause, r.operation))
		case result != C.DEMSHEP_OK:
			return errors.New(cmp.Or(cause, fmt.Sprintf("the host returned %d for %q", result, r.operation)))
		case malformed != nil:
			return fmt.Errorf("%w to %q (%v); see demshep.h", errMalformed, r.operation, malformed)
		}
		return nil
	})
}

// decodeReply fills the request's reply, if it has one, and returns the keys that are common to all replies.
func (r *request) decodeReply() (said outcome, err error) {
	if len(r.text) == 0 {
		return said, nil
	}
	err = json.Unmarshal(r.text, &said)
	if err == nil && r.reply != nil {
		err = json.Unmarshal(r.text, r.reply)
	}
	return said, err
}

// passOn tells each of GDAL's warnings once.
func (h *host) passOn(warnings []string, c *call) {
	for _, warning := range warnings {
		if h.warned[warning] {
			continue
		}
		h.warned[warning] = true
		if h.warn != nil {
			h.warn("GDAL: " + warning)
		} else {
			c.message(asWarning, "GDAL: "+warning)
		}
	}
}

// send calls the host, which gives its reply through demshep_request_reply before it returns.
func (h *host) send(r *request, arguments string) C.int {
	var texts arena
	var pinner runtime.Pinner
	defer texts.free()
	defer pinner.Unpin()
	sent := &C.demshep_request{
		operation:   texts.text(r.operation),
		arguments:   texts.text(arguments),
		buffer:      unsafe.Pointer(unsafe.SliceData(r.buffer)),
		buffer_size: C.size_t(len(r.buffer)),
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
			return core.Errorf(core.CodeUsage,
				"this request is not being served; use it only inside the host's callback")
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
