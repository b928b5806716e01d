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

// amd64 takes three vectors of cells at a time, and two at the end of a row. One alone would be no quicker, since
// each sum would wait for its last product.
func (k layerKind) amd64(a arithmetic) {
	begin(k.name+a.level.name, k.signature())
	src := argument("src")
	n := argument("n")
	done := avo.GP64() // the bytes of each row that are finished
	avo.XORQ(done, done)
	loop := func(label string, vectors int) {
		k.amd64Groups(a, label, vectors, src, done)
		avo.ADDQ(operand.U32(vectors*a.bytes), src)
		avo.ADDQ(operand.U32(vectors*a.bytes), done)
		avo.SUBQ(operand.U8(vectors*a.lanes()), n)
	}

	// A row's last four vectors go as two and two.
	avo.Label("wide")
	avo.CMPQ(n, operand.U8(4*a.lanes()))
	avo.JG(operand.LabelRef("three"))
	avo.CMPQ(n, operand.U8(3*a.lanes()))
	avo.JG(operand.LabelRef("two"))
	avo.CMPQ(n, operand.U8(2*a.lanes()))
	avo.JLE(operand.LabelRef("two"))
	avo.Label("three")
	loop("three", 3)
	avo.JG(operand.LabelRef("wide"))
	end()

	avo.Label("two")
	loop("two", 2)
	avo.JG(operand.LabelRef("two"))
	end()
}

// amd64Groups computes all groups for some vectors of cells, which lie done bytes into the rows and start at src.
func (k layerKind) amd64Groups(a arithmetic, label string, vectors int, src, done reg.Register) {
	dst := argument("dst")
	start := argument("start")
	groups := argument("groups")
	avo.ADDQ(done, dst)
	avo.ADDQ(done, start)
	// These point past the group's offsets and weights. tap counts the bytes of offsets from there, up to 0.
	offsets := avo.Load(avo.Param("offsets").Base(), avo.GP64())
	weights := argument("weights")
	tap := avo.GP64()
	var count reg.Register
	if k.sparse {
		count = argument("counts")
	} else {
		avo.Load(avo.Param("offsets").Len(), tap)
		avo.LEAQ(operand.Mem{Base: offsets, Index: tap, Scale: 4}, offsets)
	}

	avo.Label(label + "Group")
	sums := make([]vector, layerGroup*vectors)
	// A network's rows outgrow the second cache of processors that lack AVX-512, and are too many for those to foresee.
	prefetch := func(at operand.Mem, distances ...int) {
		if k.sparse && a.bytes == avx2.bytes {
			for _, bytes := range distances {
				avo.PREFETCHT0(at.Offset(bytes))
			}
		}
	}
	const nextMiddle, nextEnd = 128, 188 // They are bytes from these cells to the next three vectors.
	eachSum := func(row reg.Register, strideName string, do func(sum *vector, at operand.Mem)) {
		stride := argument(strideName)
		for o := range layerGroup {
			prefetch(operand.Mem{Base: row}, nextMiddle, nextEnd)
			for v := range vectors {
				do(&sums[o*vectors+v], operand.Mem{Base: row, Disp: v * a.bytes})
			}
			avo.LEAQ(operand.Mem{Base: row, Index: stride, Scale: 4}, row)
		}
	}
	eachSum(start, "startStride", func(sum *vector, at operand.Mem) { *sum = a.load(at) })
	if k.sparse {
		avo.MOVLQSX(operand.Mem{Base: count}, tap)
		avo.ADDQ(operand.U8(4), count)
		avo.LEAQ(operand.Mem{Base: offsets, Index: tap, Scale: 4}, offsets)
	} else {
		avo.Load(avo.Param("offsets").Len(), tap)
	}
	avo.SHLQ(operand.U8(2), tap)
	avo.LEAQ(operand.Mem{Base: weights, Index: tap, Scale: layerGroup}, weights)
	avo.NEGQ(tap)
	avo.JZ(operand.LabelRef(label + "Store"))

	avo.Label(label + "Tap")
	offset := avo.GP64()
	avo.MOVLQSX(operand.Mem{Base: offsets, Index: tap, Scale: 1}, offset)
	inputs := make([]vector, vectors)
	for v := range inputs {
		inputs[v] = a.load(operand.Mem{Base: src, Index: offset, Scale: 4, Disp: v * a.bytes})
	}
	for o := range layerGroup {
		w := a.spread(operand.Mem{Base: weights, Index: tap, Scale: layerGroup, Disp: 4 * o})
		for v := range inputs {
			a.fuse(w, inputs[v], sums[o*vectors+v])
		}
	}
	prefetch(operand.Mem{Base: src, Index: offset, Scale: 4}, nextEnd)
	avo.ADDQ(operand.U8(4), tap)
	avo.JNZ(operand.LabelRef(label + "Tap"))

	avo.Label(label + "Store")
	floor := a.spread(address("floor"))
	eachSum(dst, "dstStride", func(sum *vector, at operand.Mem) {
		avo.VMAXPS(floor, *sum, *sum)
		avo.VMOVUPS(*sum, at)
	})
	avo.DECQ(groups)
	avo.JG(operand.LabelRef(label + "Group"))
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
