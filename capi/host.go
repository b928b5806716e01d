package main

// #include "bridge.h"
import "C"

import (
	"context"
	"errors"
	"slices"
	"sync/atomic"
	"unsafe"

	"github.com/demshep/demshep/core"
)

// A host is a [core.Host] that passes everything on to a demshep_host.
type host struct {
	serve  C.bridge_serve_callback
	user   C.uintptr_t
	relay  *relay
	warned map[string]bool      // used only in errands, which run one at a time
	warn   func(message string) // takes GDAL's warnings in the monitor's place, if it is set
}

// lastID numbers datasets, outputs and transforms across all hosts, since one demshep_host may serve many plans.
var lastID atomic.Int64

func hostOf(from *C.demshep_host) (*host, error) {
	if from == nil || from.serve == nil {
		return nil, isNull("the host, or its serve,")
	}
	return &host{from.serve, *(*C.uintptr_t)(unsafe.Pointer(&from.user)), newRelay(), map[string]bool{}, nil}, nil
}

func (h *host) relays() relays { return relays{host: h.relay} }

// A remote is something that the host holds for us.
type remote struct {
	host *host
	id   int64
}

func (h *host) create(operation string, arguments fields, reply any) (remote, error) {
	r := remote{h, lastID.Add(1)}
	arguments["id"] = r.id
	err := h.ask(request{operation: operation, arguments: arguments, reply: reply})
	if errors.Is(err, errMalformed) {
		_ = r.Close() // the host takes it to be open
	}
	return r, err
}

func (r remote) Close() error {
	return r.host.ask(request{operation: "close", arguments: fields{"id": r.id}})
}

func (r remote) move(operation string, band int, b core.Block) error {
	return r.host.ask(request{operation: operation, buffer: b.Data[:b.Width*b.Height*b.Type.Size()], arguments: fields{
		"id": r.id, "band": band, "x": b.X, "y": b.Y, "width": b.Width, "height": b.Height, "type": b.Type.String(),
	}})
}

type dataset struct {
	remote
	description core.Description
}

func (h *host) Open(name string) (core.Dataset, error) { return h.open("open", fields{"name": name}) }

func (h *host) OpenWith(name string, options []string) (core.Dataset, error) {
	return h.open("open_with", fields{"name": name, "options": options})
}

func (h *host) List(folder string) ([]string, error) { return h.names("list", folder) }

func (h *host) LayerNames(name string) ([]string, error) { return h.names("layers", name) }

func (h *host) names(operation, name string) ([]string, error) {
	var reply struct{ Names []string }
	err := h.ask(request{operation: operation, arguments: fields{"name": name}, reply: &reply})
	return reply.Names, err
}

func (h *host) Geometries(name, layer, where string) (string, [][]byte, error) {
	var reply struct {
		CRS        string
		Geometries [][]byte
	}
	err := h.ask(request{operation: "geometries", arguments: fields{"name": name, "layer": layer, "where": where}, reply: &reply})
	return reply.CRS, reply.Geometries, err
}

func (h *host) open(operation string, arguments fields) (core.Dataset, error) {
	var reply wireDataset
	r, err := h.create(operation, arguments, &reply)
	if errors.Is(err, errMalformed) {
		return nil, core.Errorf(core.CodeIO, "%v", err) // it counts as a file that could not be opened
	}
	if err != nil {
		return nil, err
	}
	return dataset{r, reply.description()}, nil
}

func (d dataset) Describe() core.Description              { return d.description }
func (d dataset) Read(band int, dst core.Block) error     { return d.move("read", band, dst) }
func (d dataset) ReadMask(band int, dst core.Block) error { return d.move("read_mask", band, dst) }

func (h *host) Drivers() ([]core.Driver, error) {
	var reply struct{ Drivers []core.Driver }
	err := h.ask(request{operation: "drivers", arguments: fields{}, reply: &reply})
	return reply.Drivers, err
}

type output struct{ remote }

func (h *host) CreateGeoTIFF(path string, layout core.Layout, options []string) (core.Output, error) {
	r, err := h.create("create", fields{"path": path, "layout": wireLayoutOf(layout), "options": neverNull(options)}, nil)
	if err != nil {
		return nil, err
	}
	return output{r}, nil
}

func (o output) Write(tile core.Block) error { return o.move("write", 1, tile) }

// Copy learns of cancellation from the call that serves it, whose context is the job's.
func (h *host) Copy(_ context.Context, src, dst, driver string, options []string, progress func(done float64)) error {
	return h.ask(request{operation: "copy", progress: progress, arguments: fields{
		"src": src, "dst": dst, "driver": driver, "options": neverNull(options),
	}})
}

// AdviseCache does nothing, because the host's GDAL is shared with other code.
func (h *host) AdviseCache(int64) {}

func (h *host) ParseCRS(definition string) (string, error) {
	var reply struct{ CRS string }
	err := h.ask(request{operation: "parse_crs", arguments: fields{"definition": definition}, reply: &reply})
	return reply.CRS, err
}

func (h *host) SameCRS(a, b string) (bool, error) {
	var reply struct{ Same bool }
	err := h.ask(request{operation: "same_crs", arguments: fields{"a": a, "b": b}, reply: &reply})
	return reply.Same, err
}

func (h *host) WarpGrid(src core.Grid, arguments []string) (core.Grid, error) {
	var reply wireGrid
	err := h.ask(request{operation: "warp_grid", arguments: fields{"grid": wireGridOf(src), "arguments": neverNull(arguments)}, reply: &reply})
	return reply.grid(), err
}

type transform struct{ remote remote }

func (h *host) NewTransform(from, to string) (core.Transform, error) {
	return h.transform("new_transform", fields{"from": from, "to": to})
}

func (h *host) NewOperation(from, to string, fromEpoch, toEpoch float64, back string) (core.Transform, error) {
	return h.transform("new_operation", fields{"from": from, "to": to, "from_epoch": fromEpoch, "to_epoch": toEpoch, "back": back})
}

func (h *host) transform(operation string, arguments fields) (core.Transform, error) {
	r, err := h.create(operation, arguments, nil)
	if err != nil {
		return nil, err
	}
	return transform{r}, nil
}

func (t transform) Apply(x, y []float64) error {
	if len(x) == 0 {
		return nil
	}
	both := slices.Concat(x, y)
	err := t.remote.host.ask(request{
		operation: "transform", arguments: fields{"id": t.remote.id, "count": len(x)},
		buffer: core.Float64Block(core.Window{}, both).Data,
	})
	copy(y, both[copy(x, both):])
	return err
}

func (t transform) Close() { _ = t.remote.Close() }
