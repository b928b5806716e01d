package main

import (
	"fmt"

	avo "github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// convolve loads each height once for all stencils, and each weight once for
// as many vectors of cells as the registers hold.
func convolve(l level, p precision, stencils int) {
	begin(fmt.Sprintf("convolve%d%s%s", stencils, p.name, l.name),
		fmt.Sprintf("func(dst *%[1]s, stride int, src *%[1]s, offsets []int32, weights *%[1]s, keep %[1]s, n int)", p.goType))
	dst, stride, src, weights, n := argument("dst"), argument("stride"), argument("src"), argument("weights"), argument("n")
	offsets := avo.Load(avo.Param("offsets").Base(), avo.GP64())
	taps := avo.Load(avo.Param("offsets").Len(), avo.GP64())
	lanes := l.bytes / int(p.size)

	block := func(label string, vectors, least int) {
		avo.Label(label)
		avo.CMPQ(n, operand.U8(least))
		avo.JL(operand.LabelRef(label + "Done"))
		centre, sums := make([]reg.VecVirtual, vectors), make([]reg.VecVirtual, vectors*stencils)
		for v := range centre {
			centre[v] = l.vector()
			avo.VMOVUPS(operand.Mem{Base: src, Disp: v * l.bytes}, centre[v])
		}
		for i := range sums {
			sums[i] = l.vector()
			avo.VXORPS(sums[i], sums[i], sums[i])
		}
		tap, weight, offset := avo.GP64(), avo.GP64(), avo.GP64()
		avo.XORQ(tap, tap)
		avo.MOVQ(weights, weight)

		avo.Label(label + "Tap")
		avo.MOVLQSX(operand.Mem{Base: offsets, Index: tap, Scale: 4}, offset)
		drop := make([]reg.VecVirtual, vectors) // the centre less the tap: memory can only be the subtrahend
		for v := range drop {
			drop[v] = l.vector()
			p.subtract(operand.Mem{Base: src, Index: offset, Scale: p.size, Disp: v * l.bytes}, centre[v], drop[v])
		}
		for s := range stencils {
			w := l.vector()
			p.broadcast(operand.Mem{Base: weight, Disp: s * int(p.size)}, w)
			for v := range drop {
				p.fuseNegated(w, drop[v], sums[s*vectors+v])
			}
		}
		avo.ADDQ(operand.U8(stencils*int(p.size)), weight)
		avo.INCQ(tap)
		avo.CMPQ(tap, taps)
		avo.JL(operand.LabelRef(label + "Tap"))

		k, row := l.vector(), avo.GP64()
		p.broadcast(address("keep"), k)
		avo.MOVQ(dst, row)
		for s := range stencils {
			for v := range vectors {
				p.fuse(k, centre[v], sums[s*vectors+v])
				avo.VMOVUPS(sums[s*vectors+v], operand.Mem{Base: row, Disp: v * l.bytes})
			}
			avo.LEAQ(operand.Mem{Base: row, Index: stride, Scale: p.size}, row)
		}
		avo.ADDQ(operand.U32(vectors*l.bytes), src)
		avo.ADDQ(operand.U32(vectors*l.bytes), dst)
		avo.SUBQ(operand.U8(vectors*lanes), n)
		avo.JMP(operand.LabelRef(label))
		avo.Label(label + "Done")
	}
	vectors := 4
	if l.bytes == 32 && stencils == 4 {
		vectors = 2 // AVX2 has 16 registers
	}
	block("wide", vectors, (vectors-1)*lanes+1)
	block("narrow", 1, 1)
	end()
}
