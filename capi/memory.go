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
	misaligned, below, above := uintptr(data)%uintptr(size) != 0, 0.0, 0.0
	for _, e := range extents {
		reach := (e.count - 1) * float64(e.stride)
		misaligned, below, above = misaligned || e.stride%size != 0, below-min(reach, 0), above+max(reach, 0)
	}
	mapped := func(address uintptr) bool { return C.bridge_mapped(C.uintptr_t(address)) != 0 }
	switch span := below + above; {
	case span >= addressSpace, span >= probedSpan && !(mapped(uintptr(data)-uintptr(below)) && mapped(uintptr(data)+uintptr(above))):
		return core.Errorf(core.CodeLimit, "%s would span %.4g GB, which reaches past this process's memory; check its size and strides", parameter, span/1e9)
	case misaligned:
		return core.Errorf(core.CodeUsage, "the data or a stride of %s is not a multiple of %d bytes; align it, and give strides in bytes", parameter, size)
	}
	return nil
}

// sliceOf views count of the caller's values.
func sliceOf[T any](parameter string, first *T, count uint64) ([]T, error) {
	if count == 0 {
		return nil, nil
	}
	if err := checkMemory(parameter, unsafe.Pointer(first), int(unsafe.Alignof(*first)), extent{float64(count), int(unsafe.Sizeof(*first))}); err != nil {
		return nil, err
	}
	return unsafe.Slice(first, count), nil
}

func doublesOf(parameter string, first *C.double, count int) ([]float64, error) {
	return sliceOf(parameter, (*float64)(unsafe.Pointer(first)), uint64(max(count, 0)))
}

func typeOf(parameter string, number C.demshep_type) (core.Type, error) {
	if core.Type(number).Size() == 0 {
		return 0, core.Errorf(core.CodeUsage, "%s has the type %d, which is none of demshep_type; give one such as DEMSHEP_FLOAT32", parameter, number)
	}
	return core.Type(number), nil
}

func windowOf(parameter string, w *C.demshep_window) (core.Window, error) {
	switch {
	case w == nil:
		return core.Window{}, isNull(parameter)
	case w.x < 0 || w.y < 0 || w.width < 1 || w.height < 1:
		return core.Window{}, core.Errorf(core.CodeUsage, "%s has %d x %d cells from column %d, row %d; it needs at least one cell, and a corner that is not negative",
			parameter, w.width, w.height, w.x, w.y)
	case w.width > core.MaxSide-w.x || w.height > core.MaxSide-w.y:
		return core.Window{}, core.Errorf(core.CodeLimit, "%s has %d x %d cells from column %d, row %d, and a side may have at most %d; split it",
			parameter, w.width, w.height, w.x, w.y, core.MaxSide)
	}
	return core.Window{X: int(w.x), Y: int(w.y), Width: int(w.width), Height: int(w.height)}, nil
}

func cWindow(w core.Window) C.demshep_window {
	return C.demshep_window{x: C.int64_t(w.X), y: C.int64_t(w.Y), width: C.int64_t(w.Width), height: C.int64_t(w.Height)}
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
	a.Data, a.ColumnStride = from.data, cmp.Or(int(from.column_stride), a.Type.Size())
	packedRow := int(min(math.Abs(float64(a.ColumnStride))*float64(a.Width), addressSpace))
	a.RowStride = cmp.Or(int(from.row_stride), packedRow)
	return a, checkMemory(parameter, a.Data, a.Type.Size(), extent{float64(a.Width), a.ColumnStride}, extent{float64(a.Height), a.RowStride})
}

// A strided is a row of the caller's floats or doubles.
type strided struct {
	data    unsafe.Pointer
	stride  int
	single  bool
	scratch []float64
}

func stridedOf(parameter string, from *C.demshep_vector, count C.size_t) (*strided, error) {
	if from == nil {
		return nil, isNull(parameter)
	}
	kind := core.Type(from._type)
	if kind != core.Float32 && kind != core.Float64 {
		return nil, core.Errorf(core.CodeUsage, "%s has the type %d; give DEMSHEP_FLOAT32 or DEMSHEP_FLOAT64", parameter, kind)
	}
	v := &strided{data: from.data, stride: cmp.Or(int(from.stride), kind.Size()), single: kind == core.Float32}
	if count == 0 {
		return v, nil
	}
	return v, checkMemory(parameter, v.data, kind.Size(), extent{float64(count), v.stride})
}

func (v *strided) packedDoubles() bool { return !v.single && v.stride == 8 }

func (v *strided) at(i int) unsafe.Pointer { return unsafe.Add(v.data, i*v.stride) }

// part returns doubles that stand for count elements: the caller's own where they can be, or else a stand-in.
func (v *strided) part(from, count int) []float64 {
	if v.packedDoubles() {
		return unsafe.Slice((*float64)(v.at(from)), count)
	}
	if len(v.scratch) < count {
		v.scratch = make([]float64, count)
	}
	return v.scratch[:count]
}

func (v *strided) load(from, count int) []float64 {
	values := v.part(from, count)
	for i := 0; i < count && !v.packedDoubles(); i++ {
		if v.single {
			values[i] = float64(*(*float32)(v.at(from + i)))
		} else {
			values[i] = *(*float64)(v.at(from + i))
		}
	}
	return values
}

// store writes back what part returned.
func (v *strided) store(from int, values []float64) {
	for i := 0; i < len(values) && !v.packedDoubles(); i++ {
		if v.single {
			*(*float32)(v.at(from + i)) = float32(values[i])
		} else {
			*(*float64)(v.at(from + i)) = values[i]
		}
	}
}
