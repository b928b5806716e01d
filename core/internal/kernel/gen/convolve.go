package main

import (
	"fmt"

	avo "github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
)

// A bank is a kind of convolution: how many sums it keeps, and how many taps it takes at a time.
type bank struct {
	name       string
	sums, taps int
}

var banks = []bank{{"1", 1, 1}, {"4", 4, 1}, {"Mirrored", 4, 2}}

// convolve loads each height once for all sums, and each weight once for as
// many vectors of cells as the registers hold.
func convolve(a arithmetic, b bank) {
	begin("convolve"+b.name+a.precision.name+a.level.name,
		fmt.Sprintf("func(dst *%[1]s, stride, far int, src *%[1]s, offsets []int32, weights *%[1]s, keep %[1]s, n int, ahead uintptr)", a.goType))
	dst, stride, src, weights, n := argument("dst"), argument("stride"), argument("src"), argument("weights"), argument("n")
	far, ahead := argument("far"), argument("ahead")
	offsets := avo.Load(avo.Param("offsets").Base(), avo.GP64())
	taps := avo.Load(avo.Param("offsets").Len(), avo.GP64())

	block := func(label string, vectors, least int) {
		avo.Label(label)
		avo.CMPQ(n, operand.U8(least))
		avo.JL(operand.LabelRef(label + "Done"))
		for line := 0; line < b.sums*vectors*a.bytes; line += 64 {
			avo.PREFETCHT0(operand.Mem{Base: ahead, Disp: line})
		}
		avo.ADDQ(operand.U32(b.sums*vectors*a.bytes), ahead)
		centre, sums := make([]vector, vectors), make([][4]vector, vectors)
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
		drops := make([][2]vector, vectors) // the centre less the tap: memory can only be the subtrahend
		for t := range b.taps {
			offset := avo.GP64()
			avo.MOVLQSX(operand.Mem{Base: offsets, Index: tap, Scale: 4, Disp: 4 * t}, offset)
			for v := range drops {
				drop := a.sub(centre[v], operand.Mem{Base: src, Index: offset, Scale: a.size, Disp: v * a.bytes})
				if t == 0 {
					drops[v] = [2]vector{drop, drop}
				} else {
					drops[v] = [2]vector{a.add(drops[v][0], drop), a.sub(drops[v][0], drop)}
				}
			}
		}
		for s := range b.sums {
			w := a.vector()
			a.broadcast(operand.Mem{Base: weight, Disp: s * int(a.size)}, w)
			for v := range drops {
				a.fuseNegated(w, drops[v][s/2], sums[v][s])
			}
		}
		avo.ADDQ(operand.U8(b.sums*int(a.size)), weight)
		avo.ADDQ(operand.U8(b.taps), tap)
		avo.CMPQ(tap, taps)
		avo.JL(operand.LabelRef(label + "Tap"))

		keep, lower := a.vector(), avo.GP64()
		a.broadcast(address("keep"), keep)
		avo.LEAQ(operand.Mem{Base: dst, Index: far, Scale: a.size}, lower)
		rows := []operand.Mem{{Base: dst}, {Base: dst, Index: stride, Scale: a.size}, {Base: lower}, {Base: lower, Index: stride, Scale: a.size}}
		for v, s := range sums {
			if b.taps == 2 {
				s[0], s[3] = a.add(s[0], s[2]), a.sub(s[0], s[2])
				s[1], s[2] = a.add(s[1], sums[v][3]), a.sub(s[1], sums[v][3])
			}
			for r := range b.sums {
				a.fuse(keep, centre[v], s[r])
				avo.VMOVUPS(s[r], rows[r].Offset(v*a.bytes))
			}
		}
		avo.ADDQ(operand.U32(vectors*a.bytes), src)
		avo.ADDQ(operand.U32(vectors*a.bytes), dst)
		avo.SUBQ(operand.U8(vectors*a.lanes()), n)
		avo.JMP(operand.LabelRef(label))
		avo.Label(label + "Done")
	}
	vectors := 4
	if a.bytes == 32 && b.sums == 4 {
		vectors = 2 // AVX2 has 16 registers
	}
	block("wide", vectors, (vectors-1)*a.lanes()+1)
	block("narrow", 1, 1)
	end()
}
