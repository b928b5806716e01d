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
func goSourceFromArrays(
	raster *C.demshep_raster, values, voids *C.demshep_array, count C.size_t, out *C.bridge_handle,
) C.demshep_status {
	return sources.create(out, func() (source, error) {
		heights, err := arraysOf("values", values, count)
		if err != nil {
			return source{}, err
		}
		var masks []core.Array
		if voids != nil {
			masks, err = arraysOf("voids", voids, count)
			if err != nil {
				return source{}, err
			}
		}
		info, err := describeArrays(raster, heights)
		if err != nil {
			return source{}, err
		}
		cells, err := core.NewArraySource(info, heights, masks)
		return source{cells: cells}, err
	})
}

// describeArrays returns what is known of the raster that some arrays are part of.
func describeArrays(raster *C.demshep_raster, heights []core.Array) (info core.Info, err error) {
	switch {
	case raster != nil && len(heights) == 0: // Only the raster can tell the type.
		_, err = typeOf("raster", raster._type)
		return infoOf(raster), err
	case raster != nil:
		return infoOf(raster), nil
	case len(heights) == 1:
		info.Width = heights[0].X + heights[0].Width
		info.Height = heights[0].Y + heights[0].Height
		return info, nil
	}
	return info, isNull("raster, which only a single array can do without,")
}

func arraysOf(parameter string, first *C.demshep_array, count C.size_t) ([]core.Array, error) {
	given, err := sliceOf(parameter, first, uint64(count))
	if err != nil {
		return nil, err
	}
	var arrays []core.Array
	for i := range given {
		array, err := arrayOf(parameter, &given[i])
		if err != nil {
			return nil, err
		}
		arrays = append(arrays, array)
	}
	return arrays, nil
}

//export goSourceFromCallback
func goSourceFromCallback(
	raster *C.demshep_raster, read C.demshep_cells_callback, user C.uintptr_t, out *C.bridge_handle,
) C.demshep_status {
	return sources.create(out, func() (source, error) {
		if raster == nil {
			return source{}, isNull("raster")
		}
		if read == nil {
			return source{}, isNull("read")
		}
		_, err := typeOf("raster", raster._type)
		s := callbackSource{
			info:  infoOf(raster),
			read:  cellsCallback{name: "read", function: read, user: user},
			relay: newRelay(),
		}
		return source{cells: s, relay: s.relay}, err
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
		data:          a.Data,
		_type:         C.demshep_type(a.Type),
		window:        cWindow(a.Window),
		column_stride: C.ptrdiff_t(a.ColumnStride),
		row_stride:    C.ptrdiff_t(a.RowStride),
	}
	switch result := C.bridge_cells(c.function, c.user, &cells); result {
	case C.DEMSHEP_OK:
		return nil
	case C.DEMSHEP_CANCELLED:
		return context.Canceled
	default:
		return core.Errorf(core.CodeIO, "the %s callback returned %d for the %d x %d cells at column %d, row %d",
			c.name, result, b.Width, b.Height, b.X, b.Y)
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
