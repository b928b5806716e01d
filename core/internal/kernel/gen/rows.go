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
	dst, step, src, stride, n := argument("dst"), argument("step"), argument("src"), argument("stride"), argument("n")
	lower := avo.GP64()
	avo.LEAQ(operand.Mem{Base: src, Index: stride, Scale: 8}, lower)
	avo.Label("loop")
	var pairs, columns [4]reg.VecVirtual
	for i, row := range []reg.Register{src, lower} {
		a, b := avo.YMM(), avo.YMM()
		avo.VMOVUPS(operand.Mem{Base: row}, a)
		avo.VMOVUPS(operand.Mem{Base: row, Index: stride, Scale: 4}, b)
		pairs[i], pairs[2+i] = avo.YMM(), avo.YMM()
		avo.VUNPCKLPS(b, a, pairs[i])
		avo.VUNPCKHPS(b, a, pairs[2+i])
		avo.ADDQ(operand.U8(32), row)
	}
	for i := 0; i < 4; i += 2 {
		columns[i], columns[i+1] = avo.YMM(), avo.YMM()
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

func plain() {
	const lessOrEqual, notLess, notGreater = 2, 5, 10 // the last two hold for NaN
	begin("plainAVX2", plainSignature)
	values, n := argument("values"), argument("n")
	bound := map[string]reg.VecVirtual{}
	for _, name := range []string{"low", "high", "avoid", "margin"} {
		bound[name] = avo.YMM()
		avo.VBROADCASTSS(address(name), bound[name])
	}
	odd, magnitude, v, test := avo.YMM(), avo.YMM(), avo.YMM(), avo.YMM()
	avo.VXORPS(odd, odd, odd)
	avo.VBROADCASTSS(words(1<<31), magnitude)
	avo.Label("loop")
	avo.VMOVUPS(operand.Mem{Base: values}, v)
	avo.VCMPPS(operand.U8(notGreater), bound["low"], v, test)
	avo.VORPS(test, odd, odd)
	avo.VCMPPS(operand.U8(notLess), bound["high"], v, test)
	avo.VORPS(test, odd, odd)
	avo.VSUBPS(bound["avoid"], v, v)
	avo.VANDNPS(v, magnitude, v)
	avo.VCMPPS(operand.U8(lessOrEqual), bound["margin"], v, test)
	avo.VORPS(test, odd, odd)
	avo.ADDQ(operand.U8(32), values)
	avo.SUBQ(operand.U8(8), n)
	avo.JG(operand.LabelRef("loop"))
	result := avo.GP8()
	avo.VTESTPS(odd, odd)
	avo.SETEQ(result)
	avo.Store(result, avo.ReturnIndex(0))
	end()
}

func extremes() {
	begin("extremesAVX2", "func(values *float64, n int, lanes *[12]float64)")
	values, n, lanes := argument("values"), argument("n"), argument("lanes")
	low, high, sum, v := avo.YMM(), avo.YMM(), avo.YMM(), avo.YMM()
	results := []reg.VecVirtual{low, high, sum}
	for i, r := range results {
		avo.VMOVUPD(operand.Mem{Base: lanes, Disp: 32 * i}, r)
	}
	avo.Label("loop")
	avo.VMOVUPD(operand.Mem{Base: values}, v)
	avo.VMINPD(low, v, low)
	avo.VMAXPD(high, v, high)
	avo.VADDPD(sum, v, sum)
	avo.ADDQ(operand.U8(32), values)
	avo.SUBQ(operand.U8(4), n)
	avo.JG(operand.LabelRef("loop"))
	for i, r := range results {
		avo.VMOVUPD(r, operand.Mem{Base: lanes, Disp: 32 * i})
	}
	end()
}
