package main

// #include "bridge.h"
import "C"

import (
	"cmp"
	"context"
	"errors"
	"unsafe"

	"github.com/demshep/demshep/core"
)

// described is what surfaces and plans have in common: a raster to tell of, and perhaps files to close.
type described struct {
	relays
	raster  C.demshep_raster
	strings arena
	release func() error // may be nil
}

func (d *described) describe(info core.Info) { d.raster = d.strings.raster(info) }

// opening runs open, which must set release if it succeeds. Its context ends if this call is cancelled, but otherwise
// lasts, since core goes on using it while the files are read.
func (d *described) opening(listener *C.demshep_monitor, open func(context.Context) error) error {
	return d.run(listener, func(c *call) error {
		lasting, cancel := context.WithCancel(context.Background())
		detach := context.AfterFunc(c.ctx, cancel)
		err := open(lasting)
		if detached := detach(); !detached && err == nil {
			d.strings.free()
			return errors.Join(context.Canceled, d.release())
		}
		return err
	})
}

func (d *described) Close() error {
	d.strings.free()
	if d.release == nil {
		return nil
	}
	return d.run(nil, func(*call) error { return d.release() })
}

type surface struct {
	described
	core *core.Surface
}

var surfaces = newRegistry[*surface]("surface")

//export goSurfaceNew
func goSurfaceNew(
	sourceHandle C.bridge_handle, x, y *C.double, optionsHandle C.bridge_handle, out *C.bridge_handle,
) C.demshep_status {
	return surfaces.create(out, func() (*surface, error) {
		from, sourceErr := sources.get(sourceHandle)
		o, optionsErr := optionsOf(optionsHandle)
		if err := cmp.Or(sourceErr, optionsErr); err != nil {
			return nil, err
		}
		var xs, ys []float64
		var xErr, yErr error
		info := from.cells.Info()
		if x != nil {
			xs, xErr = doublesOf("x", x, info.Width)
		}
		if y != nil {
			ys, yErr = doublesOf("y", y, info.Height)
		}
		s := &surface{described: described{relays: relays{source: from.relay}}}
		err := cmp.Or(xErr, yErr)
		if err == nil {
			s.core, err = core.NewSurface(from.cells, xs, ys, o)
		}
		if err == nil {
			s.describe(info)
		}
		return s, err
	})
}

//export goSurfaceOpen
func goSurfaceOpen(
	from *C.demshep_host, name *C.char, optionsHandle C.bridge_handle, listener *C.demshep_monitor,
	out *C.bridge_handle,
) C.demshep_status {
	return surfaces.create(out, func() (*surface, error) {
		h, path, o, err := fileArguments(from, name, optionsHandle)
		if err != nil {
			return nil, err
		}
		s := &surface{described: described{relays: h.relays()}}
		return s, s.opening(listener, func(ctx context.Context) error {
			file, err := core.OpenSourceContext(ctx, h, path, o, core.Monitor{})
			if err != nil {
				return err
			}
			s.core, err = core.NewSurface(file, nil, nil, o)
			if err != nil {
				return errors.Join(err, file.Close())
			}
			s.release = file.Close
			s.describe(file.Info())
			return nil
		})
	})
}

//export goSurfaceFree
func goSurfaceFree(handle C.bridge_handle) C.demshep_status { return surfaces.free(handle) }

//export goSurfaceRaster
func goSurfaceRaster(handle C.bridge_handle, out *C.demshep_raster) C.demshep_status {
	return surfaces.call(handle, func(s *surface) error { return give("raster", out, s.raster) })
}

//export goSurfaceParameters
func goSurfaceParameters(handle C.bridge_handle, degree *C.int, power *C.double) C.demshep_status {
	return surfaces.call(handle, func(s *surface) error {
		x, y := s.core.Degree()
		return cmp.Or(
			give("degree", (*[2]C.int)(unsafe.Pointer(degree)), [2]C.int{C.int(x), C.int(y)}),
			give("power", power, C.double(s.core.Power())))
	})
}

//export goSurfaceSample
func goSurfaceSample(
	handle C.bridge_handle, count C.size_t, x, y *C.demshep_vector, productCount C.size_t, names **C.char,
	results *C.demshep_vector, listener *C.demshep_monitor,
) C.demshep_status {
	return surfaces.call(handle, func(s *surface) error {
		q, err := queryOf(count, x, y, productCount, names, results)
		if err != nil {
			return err
		}
		return s.inMemory(listener, func(ctx context.Context, m core.Monitor) error {
			return q.answer(ctx, s.core, m)
		})
	})
}

//export goSurfaceSampleGrid
func goSurfaceSampleGrid(
	handle C.bridge_handle, x, y *C.double, product *C.char, out *C.demshep_array, listener *C.demshep_monitor,
) C.demshep_status {
	return surfaces.call(handle, func(s *surface) error {
		dst, err := arrayOf("out", out)
		xs, xErr := doublesOf("x", x, dst.Width)
		ys, yErr := doublesOf("y", y, dst.Height)
		if err := cmp.Or(err, xErr, yErr); err != nil {
			return err
		}
		return s.inMemory(listener, func(ctx context.Context, m core.Monitor) error {
			return s.core.SampleGrid(ctx, xs, ys, productOf(product), dst, m)
		})
	})
}
