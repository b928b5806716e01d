package main

import (
	avo "github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
)

// A formula is steps on single elements, written once for both architectures. The last step is its result.
type formula struct {
	name  string
	steps []step
}

// A step is an operation on the results of steps a and b; or row a, constant a, or a literal.
type step struct {
	operation string
	a, b      int
	literal   float64
}

// The rows' addresses come first among the operands, and then the constants.
const (
	formulaSignature = "func(dst *float32, o *[8]*float32, n int)"
	constantsOffset  = 64
)

func (f *formula) do(operation string, a, b int) int {
	f.steps = append(f.steps, step{operation: operation, a: a, b: b})
	return len(f.steps) - 1
}

func (f *formula) literal(v float64) int {
	f.steps = append(f.steps, step{operation: "literal", literal: v})
	return len(f.steps) - 1
}

func (f *formula) row(k int) int      { return f.do("row", k, 0) }
func (f *formula) constant(k int) int { return f.do("constant", k, 0) }
func (f *formula) add(a, b int) int   { return f.do("add", a, b) }
func (f *formula) sub(a, b int) int   { return f.do("sub", a, b) }
func (f *formula) mul(a, b int) int   { return f.do("mul", a, b) }
func (f *formula) min(a, b int) int   { return f.do("min", a, b) }

// max gives b if that is NaN.
func (f *formula) max(a, b int) int { return f.do("max", a, b) }

// formulas are those of kernel/formulas.go.
func formulas() []*formula { return []*formula{limit(), shade(), round()} }

func limit() *formula {
	f := &formula{name: "limit"}
	z00, z10, z01, z11, u := f.row(1), f.row(2), f.row(3), f.row(4), f.row(5)
	between := func(a, b, share int) int { return f.add(a, f.mul(share, f.sub(b, a))) }
	b := between(between(z00, z10, u), between(z01, z11, u), f.constant(0))
	left, right := f.row(6), f.row(7)
	p, q, r, s := f.mul(left, f.sub(z00, b)), f.mul(right, f.sub(z10, b)), f.mul(left, f.sub(z01, b)), f.mul(right, f.sub(z11, b))
	bound := func(outer, inner func(a, b int) int) int {
		faded := f.add(b, outer(f.mul(f.constant(1), outer(p, q)), f.mul(f.constant(2), outer(r, s))))
		return inner(faded, outer(outer(z00, z10), outer(z01, z11)))
	}
	f.max(f.min(bound(f.max, f.min), f.row(0)), bound(f.min, f.max))
	return f
}

func shade() *formula {
	f := &formula{name: "shade"}
	byColumn, byRow := f.row(0), f.row(1)
	p := f.add(f.mul(f.constant(0), byColumn), f.mul(f.constant(1), byRow))
	q := f.add(f.mul(f.constant(2), byColumn), f.mul(f.constant(3), byRow))
	squared := f.add(f.add(f.literal(1), f.mul(p, p)), f.mul(q, q))
	lit := f.do("div", f.sub(f.sub(f.constant(6), f.mul(p, f.constant(4))), f.mul(q, f.constant(5))), f.do("sqrt", squared, squared))
	f.add(f.literal(1), f.mul(f.literal(254), f.max(f.literal(0), lit)))
	return f
}

func round() *formula {
	f := &formula{name: "round"}
	raised := f.add(f.row(0), f.literal(0.5))
	f.do("floor", raised, raised)
	return f
}

func (f *formula) emitAVX2() {
	a := arithmetic{levels[0], single}
	begin(f.name+"AVX2", formulaSignature)
	dst, o, n, i := argument("dst"), argument("o"), argument("n"), avo.GP64()
	binary := map[string]instruction{"add": a.plus, "sub": a.subtract, "mul": a.multiply, "div": a.divide, "min": avo.VMINPS, "max": avo.VMAXPS}
	avo.XORQ(i, i)
	avo.Label("loop")
	results := make([]vector, len(f.steps))
	for k, s := range f.steps {
		results[k] = a.vector()
		switch s.operation {
		case "row":
			row := avo.GP64()
			avo.MOVQ(operand.Mem{Base: o, Disp: 8 * s.a}, row)
			avo.VMOVUPS(operand.Mem{Base: row, Index: i, Scale: 4}, results[k])
		case "constant":
			a.broadcast(operand.Mem{Base: o, Disp: constantsOffset + 4*s.a}, results[k])
		case "literal":
			a.broadcast(a.constant(s.literal), results[k])
		case "sqrt":
			avo.VSQRTPS(results[s.a], results[k])
		case "floor":
			const down = 9
			avo.VROUNDPS(operand.U8(down), results[s.a], results[k])
		default:
			binary[s.operation](results[s.b], results[s.a], results[k])
		}
	}
	avo.VMOVUPS(results[len(results)-1], operand.Mem{Base: dst, Index: i, Scale: 4})
	avo.ADDQ(operand.U8(a.lanes()), i)
	avo.CMPQ(i, n)
	avo.JL(operand.LabelRef("loop"))
	end()
}
