package main

// #include "bridge.h"
import "C"

import (
	"cmp"
	"context"
	"unsafe"

	"github.com/demshep/demshep/core"
)

type plan struct {
	described
	core *core.Plan
}

var plans = newRegistry[*plan]("plan")

func (p *plan) adopt(planned *core.Plan, release func() error) {
	p.core = planned
	p.release = release
	p.describe(infoOfLayout(planned.Layout()))
}

// infoOfLayout describes a raster that is to be made as one that could be read.
func infoOfLayout(layout core.Layout) core.Info {
	return core.Info{
		Grid:     layout.Grid,
		Metadata: layout.Metadata,
		Band: core.Band{
			Type:        layout.Type,
			Nodata:      &layout.Nodata,
			Scale:       1,
			Unit:        layout.Unit,
			Description: layout.Description,
		},
	}
}

//export goPlanNew
func goPlanNew(
	sourceHandle, optionsHandle C.bridge_handle, from *C.demshep_host, listener *C.demshep_monitor,
	out *C.bridge_handle,
) C.demshep_status {
	return plans.create(out, func() (*plan, error) {
		cells, sourceErr := sources.get(sourceHandle)
		o, optionsErr := optionsOf(optionsHandle)
		if err := cmp.Or(sourceErr, optionsErr); err != nil {
			return nil, err
		}
		p := &plan{described: described{relays: relays{source: cells.relay}}}
		var projector core.Projector
		if from != nil {
			h, err := hostOf(from)
			if err != nil {
				return nil, err
			}
			projector = h
			p.host = h.relay
		}
		return p, p.run(listener, func(*call) error {
			planned, err := core.NewPlan(cells.cells, o, projector)
			if err == nil {
				p.adopt(planned, func() error { planned.Close(); return nil })
			}
			return err
		})
	})
}

//export goPlanOpen
func goPlanOpen(
	from *C.demshep_host, name *C.char, optionsHandle C.bridge_handle, listener *C.demshep_monitor,
	out *C.bridge_handle,
) C.demshep_status {
	return plans.create(out, func() (*plan, error) {
		h, path, o, err := fileArguments(from, name, optionsHandle)
		if err != nil {
			return nil, err
		}
		p := &plan{described: described{relays: h.relays()}}
		return p, p.opening(listener, func(ctx context.Context) error {
			planned, err := core.OpenPlanContext(ctx, h, path, o, core.Monitor{})
			if err == nil {
				p.adopt(planned.Plan, planned.Close)
			}
			return err
		})
	})
}

//export goPlanFree
func goPlanFree(handle C.bridge_handle) C.demshep_status { return plans.free(handle) }

//export goPlanLayout
func goPlanLayout(handle C.bridge_handle, out *C.demshep_raster) C.demshep_status {
	return plans.call(handle, func(p *plan) error { return give("layout", out, p.raster) })
}

//export goPlanSteps
func goPlanSteps(handle C.bridge_handle, out *C.double) C.demshep_status {
	return plans.call(handle, func(p *plan) error {
		across, down := p.core.Steps()
		return give("steps", (*[2]C.double)(unsafe.Pointer(out)), [2]C.double{C.double(across), C.double(down)})
	})
}

//export goPlanStride
func goPlanStride(handle C.bridge_handle, out *C.int) C.demshep_status {
	return plans.call(handle, func(p *plan) error { return give("stride", out, C.int(p.core.Stride())) })
}

//export goPlanNeeds
func goPlanNeeds(
	handle C.bridge_handle, window, out *C.demshep_window, capacity C.size_t, count *C.size_t,
) C.demshep_status {
	return plans.call(handle, func(p *plan) error {
		w, err := windowOf("window", window)
		if err != nil {
			return err
		}
		return p.run(nil, func(*call) error {
			needed, err := p.core.Needs(w)
			if err != nil {
				return err
			}
			return giveList(needed, out, capacity, count, cWindow)
		})
	})
}

//export goPlanFill
func goPlanFill(handle C.bridge_handle, out *C.demshep_array, listener *C.demshep_monitor) C.demshep_status {
	return plans.call(handle, func(p *plan) error {
		dst, err := arrayOf("out", out)
		if err != nil {
			return err
		}
		return p.inMemory(listener, func(ctx context.Context, m core.Monitor) error {
			return p.core.Fill(ctx, dst, m)
		})
	})
}

type callbackSink struct {
	write cellsCallback
	call  *call
}

func (s callbackSink) Write(tile core.Block) error {
	return s.call.onCaller(func() error { return s.write.move(tile) })
}

//export goPlanRun
func goPlanRun(
	handle C.bridge_handle, write C.demshep_cells_callback, user C.uintptr_t, listener *C.demshep_monitor,
) C.demshep_status {
	return plans.call(handle, func(p *plan) error {
		if write == nil {
			return isNull("write")
		}
		return p.run(listener, func(c *call) error {
			sink := callbackSink{write: cellsCallback{name: "write", function: write, user: user}, call: c}
			return p.core.Run(c.ctx, sink, c.monitor())
		})
	})
}
