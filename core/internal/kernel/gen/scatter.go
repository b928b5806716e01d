package main

import (
	avo "github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

const scatterSignature = "func(dst, z *float32, stride, corner int, xs, ys *float32, terms int, points *int32, n int)"

// The offsets of the fields of kernel.Point, and its size.
const pointBase, pointX, pointY, pointU, pointV, pointSize = 0, 4, 8, 12, 16, 20

// partShift multiplies by the floats that a term has in a point's part of a table.
const partShift = 5

// scatter has a row of a point's nodes in each vector, so it needs no gather.
func scatter() {
	a := arithmetic{levels[0], single}
	begin("scatterAVX2", scatterSignature)
	dst, z, stride, corner, point, n := argument("dst"), argument("z"), argument("stride"), argument("corner"), argument("points"), argument("n")
	weightsOfRows := avo.AllocLocal(a.bytes)
	field := func(offset int, from, size reg.Register) reg.Register {
		at := avo.GP64()
		avo.MOVLQSX(operand.Mem{Base: point, Disp: offset}, at)
		if size != nil {
			avo.IMULQ(size, at)
		}
		avo.LEAQ(operand.Mem{Base: from, Index: at, Scale: 4}, at)
		return at
	}
	splat := func(at operand.Mem) vector {
		v := a.vector()
		a.broadcast(at, v)
		return v
	}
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
	base := splat(operand.Mem{Base: row})
	avo.LEAQ(operand.Mem{Base: row, Index: corner, Scale: 4}, row)
	var drops [8]vector // the base less the node: memory can only be the subtrahend
	for b := range drops {
		drops[b] = a.sub(base, operand.Mem{Base: row})
		avo.LEAQ(operand.Mem{Base: row, Index: stride, Scale: 4}, row)
	}
	xs, ys, terms := field(pointX, argument("xs"), part), field(pointY, argument("ys"), part), argument("terms")
	u, v, sum := splat(operand.Mem{Base: point, Disp: pointU}), splat(operand.Mem{Base: point, Disp: pointV}), a.vector()
	avo.VXORPS(sum, sum, sum)

	avo.Label("term")
	avo.VMOVUPS(cubic(ys, v), weightsOfRows)
	var halves [2]vector // two chains hide the latency
	for b, drop := range drops {
		if weight := splat(weightsOfRows.Offset(4 * b)); b < len(halves) {
			halves[b] = a.mul(weight, drop)
		} else {
			a.fuse(weight, drop, halves[b%2])
		}
	}
	a.fuseNegated(a.add(halves[0], halves[1]), cubic(xs, u), sum)
	avo.DECQ(terms)
	avo.JG(operand.LabelRef("term"))

	total, other := avo.XMM(), avo.XMM()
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
