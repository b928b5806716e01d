package main

// #include "bridge.h"
import "C"

import (
	"context"
	"runtime"

	"github.com/demshep/demshep/core"
)

type source struct {
	cells core.Source
	relay *relay // nil if the cells are in memory
}

var sources = newRegistry[source]("source")

//export goSourceFromArrays
func goSourceFromArrays(raster *C.demshep_raster, values, voids *C.demshep_array, count C.size_t, out *C.bridge_handle) C.demshep_status {
	return sources.create(out, func() (s source, err error) {
		heights, err := arraysOf("values", values, count)
		var masks []core.Array
		if err == nil && voids != nil {
			masks, err = arraysOf("voids", voids, count)
		}
		var info core.Info
		switch {
		case err != nil:
		case raster != nil && count == 0:
			info = infoOf(raster)
			_, err = typeOf("raster", raster._type)
		case raster != nil:
			info = infoOf(raster)
		case count == 1:
			info.Width, info.Height = heights[0].X+heights[0].Width, heights[0].Y+heights[0].Height
		default:
			err = isNull("raster, which only a single array can do without,")
		}
		if err == nil {
			s.cells, err = core.NewArraySource(info, heights, masks)
		}
		return s, err
	})
}

func arraysOf(parameter string, first *C.demshep_array, count C.size_t) (arrays []core.Array, err error) {
	given, err := sliceOf(parameter, first, uint64(count))
	for i := 0; i < len(given) && err == nil; i++ {
		var a core.Array
		a, err = arrayOf(parameter, &given[i])
		arrays = append(arrays, a)
	}
	return arrays, err
}

//export goSourceFromCallback
func goSourceFromCallback(raster *C.demshep_raster, read C.demshep_cells_callback, user C.uintptr_t, out *C.bridge_handle) C.demshep_status {
	return sources.create(out, func() (source, error) {
		if raster == nil {
			return source{}, isNull("raster")
		}
		if read == nil {
			return source{}, isNull("read")
		}
		_, err := typeOf("raster", raster._type)
		s := callbackSource{infoOf(raster), cellsCallback{"read", read, user}, newRelay()}
		return source{s, s.relay}, err
	})
}

//export goSourceFree
func goSourceFree(handle C.bridge_handle) C.demshep_status { return sources.free(handle) }

type cellsCallback struct {
	name     string
	function C.demshep_cells_callback
	user     C.uintptr_t
}

func (c cellsCallback) move(b core.Block) error {
	a := b.Array()
	var pinner runtime.Pinner
	defer pinner.Unpin()
	pinner.Pin(a.Data)
	cells := C.demshep_array{
		data: a.Data, _type: C.demshep_type(a.Type), window: cWindow(a.Window),
		column_stride: C.ptrdiff_t(a.ColumnStride), row_stride: C.ptrdiff_t(a.RowStride),
	}
	switch result := C.bridge_cells(c.function, c.user, &cells); result {
	case C.DEMSHEP_OK:
		return nil
	case C.DEMSHEP_CANCELLED:
		return context.Canceled
	default:
		return core.Errorf(core.CodeIO, "the %s callback returned %d for the %d x %d cells at column %d, row %d", c.name, result, b.Width, b.Height, b.X, b.Y)
	}
}

type callbackSource struct {
	info  core.Info
	read  cellsCallback
	relay *relay
}

func (s callbackSource) Info() core.Info { return s.info }

func (s callbackSource) Read(dst core.Block) error {
	return s.relay.do(func(*call) error { return s.read.move(dst) })
}

func (s callbackSource) ReadMask(core.Block) error {
	return core.Errorf(core.CodeInternal, "a mask was asked of a source that has none; please report it")
}
