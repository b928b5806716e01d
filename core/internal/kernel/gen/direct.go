package main

import (
	"math"
	"slices"

	avo "github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// In the direct kernel each lane is a point. What does not fit the registers
// goes through a scratch area on the stack, which stays in the nearest cache.

const (
	side    = 8 // nodes along each side of the window
	patches = 5 // along each side
)

type vector = reg.VecVirtual

type directKernel struct {
	level
	scratch reg.Register
	used    int
}

// op emits result = a ∘ b, where b may be in memory.
func (l level) op(instruction func(...operand.Op), a vector, b operand.Op) vector {
	result := l.vector()
	instruction(b, a, result)
	return result
}

func (l level) add(a vector, b operand.Op) vector { return l.op(avo.VADDPS, a, b) }
func (l level) mul(a vector, b operand.Op) vector { return l.op(avo.VMULPS, a, b) }

func (l level) load(m operand.Mem) vector {
	v := l.vector()
	avo.VMOVUPS(m, v)
	return v
}

func constant(v float32) operand.Mem { return table(slices.Repeat([]float32{v}, 16)...) }

// slot takes a vector's room in the scratch area. Room is counted from below
// the base register, which keeps more displacements short.
func (k *directKernel) slot() operand.Mem {
	k.used++
	return operand.Mem{Base: k.scratch, Disp: (k.used - 1 - scratchSlots/2) * k.bytes}
}

const scratchSlots = 208

func (k *directKernel) keep(v vector) operand.Mem {
	m := k.slot()
	avo.VMOVUPS(v, m)
	return m
}

// split reads the points' float64 coordinates, and returns the node before each, less origin, and the fraction past it.
func (k *directKernel) split(coordinates reg.Register, origin string) (nodes, fractions vector) {
	parameter, _ := avo.Param(origin).Resolve()
	first, half := k.vector(), k.vector()
	avo.VBROADCASTSD(parameter.Addr, first)
	avo.VBROADCASTSD(table(0, 1.75), half) // the bits of 0.5 as a float64
	var whole, rest [2]vector
	for i := range whole {
		at, floor := k.op(avo.VSUBPD, k.load(operand.Mem{Base: coordinates, Disp: i * k.bytes}), half), k.vector()
		whole[i], rest[i] = k.half(), k.half()
		if k.bytes == 64 {
			avo.VRNDSCALEPD(operand.U8(9), at, floor)
			avo.VCVTPD2DQ(k.op(avo.VSUBPD, floor, first), whole[i])
			avo.VCVTPD2PS(k.op(avo.VSUBPD, at, floor), rest[i])
		} else {
			avo.VROUNDPD(operand.U8(9), at, floor)
			avo.VCVTPD2DQY(k.op(avo.VSUBPD, floor, first), whole[i])
			avo.VCVTPD2PSY(k.op(avo.VSUBPD, at, floor), rest[i])
		}
	}
	return k.join(whole), k.join(rest)
}

func (l level) half() vector {
	if l.bytes == 64 {
		return avo.YMM()
	}
	return avo.XMM()
}

// join goes through the same registers at their full width, whose upper halves were cleared.
func (l level) join(halves [2]vector) vector {
	v := l.vector()
	if l.bytes == 64 {
		avo.VSHUFF32X4(operand.U8(0x44), halves[1].AsZ(), halves[0].AsZ(), v)
	} else {
		avo.VINSERTF128(operand.U8(1), halves[1], halves[0].AsY(), v)
	}
	return v
}

// lowest returns, in every lane, the least of v's unsigned lanes.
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

// gather fetches each point's window. Neighbouring points have windows that
// start within one vector's length of each other, so a load and a permutation
// serve them all, at a fraction of the cost of a gather instruction. Points
// that lie further on take another pass.
func (k *directKernel) gather(z, stride reg.Register, corners vector) (window [side][side]operand.Mem) {
	for n := range side * side {
		window[n/side][n%side] = k.slot()
	}
	lanes := k.bytes / 4
	pass := func(merge bool) {
		start, row := k.lowest(corners), avo.GP64()
		avo.VMOVD(start.AsX(), row.As32())
		avo.LEAQ(operand.Mem{Base: z, Index: row, Scale: 4}, row)
		index, last := k.op(avo.VPSUBD, corners, start), k.load(constant(math.Float32frombits(uint32(lanes-1))))
		// Lanes that are done hold all ones, which is beyond any corner.
		var now reg.Register
		if k.bytes == 64 {
			now = avo.K()
			avo.VPCMPUD(operand.U8(2), last, index, now)
			avo.VPTERNLOGD(operand.U8(0xFF), corners, corners, now, corners)
		} else {
			now = k.op(avo.VPCMPEQD, k.op(avo.VPMINUD, index, last), index)
			avo.VPOR(now, corners, corners)
		}
		for j := range side {
			for i, kept := range window[j] {
				from, v := operand.Mem{Base: row, Disp: 4 * i}, k.vector()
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
			avo.LEAQ(operand.Mem{Base: row, Index: stride, Scale: 4}, row)
		}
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
	avo.CMPL(done, operand.U32(1<<lanes-1))
	avo.JE(operand.LabelRef("gathered"))
	pass(true)
	avo.JMP(operand.LabelRef("pending"))
	avo.Label("gathered")
	return window
}

// An axis holds, for one direction, the squared offsets from the nodes and each
// patch's cardinal polynomials. Cardinals 0 and 2 have their signs left out.
type axis struct {
	squares   [side]operand.Mem
	cardinals [patches][4]operand.Mem
}

func (k *directKernel) axis(fraction vector, floor float32) (a axis) {
	var d [side]vector
	var halves, sixths [side]vector
	for i := range d {
		d[i] = k.add(fraction, constant(float32(3-i)))
		square := k.load(constant(floor))
		avo.VFMADD231PS(d[i], d[i], square)
		if a.squares[i] = k.keep(square); i > 0 {
			pair := k.mul(d[i-1], d[i])
			halves[i-1], sixths[i-1] = k.mul(pair, constant(0.5)), k.mul(pair, constant(1.0/6))
		}
		if p := i - 3; p >= 0 {
			a.cardinals[p] = [4]operand.Mem{
				k.keep(k.mul(sixths[p+2], d[p+1])), k.keep(k.mul(halves[p+2], d[p])),
				k.keep(k.mul(halves[p], d[p+3])), k.keep(k.mul(sixths[p], d[p+2])),
			}
		}
	}
	return a
}

// cubic evaluates patch p on a line of values.
func (k *directKernel) cubic(a *axis, p int, values *[side]vector) vector {
	sum := k.mul(values[p+1], a.cardinals[p][1])
	avo.VFNMADD231PS(a.cardinals[p][0], values[p], sum)
	avo.VFNMADD231PS(a.cardinals[p][2], values[p+2], sum)
	avo.VFMADD231PS(a.cardinals[p][3], values[p+3], sum)
	return sum
}

// sweep walks along a line of values and a line of factors. For each patch it
// hands over the cubic through the values and the product of the factors.
func (k *directKernel) sweep(a *axis, value, factor func(i int) vector, use func(p int, cubic, product vector)) {
	var values, factors, pairs [side]vector
	for i := range side {
		if values[i], factors[i] = value(i), factor(i); i > 0 {
			pairs[i-1] = k.mul(factors[i-1], factors[i])
		}
		if p := i - 3; p >= 0 {
			use(p, k.cubic(a, p, &values), k.mul(pairs[p], pairs[p+2]))
		}
	}
}

func direct(l level) {
	begin("direct"+l.name, "func(dst, z *float32, stride, last int, x, y *float64, left, top float64, n int)")
	dst, z, stride, xs, ys, n := argument("dst"), argument("z"), argument("stride"), argument("x"), argument("y"), argument("n")
	k := &directKernel{level: l, scratch: avo.GP64()}
	avo.LEAQ(avo.AllocLocal((scratchSlots+1)*l.bytes).Offset((scratchSlots/2+1)*l.bytes-1), k.scratch)
	avo.ANDQ(operand.I8(-l.bytes), k.scratch)
	splat := func(name string) vector {
		low, v := avo.XMM(), l.vector()
		avo.VMOVQ(argument(name), low)
		avo.VPBROADCASTD(low, v)
		return v
	}

	avo.Label("loop")
	columns, fx := k.split(xs, "left")
	rows, fy := k.split(ys, "top")
	corners := l.op(avo.VPMINUD, l.op(avo.VPADDD, l.op(avo.VPMULLD, rows, splat("stride")), columns), splat("last"))
	window := k.gather(z, stride, corners)
	x, y := k.axis(fx, 0), k.axis(fy, 1e-30)

	// Heights are taken from the base, so the surface comes out upside down.
	base := l.load(window[3][3])
	var cubics, products [side][patches]operand.Mem
	for j := range side {
		across := l.load(y.squares[j])
		k.sweep(&x,
			func(i int) vector { return l.op(avo.VSUBPS, base, window[j][i]) },
			func(i int) vector { return l.add(across, x.squares[i]) },
			func(a int, cubic, product vector) { cubics[j][a], products[j][a] = k.keep(cubic), k.keep(product) })
	}
	one, sum, total := l.load(constant(1)), l.load(constant(0)), l.load(constant(0))
	for a := range patches {
		k.sweep(&y,
			func(j int) vector { return l.load(cubics[j][a]) },
			func(j int) vector { return l.load(products[j][a]) },
			func(_ int, cubic, product vector) {
				weight := l.op(avo.VDIVPS, one, product)
				avo.VFMADD231PS(weight, cubic, sum)
				avo.VADDPS(weight, total, total)
			})
	}
	avo.VMOVUPS(l.op(avo.VSUBPS, base, l.op(avo.VDIVPS, sum, total)), operand.Mem{Base: dst})
	if k.used > scratchSlots {
		panic("the scratch area is too small")
	}

	avo.ADDQ(operand.U8(l.bytes), dst)
	avo.ADDQ(operand.U32(2*l.bytes), xs)
	avo.ADDQ(operand.U32(2*l.bytes), ys)
	avo.SUBQ(operand.U8(l.bytes/4), n)
	avo.JG(operand.LabelRef("loop"))
	end()
}
