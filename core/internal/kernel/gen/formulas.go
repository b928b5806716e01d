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

// do adds a step, and returns its number. An operation on one operand takes it twice.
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

// max returns b if that is NaN.
func (f *formula) max(a, b int) int { return f.do("max", a, b) }

// formulas returns those of kernel/formulas.go.
func formulas() []*formula { return []*formula{limit(), shade(), round()} }

func limit() *formula {
	f := &formula{name: "limit"}
	z00 := f.row(1)
	z10 := f.row(2)
	z01 := f.row(3)
	z11 := f.row(4)
	u := f.row(5)
	between := func(a, b, share int) int { return f.add(a, f.mul(share, f.sub(b, a))) }
	top := between(z00, z10, u)
	bottom := between(z01, z11, u)
	bilinear := between(top, bottom, f.constant(0))
	left := f.row(6)
	right := f.row(7)
	rise00 := f.mul(left, f.sub(z00, bilinear))
	rise10 := f.mul(right, f.sub(z10, bilinear))
	rise01 := f.mul(left, f.sub(z01, bilinear))
	rise11 := f.mul(right, f.sub(z11, bilinear))
	// bound gives the upper bound if outer is max and inner is min, and otherwise the lower one.
	bound := func(outer, inner func(a, b int) int) int {
		above := f.mul(f.constant(1), outer(rise00, rise10))
		below := f.mul(f.constant(2), outer(rise01, rise11))
		faded := f.add(bilinear, outer(above, below))
		return inner(faded, outer(outer(z00, z10), outer(z01, z11)))
	}
	capped := f.min(bound(f.max, f.min), f.row(0))
	f.max(capped, bound(f.min, f.max))
	return f
}

func shade() *formula {
	const columnEast, rowEast, columnNorth, rowNorth, lightEast, lightNorth, lightUp = 0, 1, 2, 3, 4, 5, 6
	f := &formula{name: "shade"}
	byColumn := f.row(0)
	byRow := f.row(1)
	east := f.add(f.mul(f.constant(columnEast), byColumn), f.mul(f.constant(rowEast), byRow))
	north := f.add(f.mul(f.constant(columnNorth), byColumn), f.mul(f.constant(rowNorth), byRow))
	squared := f.add(f.add(f.literal(1), f.mul(east, east)), f.mul(north, north))
	towards := f.sub(f.constant(lightUp), f.mul(east, f.constant(lightEast)))
	towards = f.sub(towards, f.mul(north, f.constant(lightNorth)))
	cosine := f.do("div", towards, f.do("sqrt", squared, squared))
	f.add(f.literal(1), f.mul(f.literal(254), f.max(f.literal(0), cosine)))
	return f
}

func round() *formula {
	f := &formula{name: "round"}
	raised := f.add(f.row(0), f.literal(0.5))
	f.do("floor", raised, raised)
	return f
}

func (f *formula) emitAVX2() {
	a := arithmetic{level: avx2, precision: single}
	begin(f.name+"AVX2", formulaSignature)
	dst := argument("dst")
	o := argument("o")
	n := argument("n")
	i := avo.GP64()
	binary := map[string]instruction{
		"add": a.plus,
		"sub": a.subtract,
		"mul": a.multiply,
		"div": a.divide,
		"min": avo.VMINPS,
		"max": avo.VMAXPS,
	}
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
			avo.VROUNDPS(operand.U8(roundDown), results[s.a], results[k])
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
