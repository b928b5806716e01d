package main

import (
	"fmt"
	"math"
	"strings"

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

var (
	avx2   = level{name: "AVX2", bytes: 32, vector: avo.YMM, half: avo.XMM}
	avx512 = level{name: "AVX512", bytes: 64, vector: avo.ZMM, half: avo.YMM}
	levels = []level{avx2, avx512}
)

// roundDown is the mode of VROUNDPS and its kin that rounds towards −∞ and raises no exception.
const roundDown = 9

// A precision is the instructions for one type of float.
type precision struct {
	name, goType                                string
	size                                        uint8 // in bytes
	broadcast, plus, subtract, multiply, divide instruction
	fuse, fuseNegated                           instruction // c += a·b and c −= a·b
}

var single = precision{
	name:        "F32",
	goType:      "float32",
	size:        4,
	broadcast:   avo.VBROADCASTSS,
	plus:        avo.VADDPS,
	subtract:    avo.VSUBPS,
	multiply:    avo.VMULPS,
	divide:      avo.VDIVPS,
	fuse:        avo.VFMADD231PS,
	fuseNegated: avo.VFNMADD231PS,
}

var double = precision{
	name:        "F64",
	goType:      "float64",
	size:        8,
	broadcast:   avo.VBROADCASTSD,
	plus:        avo.VADDPD,
	subtract:    avo.VSUBPD,
	multiply:    avo.VMULPD,
	divide:      avo.VDIVPD,
	fuse:        avo.VFMADD231PD,
	fuseNegated: avo.VFNMADD231PD,
}

// signature puts the precision's type in place of each FLOAT in a template.
func (p precision) signature(template string) string {
	return strings.ReplaceAll(template, "FLOAT", p.goType)
}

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

// spread puts a float from memory in each lane.
func (a arithmetic) spread(at operand.Mem) vector {
	v := a.vector()
	a.broadcast(at, v)
	return v
}

// constant returns read-only memory with a value in each lane.
func (p precision) constant(v float64) operand.Mem {
	if p.size == 4 {
		return words(math.Float32bits(float32(v)))
	}
	return words(uint32(math.Float64bits(v)), uint32(math.Float64bits(v)>>32))
}

// tables holds what words has stored, by its pattern.
var tables = map[string]operand.Mem{}

// words returns 64 read-only bytes that repeat a pattern. Each is stored once.
func words(pattern ...uint32) operand.Mem {
	key := fmt.Sprint(pattern)
	if _, known := tables[key]; !known {
		tables[key] = avo.GLOBL(fmt.Sprintf("table%d", len(tables)), avo.RODATA|avo.NOPTR)
		for i := 0; i < 16; i += 2 {
			low := uint64(pattern[i%len(pattern)])
			high := uint64(pattern[(i+1)%len(pattern)])
			avo.DATA(4*i, operand.U64(low|high<<32))
		}
	}
	return tables[key]
}
