package main

// #include "bridge.h"
import "C"

import (
	"errors"
	"sync/atomic"
	"unsafe"

	"github.com/demshep/demshep/core/points"
	"github.com/demshep/demshep/internal/vector"
	"github.com/demshep/demshep/internal/vertical"
)

// A host passes everything that core asks of a GDAL on to a demshep_host.
type host struct {
	serve  C.bridge_serve_callback
	user   C.uintptr_t
	relay  *relay
	warned map[string]bool      // used only in errands, which run one at a time
	warn   func(message string) // takes GDAL's warnings in the monitor's place, if it is set
}

// Core finds some of these abilities only at run time, so a slip in a method would not show otherwise.
var _ interface {
	points.Host
	vector.Host
	vertical.Host
} = (*host)(nil)

func hostOf(from *C.demshep_host) (*host, error) {
	if from == nil || from.serve == nil {
		return nil, isNull("the host, or its serve,")
	}
	return &host{
		serve:  from.serve,
		user:   *(*C.uintptr_t)(unsafe.Pointer(&from.user)),
		relay:  newRelay(),
		warned: map[string]bool{},
	}, nil
}

func (h *host) relays() relays { return relays{host: h.relay} }

// query makes a request without a buffer, and decodes its reply into reply unless that is nil.
func (h *host) query(operation string, arguments fields, reply any) error {
	return h.ask(request{operation: operation, arguments: arguments, reply: reply})
}

// exchange makes a request whose data travels in a buffer.
func (h *host) exchange(operation string, arguments fields, buffer []byte) error {
	return h.ask(request{operation: operation, arguments: arguments, buffer: buffer})
}

// names asks for the names of what a file or a folder holds.
func (h *host) names(operation, name string) ([]string, error) {
	var reply struct{ Names []wireText }
	err := h.query(operation, fields{"name": name}, &reply)
	return stringsOf(reply.Names), err
}

// A remote is something that the host holds for us: a file that is read or written, or a transform.
type remote struct {
	host *host
	id   int64
}

// lastID numbers the remotes of all hosts, since one demshep_host may serve many plans.
var lastID atomic.Int64

// create makes a request after which the host holds something under a new id.
func (h *host) create(operation string, arguments fields, reply any) (remote, error) {
	created := remote{host: h, id: lastID.Add(1)}
	arguments["id"] = created.id
	err := h.query(operation, arguments, reply)
	if errors.Is(err, errMalformed) {
		_ = created.Close() // The host takes it to be open.
	}
	return created, err
}

func (r remote) Close() error { return r.host.query("close", fields{"id": r.id}, nil) }
