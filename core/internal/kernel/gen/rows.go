package main

import (
	avo "github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

const (
	interleaveSignature = "func(dst *float32, step int, src *float32, stride int, n int)"
	plainSignature      = "func(values *float32, n int, low, high, avoid, margin float32) bool"
)

// interleave transposes four rows, eight columns at a time. Stores bound it, so AVX-512 would gain nothing.
func interleave() {
	begin("interleave4AVX2", interleaveSignature)
	dst := argument("dst")
	step := argument("step")
	src := argument("src")
	stride := argument("stride")
	n := argument("n")
	lower := avo.GP64()
	avo.LEAQ(operand.Mem{Base: src, Index: stride, Scale: 8}, lower)
	avo.Label("loop")
	// pairs hold two rows of two columns in each half, and columns hold all four rows of one column in each half.
	var pairs, columns [4]reg.VecVirtual
	for i, row := range []reg.Register{src, lower} {
		a := avo.YMM()
		b := avo.YMM()
		avo.VMOVUPS(operand.Mem{Base: row}, a)
		avo.VMOVUPS(operand.Mem{Base: row, Index: stride, Scale: 4}, b)
		pairs[i] = avo.YMM()
		pairs[2+i] = avo.YMM()
		avo.VUNPCKLPS(b, a, pairs[i])
		avo.VUNPCKHPS(b, a, pairs[2+i])
		avo.ADDQ(operand.U8(32), row)
	}
	for i := 0; i < 4; i += 2 {
		columns[i] = avo.YMM()
		columns[i+1] = avo.YMM()
		avo.VUNPCKLPD(pairs[i+1], pairs[i], columns[i])
		avo.VUNPCKHPD(pairs[i+1], pairs[i], columns[i+1])
	}
	for i := range 8 {
		if i < 4 {
			avo.VMOVUPS(columns[i].AsX(), operand.Mem{Base: dst})
		} else {
			avo.VEXTRACTF128(operand.U8(1), columns[i-4], operand.Mem{Base: dst})
		}
		avo.LEAQ(operand.Mem{Base: dst, Index: step, Scale: 4}, dst)
	}
	avo.SUBQ(operand.U8(8), n)
	avo.JG(operand.LabelRef("loop"))
	end()
}

// plain gathers in odd the lanes that fail any of the three tests.
func plain() {
	const lessOrEqual, notLess, notGreater = 2, 5, 10 // The last two hold for NaN.
	begin("plainAVX2", plainSignature)
	values := argument("values")
	n := argument("n")
	bound := map[string]reg.VecVirtual{}
	for _, name := range []string{"low", "high", "avoid", "margin"} {
		bound[name] = avo.YMM()
		avo.VBROADCASTSS(address(name), bound[name])
	}
	odd := avo.YMM()
	sign := avo.YMM()
	v := avo.YMM()
	test := avo.YMM()
	avo.VXORPS(odd, odd, odd)
	avo.VBROADCASTSS(words(1<<31), sign)
	avo.Label("loop")
	avo.VMOVUPS(operand.Mem{Base: values}, v)
	// The tests are combined first, so that each round waits for only one instruction of the last.
	failed := avo.YMM()
	avo.VCMPPS(operand.U8(notGreater), bound["low"], v, failed)
	avo.VCMPPS(operand.U8(notLess), bound["high"], v, test)
	avo.VORPS(test, failed, failed)
	avo.VSUBPS(bound["avoid"], v, v)
	avo.VANDNPS(v, sign, v)
	avo.VCMPPS(operand.U8(lessOrEqual), bound["margin"], v, test)
	avo.VORPS(test, failed, failed)
	avo.VORPS(failed, odd, odd)
	avo.ADDQ(operand.U8(32), values)
	avo.SUBQ(operand.U8(8), n)
	avo.JG(operand.LabelRef("loop"))
	result := avo.GP8()
	avo.VTESTPS(odd, odd)
	avo.SETEQ(result)
	avo.Store(result, avo.ReturnIndex(0))
	end()
}

// extremes updates the three vectors in lanes: the least values, the greatest, and the sums. It combines
// four vectors of values with each other first, so that each round waits less for the last.
func extremes() {
	a := arithmetic{level: avx2, precision: double}
	begin("extremesAVX2", "func(values *float64, n int, lanes *[12]float64)")
	values := argument("values")
	n := argument("n")
	lanes := argument("lanes")
	combiners := []instruction{avo.VMINPD, avo.VMAXPD, avo.VADDPD}
	results := make([]vector, len(combiners))
	for k := range results {
		results[k] = a.load(operand.Mem{Base: lanes, Disp: k * a.bytes})
	}
	avo.Label("loop")
	var v [4]vector
	for i := range v {
		v[i] = a.load(operand.Mem{Base: values, Disp: i * a.bytes})
	}
	for k, combine := range combiners {
		all := a.op(combine, a.op(combine, v[0], v[1]), a.op(combine, v[2], v[3]))
		combine(all, results[k], results[k])
	}
	avo.ADDQ(operand.U32(len(v)*a.bytes), values)
	avo.SUBQ(operand.U8(len(v)*a.lanes()), n)
	avo.JG(operand.LabelRef("loop"))
	for k, result := range results {
		avo.VMOVUPD(result, operand.Mem{Base: lanes, Disp: k * a.bytes})
	}
	end()
}

// toBytes narrows eight floats to whole numbers of 32 bits, then of 16 and then of 8.
func toBytes() {
	a := arithmetic{level: avx2, precision: single}
	begin("toBytesAVX2", "func(dst *uint8, src *float32, n int)")
	dst := argument("dst")
	src := argument("src")
	a.eachVector(func(i reg.Register) {
		whole := a.vector()
		packed := a.half()
		avo.VCVTTPS2DQ(operand.Mem{Base: src, Index: i, Scale: a.size}, whole)
		avo.VEXTRACTI128(operand.U8(1), whole, packed)
		avo.VPACKSSDW(packed, whole.AsX(), packed)
		avo.VPACKUSWB(packed, packed, packed)
		avo.VMOVQ(packed, operand.Mem{Base: dst, Index: i, Scale: 1})
	})
	end()
}

// The kernels below do not fuse products with sums, so that their plain loops can finish a row with the same bits.

func parabola() {
	a := arithmetic{level: avx2, precision: double}
	begin("parabolaAVX2", "func(dst, t *float64, constant, linear, square float64, n int)")
	dst := argument("dst")
	ts := argument("t")
	constant := a.spread(address("constant"))
	linear := a.spread(address("linear"))
	square := a.spread(address("square"))
	a.eachVector(func(i reg.Register) {
		t := a.load(operand.Mem{Base: ts, Index: i, Scale: a.size})
		inner := a.add(a.mul(t, square), linear)
		avo.VMOVUPD(a.add(a.mul(t, inner), constant), operand.Mem{Base: dst, Index: i, Scale: a.size})
	})
	end()
}

// addRises reads heights of the given precision, and sums them in float64.
func addRises(heights precision) {
	a := arithmetic{level: avx2, precision: double}
	const signature = "func(sums, tilts *float64, row, base *FLOAT, weight, tilt float64, n int)"
	begin("addRises"+heights.name+"AVX2", heights.signature(signature))
	row := argument("row")
	base := argument("base")
	totals := []reg.Register{argument("sums"), argument("tilts")}
	factors := []vector{a.spread(address("weight")), a.spread(address("tilt"))}
	a.eachVector(func(i reg.Register) {
		widen := func(from reg.Register) vector {
			at := operand.Mem{Base: from, Index: i, Scale: heights.size}
			if heights.size == a.size {
				return a.load(at)
			}
			v := a.vector()
			avo.VCVTPS2PD(at, v)
			return v
		}
		rise := a.sub(widen(row), widen(base))
		for k, total := range totals {
			at := operand.Mem{Base: total, Index: i, Scale: a.size}
			avo.VMOVUPD(a.add(a.mul(rise, factors[k]), at), at)
		}
	})
	end()
}

// eachVector runs body with the index of each vector's first element, up to the argument n.
func (a arithmetic) eachVector(body func(i reg.Register)) {
	n := argument("n")
	i := avo.GP64()
	avo.XORQ(i, i)
	avo.Label("loop")
	body(i)
	avo.ADDQ(operand.U8(a.lanes()), i)
	avo.CMPQ(i, n)
	avo.JL(operand.LabelRef("loop"))
}
