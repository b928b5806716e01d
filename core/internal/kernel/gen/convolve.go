package main

import (
	"fmt"

	avo "github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// A bank is a kind of convolution: how many sums it keeps, and how many taps it takes at a time.
type bank struct {
	name       string
	sums, taps int
}

var banks = []bank{{"1", 1, 1}, {"4", 4, 1}, {"Mirrored", 4, 2}, {"Flipped", 8, 4}}

// butterfly replaces each two values that lie step apart by their sum and their difference.
func (a arithmetic) butterfly(values []vector, step int) {
	for i := range values {
		if i&step == 0 && i+step < len(values) {
			values[i], values[i+step] = a.add(values[i], values[i+step]), a.sub(values[i], values[i+step])
		}
	}
}

// convolve loads each height once for all sums, and each weight once for as
// many vectors of cells as the registers hold.
func convolve(a arithmetic, b bank) {
	begin("convolve"+b.name+a.precision.name+a.level.name,
		fmt.Sprintf("func(dst *%[1]s, stride, far, flip int, src *%[1]s, offsets []int32, weights *%[1]s, keep %[1]s, n int, ahead, flipAhead uintptr)", a.goType))
	dst, stride, src, weights, n := argument("dst"), argument("stride"), argument("src"), argument("weights"), argument("n")
	far, hints := argument("far"), []reg.Register{argument("ahead")}
	if b.taps == 4 {
		hints = append(hints, argument("flipAhead"))
	}
	offsets := avo.Load(avo.Param("offsets").Base(), avo.GP64())
	taps := avo.Load(avo.Param("offsets").Len(), avo.GP64())

	block := func(label string, vectors, least int) {
		avo.Label(label)
		avo.CMPQ(n, operand.U8(least))
		avo.JL(operand.LabelRef(label + "Done"))
		for _, hint := range hints {
			written := min(b.sums, 4) * vectors * a.bytes
			for line := 0; line < written; line += 64 {
				avo.PREFETCHT0(operand.Mem{Base: hint, Disp: line})
			}
			avo.ADDQ(operand.U32(written), hint)
		}
		centre, sums := make([]vector, vectors), make([][8]vector, vectors)
		for v := range centre {
			centre[v] = a.load(operand.Mem{Base: src, Disp: v * a.bytes})
			for s := range b.sums {
				sums[v][s] = a.vector()
				avo.VXORPS(sums[v][s], sums[v][s], sums[v][s])
			}
		}
		tap, weight := avo.GP64(), avo.GP64()
		avo.XORQ(tap, tap)
		avo.MOVQ(weights, weight)

		avo.Label(label + "Tap")
		drops := make([][]vector, vectors) // the centre less the tap: memory can only be the subtrahend
		for t := range b.taps {
			offset := avo.GP64()
			avo.MOVLQSX(operand.Mem{Base: offsets, Index: tap, Scale: 4, Disp: 4 * t}, offset)
			for v := range drops {
				drops[v] = append(drops[v], a.sub(centre[v], operand.Mem{Base: src, Index: offset, Scale: a.size, Disp: v * a.bytes}))
				for step := 1; t == b.taps-1 && step < b.taps; step *= 2 {
					a.butterfly(drops[v], step)
				}
			}
		}
		for s := range b.sums {
			w := a.vector()
			a.broadcast(operand.Mem{Base: weight, Disp: s * int(a.size)}, w)
			for v := range drops {
				a.fuseNegated(w, drops[v][s/2%b.taps], sums[v][s])
			}
		}
		avo.ADDQ(operand.U8(b.sums*int(a.size)), weight)
		avo.ADDQ(operand.U8(b.taps), tap)
		avo.CMPQ(tap, taps)
		avo.JL(operand.LabelRef(label + "Tap"))

		keep, order := a.vector(), []int{0, 1, 2, 3}
		a.broadcast(address("keep"), keep)
		for v := range sums {
			for step := 2; step <= b.taps; step *= 2 {
				a.butterfly(sums[v][:b.sums], step)
				order = []int{0, 1, 3, 2} // images come in reverse
			}
		}
		upper, lower := avo.GP64(), avo.GP64()
		avo.MOVQ(dst, upper)
		for s := range b.sums {
			if s == 4 {
				avo.LEAQ(operand.Mem{Base: dst, Index: argument("flip"), Scale: a.size}, upper)
			}
			if s%4 == 0 {
				avo.LEAQ(operand.Mem{Base: upper, Index: far, Scale: a.size}, lower)
			}
			rows := []operand.Mem{{Base: upper}, {Base: upper, Index: stride, Scale: a.size}, {Base: lower}, {Base: lower, Index: stride, Scale: a.size}}
			for v := range sums {
				a.fuse(keep, centre[v], sums[v][s])
				avo.VMOVUPS(sums[v][s], rows[order[s%4]].Offset(v*a.bytes))
			}
		}
		avo.ADDQ(operand.U32(vectors*a.bytes), src)
		avo.ADDQ(operand.U32(vectors*a.bytes), dst)
		avo.SUBQ(operand.U8(vectors*a.lanes()), n)
		avo.JMP(operand.LabelRef(label))
		avo.Label(label + "Done")
	}
	vectors := 4
	if b.sums > 1 {
		vectors = a.bytes / 4 / b.sums // the sums take half of the registers
	}
	block("wide", vectors, (vectors-1)*a.lanes()+1)
	block("narrow", 1, 1)
	end()
}
