package main

import (
	avo "github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// split reads the points' float64 coordinates. It returns the node before each,
// less origin, as a 32-bit integer in each 32 bits of its lane, and the fraction past it.
func (a arithmetic) split(coordinates reg.Register, origin string) (nodes, fractions vector) {
	first := a.vector()
	avo.VBROADCASTSD(address(origin), first)
	round := func(mode, from, to operand.Op) { avo.VROUNDPD(mode, from, to) }
	toIntegers := func(from, to operand.Op) { avo.VCVTPD2DQY(from, to) }
	toSingles := func(from, to operand.Op) { avo.VCVTPD2PSY(from, to) }
	if a.bytes == 64 {
		round = func(mode, from, to operand.Op) { avo.VRNDSCALEPD(mode, from, to) }
		toIntegers = func(from, to operand.Op) { avo.VCVTPD2DQ(from, to) }
		toSingles = func(from, to operand.Op) { avo.VCVTPD2PS(from, to) }
	}
	var whole, rest [2]vector
	for i := range whole {
		const down = 9
		at, floor := a.op(avo.VSUBPD, a.load(operand.Mem{Base: coordinates, Disp: i * a.bytes}), double.constant(0.5)), a.vector()
		round(operand.U8(down), at, floor)
		whole[i], fractions = a.half(), a.op(avo.VSUBPD, at, floor)
		toIntegers(a.op(avo.VSUBPD, floor, first), whole[i])
		if a.size == 8 {
			nodes = a.vector()
			avo.VPMOVZXDQ(whole[i], nodes)
			avo.VPSHUFD(operand.U8(0xA0), nodes, nodes)
			return nodes, fractions
		}
		rest[i] = a.half()
		toSingles(fractions, rest[i])
	}
	return a.join(whole), a.join(rest)
}

func (l level) join(halves [2]vector) vector {
	v := l.vector()
	if l.bytes == 64 {
		avo.VINSERTF32X8(operand.U8(1), halves[1], halves[0].AsZ(), v)
	} else {
		avo.VINSERTF128(operand.U8(1), halves[1], halves[0].AsY(), v)
	}
	return v
}

func (l level) splat(name string) vector {
	low, v := avo.XMM(), l.vector()
	avo.VMOVQ(argument(name), low)
	avo.VPBROADCASTD(low, v)
	return v
}

// lowest returns, in every lane, the least of v's unsigned 32-bit lanes.
func (l level) lowest(v vector) vector {
	fold := func(swap func(from, to vector)) {
		other := l.vector()
		swap(v, other)
		v = l.op(avo.VPMINUD, v, other)
	}
	if l.bytes == 64 {
		fold(func(from, to vector) { avo.VSHUFF32X4(operand.U8(0x4E), from, from, to) })
		fold(func(from, to vector) { avo.VSHUFF32X4(operand.U8(0xB1), from, from, to) })
	} else {
		fold(func(from, to vector) { avo.VPERM2F128(operand.U8(1), from, from, to) })
	}
	fold(func(from, to vector) { avo.VPSHUFD(operand.U8(0x4E), from, to) })
	fold(func(from, to vector) { avo.VPSHUFD(operand.U8(0xB1), from, to) })
	return v
}

// gather fetches each point's window into the rows' records. Neighbouring
// points have windows that start within one vector's length of each other, so a
// load and a permutation serve them all, at a fraction of the cost of a gather
// instruction. Points that lie further on take another pass.
func (k *directKernel) gather(z, stride reg.Register, corners vector) {
	pass := func(merge bool) {
		start, row := k.lowest(corners), avo.GP64()
		avo.VMOVD(start.AsX(), row.As32())
		avo.LEAQ(operand.Mem{Base: z, Index: row, Scale: k.size}, row)
		index, last := k.op(avo.VPSUBD, corners, start), k.load(words(uint32(k.lanes()-1)))
		// Lanes that are done hold all ones, which is beyond any corner.
		var now reg.Register
		if k.bytes == 64 {
			const atMost = 2
			now = avo.K()
			avo.VPCMPUD(operand.U8(atMost), last, index, now)
			avo.VPTERNLOGD(operand.U8(0xFF), corners, corners, now, corners)
		} else {
			now = k.op(avo.VPCMPEQD, k.op(avo.VPMINUD, index, last), index)
			avo.VPOR(now, corners, corners)
		}
		if k.size == 8 { // a float64 moves as its two halves
			index = k.op(avo.VPADDD, k.op(avo.VPADDD, index, index), words(0, 1))
		}
		repeat(k.side, k.scratch, k.rowBytes(), func(record reg.Register) {
			for i := range k.side {
				from, kept, v := operand.Mem{Base: row, Disp: int(k.size) * i}, k.at(record, 0, i), k.vector()
				switch {
				case !merge:
					avo.VPERMPS(from, index, v)
				case k.bytes == 64:
					avo.VMOVUPS(kept, v)
					avo.VPERMPS(from, index, now, v)
				default:
					avo.VPERMPS(from, index, v)
					avo.VBLENDVPS(now, v, k.load(kept), v)
				}
				avo.VMOVUPS(v, kept)
			}
			avo.LEAQ(operand.Mem{Base: row, Index: stride, Scale: k.size}, row)
		})
	}
	pass(false)
	avo.Label("pending")
	done := avo.GP32()
	if k.bytes == 64 {
		signs := avo.K()
		avo.VPMOVD2M(corners, signs)
		avo.KMOVW(signs, done)
	} else {
		avo.VMOVMSKPS(corners, done)
	}
	avo.CMPL(done, operand.U32(1<<(k.bytes/4)-1))
	avo.JE(operand.LabelRef("gathered"))
	pass(true)
	avo.JMP(operand.LabelRef("pending"))
	avo.Label("gathered")
}
