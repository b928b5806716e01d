package main

import (
	avo "github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// These are selectors of shuffles among four lanes, and a truth table of VPTERNLOGD.
const (
	repeatEvenLanes = 0xA0 // 0, 0, 2, 2
	swapPairs       = 0x4E // 2, 3, 0, 1
	swapNeighbours  = 0xB1 // 1, 0, 3, 2
	allOnes         = 0xFF
)

// windows is kernel's windows.around for a vector of points. It takes the arguments left, top, stride and last
// by those names. The coordinates are first multiplied by scale, unless that is nil.
func (a arithmetic) windows(xs, ys reg.Register, scale vector) (corners, fractionsX, fractionsY vector) {
	columns, fractionsX := a.split(xs, "left", scale)
	rows, fractionsY := a.split(ys, "top", scale)
	corners = a.op(avo.VPMULLD, rows, a.splat("stride"))
	corners = a.op(avo.VPADDD, corners, columns)
	// Compared without their signs, corners before the first node are held to last too.
	return a.op(avo.VPMINUD, corners, a.splat("last")), fractionsX, fractionsY
}

// split reads the points' float64 coordinates. It returns the node before each,
// less origin, as a 32-bit integer in each 32 bits of its lane, and the fraction past it.
func (a arithmetic) split(coordinates reg.Register, origin string, scale vector) (nodes, fractions vector) {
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
	// A vector of float32 takes two of coordinates.
	var whole, rest [2]vector
	for i := range whole {
		at := a.load(operand.Mem{Base: coordinates, Disp: i * a.bytes})
		if scale != nil {
			at = a.op(avo.VMULPD, at, scale)
		}
		at = a.op(avo.VSUBPD, at, double.constant(0.5))
		floor := a.vector()
		round(operand.U8(roundDown), at, floor)
		whole[i] = a.half()
		fractions = a.op(avo.VSUBPD, at, floor)
		toIntegers(a.op(avo.VSUBPD, floor, first), whole[i])
		if a.size == 8 {
			nodes = a.vector()
			avo.VPMOVZXDQ(whole[i], nodes)
			avo.VPSHUFD(operand.U8(repeatEvenLanes), nodes, nodes)
			return nodes, fractions
		}
		rest[i] = a.half()
		toSingles(fractions, rest[i])
	}
	return a.join(whole), a.join(rest)
}

// join makes one vector of two halves.
func (l level) join(halves [2]vector) vector {
	v := l.vector()
	if l.bytes == 64 {
		avo.VINSERTF32X8(operand.U8(1), halves[1], halves[0].AsZ(), v)
	} else {
		avo.VINSERTF128(operand.U8(1), halves[1], halves[0].AsY(), v)
	}
	return v
}

// splat puts a whole-number argument in each 32 bits.
func (l level) splat(name string) vector {
	low := avo.XMM()
	v := l.vector()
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
		fold(func(from, to vector) { avo.VSHUFF32X4(operand.U8(swapPairs), from, from, to) })
		fold(func(from, to vector) { avo.VSHUFF32X4(operand.U8(swapNeighbours), from, from, to) })
	} else {
		fold(func(from, to vector) { avo.VPERM2F128(operand.U8(1), from, from, to) })
	}
	fold(func(from, to vector) { avo.VPSHUFD(operand.U8(swapPairs), from, to) })
	fold(func(from, to vector) { avo.VPSHUFD(operand.U8(swapNeighbours), from, to) })
	return v
}

// gather fetches each point's window into the rows' records.
func (k *directKernel) gather(corners vector) {
	if k.bytes == avx2.bytes && k.size == single.size {
		k.gatherByTransposing(corners)
	} else {
		k.gatherByPermuting(corners)
	}
}

// gatherByTransposing serves eight points, however they lie. Half a vector takes four nodes of a point's row,
// and a transposition gives each point its lane.
func (k *directKernel) gatherByTransposing(corners vector) {
	const halfLanes = 4
	kept := k.keep(corners)
	var starts [2 * halfLanes]reg.GPVirtual
	for p := range starts {
		starts[p] = avo.GP64()
		avo.MOVL(kept.Offset(4*p), starts[p].As32())
	}
	row := argument("z")
	stride := argument("stride")
	for j := range k.side {
		for first := 0; first < k.side; first += halfLanes {
			var points [halfLanes]vector
			for p := range points {
				nodes := operand.Mem{Base: row, Disp: first * int(k.size)}
				points[p] = k.vector()
				avo.VBROADCASTF128(nodes.Idx(starts[p], k.size), points[p])
				avo.VINSERTF128(operand.U8(1), nodes.Idx(starts[p+halfLanes], k.size), points[p], points[p])
			}
			for i, column := range k.transposeHalves(points, min(k.side-first, halfLanes)) {
				avo.VMOVUPS(column, k.at(k.scratch, j, first+i))
			}
		}
		avo.LEAQ(operand.Mem{Base: row, Index: stride, Scale: k.size}, row)
	}
}

// gatherByPermuting serves the other vectors. Neighbouring
// points have windows that start within one vector's length of each other, so a
// load and a permutation serve them all, at a fraction of the cost of a gather
// instruction. Points that lie further on take another pass.
func (k *directKernel) gatherByPermuting(corners vector) {
	z := argument("z")
	stride := argument("stride")
	pass := func(merge bool) {
		start := k.lowest(corners)
		row := avo.GP64()
		avo.VMOVD(start.AsX(), row.As32())
		avo.LEAQ(operand.Mem{Base: z, Index: row, Scale: k.size}, row)
		index := k.op(avo.VPSUBD, corners, start)
		last := k.load(words(uint32(k.lanes() - 1)))
		// now marks the lanes that this pass serves. Lanes that are done hold all ones, which is beyond any corner.
		var now reg.Register
		if k.bytes == 64 {
			const atMost = 2
			now = avo.K()
			avo.VPCMPUD(operand.U8(atMost), last, index, now)
			avo.VPTERNLOGD(operand.U8(allOnes), corners, corners, now, corners)
		} else {
			now = k.op(avo.VPCMPEQD, k.op(avo.VPMINUD, index, last), index)
			avo.VPOR(now, corners, corners)
		}
		if k.size == 8 { // A float64 moves as its two halves.
			index = k.op(avo.VPADDD, k.op(avo.VPADDD, index, index), words(0, 1))
		}
		repeat(k.side, k.scratch, k.rowBytes(), func(record reg.Register) {
			for i := range k.side {
				from := operand.Mem{Base: row, Disp: int(k.size) * i}
				kept := k.at(record, 0, i)
				v := k.vector()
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
