package main

import (
	avo "github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// A layerKind is kernel.Layer, whose groups of outputs share their taps, or kernel.Sparse, whose groups each take the
// next taps from the list. Both keep the sums of one group in registers. They do all groups before the next cells,
// whose inputs then stay in the first cache.
type layerKind struct {
	name   string
	sparse bool
}

var layerKinds = []layerKind{{name: "layer"}, {name: "sparse", sparse: true}}

// layerGroup is kernel.LayerGroup.
const layerGroup = 4

func (k layerKind) signature() string {
	counts := ""
	if k.sparse {
		counts = "counts *int32, "
	}
	return "func(dst *float32, dstStride int, start *float32, startStride int, src *float32, offsets []int32, " +
		"weights *float32, " + counts + "groups int, floor float32, n int)"
}

// layer writes both kinds for one width of vectors.
func layer(a arithmetic) {
	for _, kind := range layerKinds {
		kind.amd64(a)
	}
}

func (k layerKind) amd64(a arithmetic) {
	const vectors = 3
	begin(k.name+a.level.name, k.signature())
	src := argument("src")
	n := argument("n")
	done := avo.GP64() // the bytes of each row that are finished
	avo.XORQ(done, done)

	avo.Label("cells")
	dst := argument("dst")
	start := argument("start")
	weight := argument("weights")
	groups := argument("groups")
	avo.ADDQ(done, dst)
	avo.ADDQ(done, start)
	tap, left := avo.GP64(), avo.GP64()
	var count reg.Register
	if k.sparse {
		count = argument("counts")
		avo.Load(avo.Param("offsets").Base(), tap)
	}

	avo.Label("group")
	var sums [layerGroup][vectors]vector
	eachSum := func(row reg.Register, strideName string, do func(sum *vector, at operand.Mem)) {
		stride := argument(strideName)
		for o := range sums {
			for v := range sums[o] {
				do(&sums[o][v], operand.Mem{Base: row, Disp: v * a.bytes})
			}
			avo.LEAQ(operand.Mem{Base: row, Index: stride, Scale: 4}, row)
		}
	}
	eachSum(start, "startStride", func(sum *vector, at operand.Mem) { *sum = a.load(at) })
	if k.sparse {
		avo.MOVLQSX(operand.Mem{Base: count}, left)
		avo.ADDQ(operand.U8(4), count)
		avo.TESTQ(left, left)
		avo.JZ(operand.LabelRef("store"))
	} else {
		avo.Load(avo.Param("offsets").Base(), tap)
		avo.Load(avo.Param("offsets").Len(), left)
	}

	avo.Label("tap")
	offset := avo.GP64()
	avo.MOVLQSX(operand.Mem{Base: tap}, offset)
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
	avo.ADDQ(operand.U8(4*layerGroup), weight)
	avo.ADDQ(operand.U8(4), tap)
	avo.DECQ(left)
	avo.JG(operand.LabelRef("tap"))

	avo.Label("store")
	floor := a.vector()
	a.broadcast(address("floor"), floor)
	eachSum(dst, "dstStride", func(sum *vector, at operand.Mem) {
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

// layer writes both kinds for arm64.
func (a *neon) layer() {
	for _, kind := range layerKinds {
		kind.arm64(a)
	}
}

func (k layerKind) arm64(a *neon) {
	const vectors, lanes, bytes = 6, 4, 16
	// These are general registers.
	const dst, dstStride, start, startStride, src, offsets, taps, n = 0, 1, 2, 3, 4, 5, 6, 7
	const weight, groups, to, from, tap, left, at, count = 8, 9, 10, 11, 12, 13, 14, 15
	// These are the vector registers after the sums.
	const inputs, factors, floor = 24, 30, 31
	a.begin(k.name, k.signature())
	a.arguments(dst, "dst", "dstStride", "start", "startStride", "src", "offsets_base", "offsets_len", "n")
	a.splatArgument("floor", floor)
	eachSum := func(row, stride int, do func(sum, offset int)) {
		for sum := range layerGroup * vectors {
			do(sum, bytes*(sum%vectors))
			if sum%vectors == vectors-1 {
				a.line("ADD R%d<<2, R%d", stride, row)
			}
		}
	}

	a.label("cells")
	a.arguments(weight, "weights", "groups")
	a.line("MOVD R%d, R%d", dst, to)
	a.line("MOVD R%d, R%d", start, from)
	if k.sparse {
		a.arguments(count, "counts")
		a.line("MOVD R%d, R%d", offsets, tap)
	}

	a.label("group")
	eachSum(from, startStride, func(sum, offset int) { a.load(sum, from, offset) })
	if k.sparse {
		a.line("MOVW.P 4(R%d), R%d", count, left)
		a.line("CBZ R%d, store", left)
	} else {
		a.line("MOVD R%d, R%d", offsets, tap)
		a.line("MOVD R%d, R%d", taps, left)
	}

	a.label("tap")
	a.line("MOVW.P 4(R%d), R%d", tap, at)
	a.line("ADD R%d<<2, R%d, R%[1]d", at, src)
	a.line("FMOVQ.P %d(R%d), F%d", bytes, weight, factors)
	for v := 0; v < vectors; v += 2 {
		a.line("FLDPQ %d(R%d), (F%d, F%d)", bytes*v, at, inputs+v, inputs+v+1)
	}
	for sum := range layerGroup * vectors {
		a.fuseLane(sum, inputs+sum%vectors, factors, sum/vectors)
	}
	a.loop(left, 1, "tap")

	a.label("store")
	eachSum(to, dstStride, func(sum, offset int) {
		a.op("max", sum, sum, floor)
		a.store(sum, to, offset)
	})
	a.loop(groups, 1, "group")

	for _, row := range []int{dst, start, src} {
		a.line("ADD $%d, R%d", bytes*vectors, row)
	}
	a.loop(n, lanes*vectors, "cells")
	a.line("RET")
}
