package main

import (
	avo "github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

const layerSignature = "func(dst *float32, dstStride int, start *float32, startStride int, src *float32, offsets []int32, weights *float32, groups int, floor float32, n int)"

// layer keeps four outputs of three vectors in registers. All groups of outputs
// are done before the next cells, whose inputs then stay in the first cache.
func layer(a arithmetic) {
	const outputs, vectors = 4, 3
	begin("layer"+a.level.name, layerSignature)
	src, n, done := argument("src"), argument("n"), avo.GP64()
	offsets := avo.Load(avo.Param("offsets").Base(), avo.GP64())
	taps := avo.Load(avo.Param("offsets").Len(), avo.GP64())
	dstStride, startStride := argument("dstStride"), argument("startStride")
	avo.XORQ(done, done)

	avo.Label("cells")
	dst, start, weight, groups := argument("dst"), argument("start"), argument("weights"), argument("groups")
	avo.ADDQ(done, dst)
	avo.ADDQ(done, start)

	avo.Label("group")
	var sums [outputs][vectors]vector
	eachSum := func(row, stride reg.Register, do func(sum *vector, at operand.Mem)) {
		for o := range sums {
			for v := range sums[o] {
				do(&sums[o][v], operand.Mem{Base: row, Disp: v * a.bytes})
			}
			avo.LEAQ(operand.Mem{Base: row, Index: stride, Scale: 4}, row)
		}
	}
	eachSum(start, startStride, func(sum *vector, at operand.Mem) { *sum = a.load(at) })
	tap, offset := avo.GP64(), avo.GP64()
	avo.XORQ(tap, tap)

	avo.Label("tap")
	avo.MOVLQSX(operand.Mem{Base: offsets, Index: tap, Scale: 4}, offset)
	var inputs [vectors]vector
	for v := range inputs {
		inputs[v] = a.load(operand.Mem{Base: src, Index: offset, Scale: 4, Disp: v * a.bytes})
	}
	for o := range sums {
		w := a.vector()
		a.broadcast(operand.Mem{Base: weight, Disp: 4 * o}, w)
		for v := range inputs {
			a.fuse(w, inputs[v], sums[o][v])
		}
	}
	avo.ADDQ(operand.U8(4*outputs), weight)
	avo.INCQ(tap)
	avo.CMPQ(tap, taps)
	avo.JL(operand.LabelRef("tap"))

	floor := a.vector()
	a.broadcast(address("floor"), floor)
	eachSum(dst, dstStride, func(sum *vector, at operand.Mem) {
		avo.VMAXPS(floor, *sum, *sum)
		avo.VMOVUPS(*sum, at)
	})
	avo.DECQ(groups)
	avo.JG(operand.LabelRef("group"))

	avo.ADDQ(operand.U32(vectors*a.bytes), src)
	avo.ADDQ(operand.U32(vectors*a.bytes), done)
	avo.SUBQ(operand.U8(vectors*a.lanes()), n)
	avo.JG(operand.LabelRef("cells"))
	end()
}
