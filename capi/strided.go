package main

// #include "bridge.h"
import "C"

import (
	"cmp"
	"unsafe"

	"github.com/demshep/demshep/core"
)

// A strided is a row of the caller's floats or doubles.
type strided struct {
	data    unsafe.Pointer
	stride  int       // in bytes
	single  bool      // the elements are floats
	scratch []float64 // stands in for elements that are not packed doubles
}

func stridedOf(parameter string, from *C.demshep_vector, count C.size_t) (*strided, error) {
	if from == nil {
		return nil, isNull(parameter)
	}
	kind := core.Type(from._type)
	if kind != core.Float32 && kind != core.Float64 {
		return nil, core.Errorf(core.CodeUsage,
			"%s has the type %d; give DEMSHEP_FLOAT32 or DEMSHEP_FLOAT64", parameter, kind)
	}
	v := &strided{data: from.data, stride: cmp.Or(int(from.stride), kind.Size()), single: kind == core.Float32}
	if count == 0 {
		return v, nil
	}
	return v, checkMemory(parameter, v.data, kind.Size(), extent{count: float64(count), stride: v.stride})
}

func (v *strided) packedDoubles() bool { return !v.single && v.stride == core.Float64.Size() }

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

// load is part with the caller's values in it.
func (v *strided) load(from, count int) []float64 {
	values := v.part(from, count)
	if v.packedDoubles() {
		return values
	}
	for i := range values {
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
	if v.packedDoubles() {
		return
	}
	for i := range values {
		if v.single {
			*(*float32)(v.at(from + i)) = float32(values[i])
		} else {
			*(*float64)(v.at(from + i)) = values[i]
		}
	}
}
