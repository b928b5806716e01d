package main

import (
	"fmt"
	"math"

	avo "github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

type (
	vector      = reg.VecVirtual
	instruction = func(...operand.Op)
)

// A level is a vector width.
type level struct {
	name         string
	bytes        int
	vector, half func() vector
}

var levels = []level{{"AVX2", 32, avo.YMM, avo.XMM}, {"AVX512", 64, avo.ZMM, avo.YMM}}

// A precision is the instructions for one type of float.
type precision struct {
	name, goType                                string
	size                                        uint8
	broadcast, plus, subtract, multiply, divide instruction
	fuse, fuseNegated                           instruction // c += a·b and c −= a·b
}

var (
	single = precision{"F32", "float32", 4, avo.VBROADCASTSS, avo.VADDPS, avo.VSUBPS, avo.VMULPS, avo.VDIVPS, avo.VFMADD231PS, avo.VFNMADD231PS}
	double = precision{"F64", "float64", 8, avo.VBROADCASTSD, avo.VADDPD, avo.VSUBPD, avo.VMULPD, avo.VDIVPD, avo.VFMADD231PD, avo.VFNMADD231PD}
)

// op emits result = a ∘ b, where b may be in memory.
func (l level) op(emit instruction, a vector, b operand.Op) vector {
	result := l.vector()
	emit(b, a, result)
	return result
}

func (l level) load(m operand.Mem) vector {
	v := l.vector()
	avo.VMOVUPS(m, v)
	return v
}

// arithmetic writes formulas on vectors of one width and precision.
type arithmetic struct {
	level
	precision
}

func (a arithmetic) lanes() int                        { return a.bytes / int(a.size) }
func (a arithmetic) add(x vector, y operand.Op) vector { return a.op(a.plus, x, y) }
func (a arithmetic) sub(x vector, y operand.Op) vector { return a.op(a.subtract, x, y) }
func (a arithmetic) mul(x vector, y operand.Op) vector { return a.op(a.multiply, x, y) }
func (a arithmetic) div(x vector, y operand.Op) vector { return a.op(a.divide, x, y) }

func (p precision) constant(v float64) operand.Mem {
	if p.size == 4 {
		return words(math.Float32bits(float32(v)))
	}
	return words(uint32(math.Float64bits(v)), uint32(math.Float64bits(v)>>32))
}

var tables = map[string]operand.Mem{}

// words returns 64 read-only bytes that repeat a pattern. Each is stored once.
func words(pattern ...uint32) operand.Mem {
	key := fmt.Sprint(pattern)
	if _, known := tables[key]; !known {
		tables[key] = avo.GLOBL(fmt.Sprintf("table%d", len(tables)), avo.RODATA|avo.NOPTR)
		for i := 0; i < 16; i += 2 {
			avo.DATA(4*i, operand.U64(uint64(pattern[i%len(pattern)])|uint64(pattern[(i+1)%len(pattern)])<<32))
		}
	}
	return tables[key]
}
