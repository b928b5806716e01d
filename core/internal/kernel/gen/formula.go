package main

import (
	"maps"
	"math"
	"slices"

	avo "github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// A formula is steps on single elements of rows, written once for both architectures.
// Its rows and constants go by their places in the lists that kernel's apply is given.
type formula struct {
	name      string
	precision precision // of its arithmetic
	steps     []step
	rowSizes  map[int]uint8 // has the bytes of an element, for each row
}

// A step is an operation on the values of earlier steps. A value is the number of the step that gives it.
type step struct {
	operation string
	operands  []int
	index     int     // of a row or a constant
	ahead     int     // how many elements further on a row is read
	literal   float64 // the value of a literal
}

// The arguments of a formula are the rows' addresses, the constants, and a count of elements.
const (
	mostRows         = 14
	mostConstants    = 8
	formulaSignature = "func(rows [14]*byte, constants [8]float32, n int)"
)

func newFormula(name string, p precision) *formula {
	return &formula{name: name, precision: p, rowSizes: map[int]uint8{}}
}

func (f *formula) take(s step) int {
	f.steps = append(f.steps, s)
	return len(f.steps) - 1
}

func (f *formula) do(operation string, operands ...int) int {
	return f.take(step{operation: operation, operands: operands})
}

// narrow declares rows of float32 in a formula that may work in float64.
func (f *formula) narrow(rows ...int) {
	for _, row := range rows {
		f.rowSizes[row] = single.size
	}
}

// access adds a step that reads or writes a row.
func (f *formula) access(s step) int {
	if f.rowSizes[s.index] == 0 {
		f.rowSizes[s.index] = f.precision.size
	}
	return f.take(s)
}

// converts tells whether a step reads or writes a row that is narrower than the arithmetic.
func (f *formula) converts(s step) bool { return f.rowSizes[s.index] < f.precision.size }

func (f *formula) rows() []int { return slices.Sorted(maps.Keys(f.rowSizes)) }

func (f *formula) row(k int) int { return f.rowAhead(k, 0) }

func (f *formula) rowAhead(k, ahead int) int {
	return f.access(step{operation: "row", index: k, ahead: ahead})
}

func (f *formula) store(k, value int) {
	f.access(step{operation: "store", operands: []int{value}, index: k})
}

func (f *formula) constant(k int) int    { return f.take(step{operation: "constant", index: k}) }
func (f *formula) literal(v float64) int { return f.take(step{operation: "literal", literal: v}) }
func (f *formula) add(a, b int) int      { return f.do("add", a, b) }
func (f *formula) sub(a, b int) int      { return f.do("sub", a, b) }
func (f *formula) mul(a, b int) int      { return f.do("mul", a, b) }
func (f *formula) div(a, b int) int      { return f.do("div", a, b) }
func (f *formula) min(a, b int) int      { return f.do("min", a, b) }
func (f *formula) abs(a int) int         { return f.do("abs", a) }

// max returns b if that is NaN.
func (f *formula) max(a, b int) int { return f.do("max", a, b) }

// greater returns a condition for choose. It does not hold for NaN.
func (f *formula) greater(a, b int) int { return f.do("greater", a, b) }

func (f *formula) choose(condition, then, otherwise int) int {
	return f.do("choose", condition, then, otherwise)
}

// A formulaWriter writes a formula's steps for AVX2.
type formulaWriter struct {
	arithmetic
	formula *formula
	element reg.Register // counts the elements that are done
	values  []vector
}

func (f *formula) emitAVX2() {
	w := formulaWriter{arithmetic: arithmetic{level: avx2, precision: f.precision}, formula: f}
	begin(f.name+"AVX2", formulaSignature)
	w.eachVector(func(i reg.Register) {
		w.element = i
		for _, s := range f.steps {
			w.values = append(w.values, w.emit(s))
		}
	})
	end()
}

// at addresses the elements that a step reads or writes.
func (w *formulaWriter) at(s step) operand.Mem {
	size := w.formula.rowSizes[s.index]
	row := avo.Load(avo.Param("rows").Index(s.index), avo.GP64())
	return operand.Mem{Base: row, Index: w.element, Scale: size, Disp: s.ahead * int(size)}
}

// pick returns whichever of two instructions is for the formula's precision.
func (w *formulaWriter) pick(narrow, wide instruction) instruction {
	if w.size == double.size {
		return wide
	}
	return narrow
}

// emit writes a step, and returns the register of its value.
func (w *formulaWriter) emit(s step) vector {
	const greaterThan = 14 // It is a predicate of VCMPPS that is false for NaN.
	var v []vector
	for _, k := range s.operands {
		v = append(v, w.values[k])
	}
	result := w.vector()
	switch s.operation {
	case "row":
		if !w.formula.converts(s) {
			return w.load(w.at(s))
		}
		avo.VCVTPS2PD(w.at(s), result)
	case "store":
		if w.formula.converts(s) {
			avo.VCVTPD2PSY(v[0], result.AsX())
			avo.VMOVUPS(result.AsX(), w.at(s))
		} else {
			avo.VMOVUPS(v[0], w.at(s))
		}
	case "constant":
		avo.VBROADCASTSS(resolve(avo.Param("constants").Index(s.index)), result)
		if w.size == double.size {
			avo.VCVTPS2PD(result.AsX(), result)
		}
	case "literal":
		return w.load(w.constant(s.literal))
	case "abs":
		return w.op(avo.VANDNPS, w.load(w.constant(math.Copysign(0, -1))), v[0])
	case "sqrt":
		w.pick(avo.VSQRTPS, avo.VSQRTPD)(v[0], result)
	case "floor": // Only formulas in float32 take it.
		avo.VROUNDPS(operand.U8(roundDown), v[0], result)
	case "greater":
		w.pick(avo.VCMPPS, avo.VCMPPD)(operand.U8(greaterThan), v[1], v[0], result)
	case "choose":
		avo.VBLENDVPS(v[0], v[1], v[2], result)
	default:
		return w.op(w.binary(s.operation), v[0], v[1])
	}
	return result
}

func (w *formulaWriter) binary(operation string) instruction {
	return map[string]instruction{
		"add": w.plus,
		"sub": w.subtract,
		"mul": w.multiply,
		"div": w.divide,
		"min": w.pick(avo.VMINPS, avo.VMINPD),
		"max": w.pick(avo.VMAXPS, avo.VMAXPD),
	}[operation]
}
