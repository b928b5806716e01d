package main

// #include "bridge.h"
import "C"

import (
	"cmp"
	"math"
	"unsafe"

	"github.com/demshep/demshep/core"
)

const (
	// addressSpace is the most bytes that a process can address on the supported platforms.
	addressSpace = 1 << 47
	// probedSpan is the size from which it is worth a system call to see that a buffer's ends exist.
	probedSpan = 1 << 24
)

// An extent is a number of cells and the bytes from each to the next.
type extent struct {
	count  float64 // so that no product overflows
	stride int
}

// checkMemory refuses a buffer that cannot be what the caller says it is.
func checkMemory(parameter string, data unsafe.Pointer, size int, extents ...extent) error {
	if data == nil {
		return isNull("the data of " + parameter)
	}
	misaligned := uintptr(data)%uintptr(size) != 0
	var below, above float64 // how far the buffer reaches from data, in bytes
	for _, e := range extents {
		reach := (e.count - 1) * float64(e.stride)
		below -= min(reach, 0)
		above += max(reach, 0)
		misaligned = misaligned || e.stride%size != 0
	}
	span := below + above
	if span >= addressSpace || span >= probedSpan && !endsAreMapped(data, below, above) {
		return core.Errorf(core.CodeLimit,
			"%s would span %.4g GB, which reaches past this process's memory; check its size and strides",
			parameter, span/1e9)
	}
	if misaligned {
		return core.Errorf(core.CodeUsage,
			"the data or a stride of %s is not a multiple of %d bytes; align it, and give strides in bytes",
			parameter, size)
	}
	return nil
}

func endsAreMapped(data unsafe.Pointer, below, above float64) bool {
	lowest := uintptr(data) - uintptr(below)
	highest := uintptr(data) + uintptr(above)
	return C.bridge_mapped(C.uintptr_t(lowest)) != 0 && C.bridge_mapped(C.uintptr_t(highest)) != 0
}

// sliceOf views count of the caller's values.
func sliceOf[T any](parameter string, first *T, count uint64) ([]T, error) {
	if count == 0 {
		return nil, nil
	}
	values := extent{count: float64(count), stride: int(unsafe.Sizeof(*first))}
	if err := checkMemory(parameter, unsafe.Pointer(first), int(unsafe.Alignof(*first)), values); err != nil {
		return nil, err
	}
	return unsafe.Slice(first, count), nil
}

func doublesOf(parameter string, first *C.double, count int) ([]float64, error) {
	return sliceOf(parameter, (*float64)(unsafe.Pointer(first)), uint64(max(count, 0)))
}

func typeOf(parameter string, number C.demshep_type) (core.Type, error) {
	if core.Type(number).Size() == 0 {
		return 0, core.Errorf(core.CodeUsage,
			"%s has the type %d, which is none of demshep_type; give one such as DEMSHEP_FLOAT32", parameter, number)
	}
	return core.Type(number), nil
}

func windowOf(parameter string, w *C.demshep_window) (core.Window, error) {
	switch {
	case w == nil:
		return core.Window{}, isNull(parameter)
	case w.x < 0 || w.y < 0 || w.width < 1 || w.height < 1:
		return core.Window{}, core.Errorf(core.CodeUsage,
			"%s has %d x %d cells from column %d, row %d; "+
				"it needs at least one cell, and a corner that is not negative",
			parameter, w.width, w.height, w.x, w.y)
	case w.width > core.MaxSide-w.x || w.height > core.MaxSide-w.y:
		return core.Window{}, core.Errorf(core.CodeLimit,
			"%s has %d x %d cells from column %d, row %d, and a side may have at most %d; split it",
			parameter, w.width, w.height, w.x, w.y, core.MaxSide)
	}
	return core.Window{X: int(w.x), Y: int(w.y), Width: int(w.width), Height: int(w.height)}, nil
}

func cWindow(w core.Window) C.demshep_window {
	return C.demshep_window{
		x:      C.int64_t(w.X),
		y:      C.int64_t(w.Y),
		width:  C.int64_t(w.Width),
		height: C.int64_t(w.Height),
	}
}

func arrayOf(parameter string, from *C.demshep_array) (a core.Array, err error) {
	if from == nil {
		return a, isNull(parameter)
	}
	a.Window, err = windowOf(parameter, &from.window)
	if err != nil {
		return a, err
	}
	a.Type, err = typeOf(parameter, from._type)
	if err != nil {
		return a, err
	}
	a.Data = from.data
	a.ColumnStride = cmp.Or(int(from.column_stride), a.Type.Size())
	packedRow := int(min(math.Abs(float64(a.ColumnStride))*float64(a.Width), addressSpace))
	a.RowStride = cmp.Or(int(from.row_stride), packedRow)
	across := extent{count: float64(a.Width), stride: a.ColumnStride}
	down := extent{count: float64(a.Height), stride: a.RowStride}
	return a, checkMemory(parameter, a.Data, a.Type.Size(), across, down)
}
