package main

import (
	avo "github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

const scatterSignature = "func(dst, z *float32, stride, corner int, xs, ys *float32, terms int, points *int32, n int)"

// These are the offsets of the fields of kernel.Point, and its size.
const pointBase, pointX, pointY, pointU, pointV, pointSize = 0, 4, 8, 12, 16, 20

// partShift is the shift that multiplies by kernel's termSize.
const partShift = 5

// scatter has a row of a point's nodes in each vector, so it needs no gather.
func scatter() {
	a := arithmetic{level: avx2, precision: single}
	begin("scatterAVX2", scatterSignature)
	dst := argument("dst")
	z := argument("z")
	stride := argument("stride")
	corner := argument("corner")
	point := argument("points")
	n := argument("n")
	weightsOfRows := avo.AllocLocal(a.bytes)
	// field returns the address of the float that a field of the point counts to, in steps of size floats or of one.
	field := func(offset int, from, size reg.Register) reg.Register {
		at := avo.GP64()
		avo.MOVLQSX(operand.Mem{Base: point, Disp: offset}, at)
		if size != nil {
			avo.IMULQ(size, at)
		}
		avo.LEAQ(operand.Mem{Base: from, Index: at, Scale: 4}, at)
		return at
	}
	// cubic evaluates the term at the start of a table by Horner's rule, and moves on to the next term.
	cubic := func(table reg.Register, t vector) vector {
		v := a.load(operand.Mem{Base: table})
		for power := 1; power < 4; power++ {
			avo.VFMADD213PS(operand.Mem{Base: table, Disp: power * a.bytes}, t, v)
		}
		avo.SUBQ(operand.I8(-4*a.bytes), table)
		return v
	}

	part := argument("terms")
	avo.SHLQ(operand.U8(partShift), part)

	avo.Label("point")
	row := field(pointBase, z, nil)
	base := a.spread(operand.Mem{Base: row})
	avo.LEAQ(operand.Mem{Base: row, Index: corner, Scale: 4}, row)
	var drops [8]vector // A drop is the base less the node, since memory can only be the subtrahend.
	for b := range drops {
		drops[b] = a.sub(base, operand.Mem{Base: row})
		avo.LEAQ(operand.Mem{Base: row, Index: stride, Scale: 4}, row)
	}
	xs := field(pointX, argument("xs"), part)
	ys := field(pointY, argument("ys"), part)
	terms := argument("terms")
	u := a.spread(operand.Mem{Base: point, Disp: pointU})
	v := a.spread(operand.Mem{Base: point, Disp: pointV})
	sum := a.vector()
	avo.VXORPS(sum, sum, sum)

	avo.Label("term")
	avo.VMOVUPS(cubic(ys, v), weightsOfRows)
	var halves [2]vector // Two chains hide the latency.
	for b, drop := range drops {
		if weight := a.spread(weightsOfRows.Offset(4 * b)); b < len(halves) {
			halves[b] = a.mul(weight, drop)
		} else {
			a.fuse(weight, drop, halves[b%2])
		}
	}
	a.fuseNegated(a.add(halves[0], halves[1]), cubic(xs, u), sum)
	avo.DECQ(terms)
	avo.JG(operand.LabelRef("term"))

	// The lanes are added up by folding the vector in half three times.
	total := avo.XMM()
	other := avo.XMM()
	avo.VEXTRACTF128(operand.U8(1), sum, total)
	avo.VADDPS(sum.AsX(), total, total)
	avo.VMOVHLPS(total, total, other)
	avo.VADDPS(other, total, total)
	avo.VMOVSHDUP(total, other)
	avo.VADDSS(other, total, total)
	avo.VADDSS(operand.Mem{Base: dst}, total, total)
	avo.VMOVSS(total, operand.Mem{Base: dst})
	avo.ADDQ(operand.U8(4), dst)
	avo.ADDQ(operand.U8(pointSize), point)
	avo.DECQ(n)
	avo.JG(operand.LabelRef("point"))
	end()
}
