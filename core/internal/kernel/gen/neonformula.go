package main

import (
	"math"
	"slices"
)

// These are the general registers of a formula. Row k has the register firstRow + k.
const formulaCount, formulaSpare, firstRow = 0, 1, 2

// formula keeps constants in registers throughout, and frees any other after its last use.
func (a *neon) formula(f *formula) {
	a.begin(f.name, formulaSignature)
	a.wide = f.precision.size == double.size
	lanes := 16 / int(f.precision.size)
	a.arguments(formulaCount, "n")
	for _, k := range f.rows() {
		a.line("MOVD rows_%d+%d(FP), R%d", k, a.offsets["rows"]+wordBytes*k, firstRow+k)
	}

	registers := make([]int, len(f.steps))
	var taken [32]bool
	take := func(k int) int {
		registers[k] = slices.Index(taken[:], false)
		taken[registers[k]] = true
		return registers[k]
	}
	fixed := func(k int) bool { return f.steps[k].operation == "constant" || f.steps[k].operation == "literal" }
	lastUse := make([]int, len(f.steps))
	for k, s := range f.steps {
		if fixed(k) {
			a.fixedStep(s, take(k))
		}
		for _, used := range s.operands {
			lastUse[used] = k
		}
	}

	a.label("loop")
	for k, s := range f.steps {
		if fixed(k) {
			continue
		}
		var operands []int
		for _, used := range s.operands {
			operands = append(operands, registers[used])
		}
		a.step(f, s, take(k), operands)
		taken[registers[k]] = lastUse[k] > k
		for _, used := range s.operands {
			taken[registers[used]] = fixed(used) || lastUse[used] != k
		}
	}
	for _, k := range f.rows() {
		a.line("ADD $%d, R%d", lanes*int(f.rowSizes[k]), firstRow+k)
	}
	a.loop(formulaCount, lanes, "loop")
	a.line("RET")
}

// fixedStep puts a constant or a literal in each lane of v.
func (a *neon) fixedStep(s step, v int) {
	switch {
	case s.operation == "constant":
		a.line("FMOVS constants_%d+%d(FP), F%d", s.index, a.offsets["constants"]+4*s.index, v)
		a.line("VDUP V%d.S[0], V%[1]d.S4", v)
		if a.wide {
			a.unary("widen", v, v)
		}
	case a.wide:
		a.line("MOVD $%d, R%d", int64(math.Float64bits(s.literal)), formulaSpare)
		a.line("VDUP R%d, V%d.D2", formulaSpare, v)
	default:
		a.line("MOVW $%d, R%d", math.Float32bits(float32(s.literal)), formulaSpare)
		a.line("VDUP R%d, V%d.S4", formulaSpare, v)
	}
}

// step writes any other step. Its value goes to a register that is none of its operands.
func (a *neon) step(f *formula, s step, result int, operands []int) {
	row := firstRow + s.index
	offset := s.ahead * int(f.rowSizes[s.index])
	switch {
	case s.operation == "row" && f.converts(s):
		a.line("FMOVD %d(R%d), F%d", offset, row, result)
		a.unary("widen", result, result)
	case s.operation == "row":
		a.load(result, row, offset)
	case s.operation == "store" && f.converts(s):
		a.unary("narrow", result, operands[0])
		a.line("FMOVD F%d, (R%d)", result, row)
	case s.operation == "store":
		a.store(operands[0], row, 0)
	case s.operation == "choose":
		a.line("VMOV V%d.B16, V%d.B16", operands[0], result)
		a.line("VBSL V%d.B16, V%d.B16, V%d.B16", operands[2], operands[1], result)
	case len(operands) == 1:
		a.unary(s.operation, result, operands[0])
	default:
		a.op(s.operation, result, operands[0], operands[1])
	}
}
