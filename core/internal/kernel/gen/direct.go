package main

import (
	"math"

	avo "github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// In the direct kernel a point owns eight lanes, of which the first five are
// its five patches along x. AVX-512 holds two points side by side. Rows of
// heights are then plain loads, and nothing is gathered.

const patches = 5

type lanes struct{ level }

func (l lanes) points() int { return l.bytes / 32 }

// op emits result = a ∘ b, where b may be in memory.
func (l lanes) op(instruction func(...operand.Op), a reg.VecVirtual, b operand.Op) reg.VecVirtual {
	result := l.vector()
	instruction(b, a, result)
	return result
}

func (l lanes) add(a reg.VecVirtual, b operand.Op) reg.VecVirtual { return l.op(avo.VADDPS, a, b) }
func (l lanes) sub(a reg.VecVirtual, b operand.Op) reg.VecVirtual { return l.op(avo.VSUBPS, a, b) }
func (l lanes) mul(a reg.VecVirtual, b operand.Op) reg.VecVirtual { return l.op(avo.VMULPS, a, b) }

func (l lanes) perLane(value func(lane int) float32) operand.Mem {
	values := make([]float32, 16)
	for i := range values {
		values[i] = value(i % 8)
	}
	return table(values...)
}

func (l lanes) constant(v float32) operand.Mem { return l.perLane(func(int) float32 { return v }) }

// splat fills each point's lanes with the float at its address.
func (l lanes) splat(upper reg.Register, address func(point int) operand.Mem) reg.VecVirtual {
	v := l.vector()
	avo.VBROADCASTSS(address(0), v)
	if l.points() == 2 {
		avo.VBROADCASTSS(address(1), upper, v)
	}
	return v
}

// load reads eight floats at each point's address.
func (l lanes) load(address func(point int) operand.Mem) reg.VecVirtual {
	v := l.vector()
	if l.points() == 1 {
		avo.VMOVUPS(address(0), v)
	} else {
		avo.VBROADCASTF32X8(address(0), v)
		avo.VINSERTF32X8(operand.U8(1), address(1), v, v)
	}
	return v
}

// offsets returns the point's distance from node k of each patch.
func (l lanes) offsets(fraction reg.VecVirtual) (d [4]reg.VecVirtual) {
	for k := range d {
		d[k] = l.add(fraction, l.perLane(func(patch int) float32 { return float32(3 - min(patch, patches-1) - k) }))
	}
	return d
}

func (l lanes) cardinals(d [4]reg.VecVirtual) [4]reg.VecVirtual {
	first, last := l.mul(d[0], d[1]), l.mul(d[2], d[3])
	return [4]reg.VecVirtual{
		l.mul(l.mul(last, d[1]), l.constant(-1.0/6)), l.mul(l.mul(last, d[0]), l.constant(0.5)),
		l.mul(l.mul(first, d[3]), l.constant(-0.5)), l.mul(l.mul(first, d[2]), l.constant(1.0/6)),
	}
}

// weights stores, for each row of patches, 1 over each patch's product of squared distances.
func (l lanes) weights(dx [4]reg.VecVirtual, fy reg.VecVirtual, store func(b int, w reg.VecVirtual)) {
	// A row's product is (Y² + s₀Y + p₀)(Y² + s₁Y + p₁) in Y = dy², with no negative term.
	var sum, product [2]reg.VecVirtual
	for i := range sum {
		a, b := l.mul(dx[2*i], dx[2*i]), l.mul(dx[2*i+1], dx[2*i+1])
		sum[i], product[i] = l.add(a, b), l.mul(a, b)
	}
	var rows, pairs [8]reg.VecVirtual
	for j := range rows {
		across := l.add(fy, l.constant(float32(3-j)))
		avo.VFMADD213PS(l.constant(1e-30), across, across)
		var half [2]reg.VecVirtual
		for i := range half {
			half[i] = l.add(across, sum[i])
			avo.VFMADD213PS(product[i], across, half[i])
		}
		if rows[j] = l.mul(half[0], half[1]); j > 0 {
			pairs[j-1] = l.mul(rows[j-1], rows[j])
		}
		if j >= 3 {
			one := l.vector()
			avo.VMOVUPS(l.constant(1), one)
			store(j-3, l.op(avo.VDIVPS, one, l.mul(pairs[j-3], pairs[j-1])))
		}
	}
}

// total sums each point's five patches: of a into its lane 0, and of b into its lane 1.
func (l lanes) total(a, b reg.VecVirtual) reg.VecVirtual {
	used := l.perLane(func(lane int) float32 {
		if lane < patches {
			return math.Float32frombits(math.MaxUint32)
		}
		return 0
	})
	a, b = l.op(avo.VANDPS, a, used), l.op(avo.VANDPS, b, used)
	v, other := l.add(l.op(avo.VUNPCKLPS, a, b), l.op(avo.VUNPCKHPS, a, b)), l.vector()
	if l.points() == 2 {
		avo.VSHUFF32X4(operand.U8(0xB1), v, v, other)
	} else {
		avo.VPERM2F128(operand.U8(1), v, v, other)
	}
	v = l.add(v, other)
	avo.VPERMILPS(operand.U8(0x4E), v, other)
	return l.add(v, other)
}

func direct(width level) {
	l := lanes{width}
	begin("direct"+l.name, "func(dst, z *float32, stride int, corner *int32, fx, fy *float32, n int)")
	dst, z, stride, corner := argument("dst"), argument("z"), argument("stride"), argument("corner")
	fxs, fys, n := argument("fx"), argument("fy"), argument("n")
	scratch, spill := avo.GP64(), func(base reg.Register, i int) operand.Mem { return operand.Mem{Base: base, Disp: i * l.bytes} }
	avo.LEAQ(avo.AllocLocal((patches+5)*l.bytes).Offset(l.bytes-1), scratch)
	avo.ANDQ(operand.I8(-l.bytes), scratch)
	var upper reg.Register
	if l.points() == 2 {
		bits := avo.GP32()
		avo.MOVL(operand.U32(0xFF00), bits)
		upper = avo.K()
		avo.KMOVW(bits, upper)
	}
	each := func(base reg.Register) func(int) operand.Mem {
		return func(point int) operand.Mem { return operand.Mem{Base: base, Disp: 4 * point} }
	}

	avo.Label("loop")
	fy := l.splat(upper, each(fys))
	for k, cardinal := range l.cardinals(l.offsets(fy)) {
		avo.VMOVUPS(cardinal, spill(scratch, patches+k))
	}
	dx := l.offsets(l.splat(upper, each(fxs)))
	along := l.cardinals(dx)
	l.weights(dx, fy, func(b int, w reg.VecVirtual) { avo.VMOVUPS(w, spill(scratch, b)) })

	rows := make([]reg.Register, l.points())
	for point := range rows {
		rows[point] = avo.GP64()
		avo.MOVLQSX(each(corner)(point), rows[point])
		avo.LEAQ(operand.Mem{Base: z, Index: rows[point], Scale: 4}, rows[point])
	}
	third := avo.GP64()
	avo.LEAQ(operand.Mem{Base: stride, Index: stride, Scale: 2}, third)
	base := l.splat(upper, func(point int) operand.Mem { return operand.Mem{Base: rows[point], Index: third, Scale: 4, Disp: 12} })

	var value [patches]reg.VecVirtual
	var sum, total reg.VecVirtual
	for j := range 8 {
		node := func(k int) reg.VecVirtual {
			return l.load(func(point int) operand.Mem { return operand.Mem{Base: rows[point], Disp: 4 * k} })
		}
		// The cardinals sum to 1, so the second node needs none.
		second := node(1)
		row := l.sub(second, base)
		for _, k := range []int{0, 2, 3} {
			avo.VFMADD231PS(l.sub(node(k), second), along[k], row)
		}
		for _, r := range rows {
			avo.LEAQ(operand.Mem{Base: r, Index: stride, Scale: 4}, r)
		}
		for b := max(j-3, 0); b <= min(j, patches-1); b++ {
			cardinal := l.splat(upper, func(point int) operand.Mem { return spill(scratch, patches+j-b).Offset(32*point + 4*b) })
			if b == j {
				value[b] = l.mul(row, cardinal)
			} else {
				avo.VFMADD231PS(row, cardinal, value[b])
			}
		}
		switch b := j - 3; {
		case b == 0:
			total = l.vector()
			avo.VMOVUPS(spill(scratch, b), total)
			sum = l.mul(value[b], total)
		case b > 0:
			avo.VFMADD231PS(spill(scratch, b), value[b], sum)
			avo.VADDPS(spill(scratch, b), total, total)
		}
	}
	sums, divisor := l.total(sum, total), l.vector()
	avo.VPERMILPS(operand.U8(0xB1), sums, divisor)
	result := l.add(l.op(avo.VDIVPS, sums, divisor), base)
	avo.VMOVSS(result.AsX(), each(dst)(0))
	if l.points() == 2 {
		avo.VEXTRACTF32X4(operand.U8(2), result, result.AsX())
		avo.VMOVSS(result.AsX(), each(dst)(1))
	}
	for _, pointer := range []reg.Register{dst, corner, fxs, fys} {
		avo.ADDQ(operand.U8(4*l.points()), pointer)
	}
	avo.SUBQ(operand.U8(l.points()), n)
	avo.JG(operand.LabelRef("loop"))
	end()
}
