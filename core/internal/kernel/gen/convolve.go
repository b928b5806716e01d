package main

import (
	avo "github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// convolveArguments are those that both architectures have.
const convolveArguments = "dst *FLOAT, stride, far, flip int, src *FLOAT, offsets []int32, weights *FLOAT, " +
	"keep FLOAT, n int"

// A bank is a kind of convolution: how many sums it keeps, and how many taps it takes at a time.
type bank struct {
	name       string
	sums, taps int
}

var banks = []bank{
	{name: "1", sums: 1, taps: 1},
	{name: "4", sums: 4, taps: 1},
	{name: "Mirrored", sums: 4, taps: 2},
	{name: "Flipped", sums: 8, taps: 4},
}

// input returns which of the taps' sums and differences goes into sum s. Each serves two stencils.
func (b bank) input(s int) int { return s / 2 % b.taps }

// row returns to which of four rows sum s is written. Mirror images come in reverse.
func (b bank) row(s int) int {
	if b.taps == 1 {
		return s % 4
	}
	return [...]int{0, 1, 3, 2}[s%4]
}

// butterfly replaces each two values that lie step apart by their sum and their difference.
func (a arithmetic) butterfly(values []vector, step int) {
	for i := range values {
		if i&step == 0 && i+step < len(values) {
			sum := a.add(values[i], values[i+step])
			difference := a.sub(values[i], values[i+step])
			values[i], values[i+step] = sum, difference
		}
	}
}

// A convolveKernel holds the registers of a convolution's arguments.
type convolveKernel struct {
	arithmetic
	bank                   bank
	dst, stride, far       reg.Register
	src, n                 reg.Register
	offsets, taps, weights reg.Register
	hints                  []reg.Register // the addresses to prefetch
}

// convolve loads each height once for all sums, and each weight once for as
// many vectors of cells as the registers hold.
func convolve(a arithmetic, b bank) {
	signature := a.signature("func(" + convolveArguments + ", ahead, flipAhead uintptr)")
	begin("convolve"+b.name+a.precision.name+a.level.name, signature)
	k := convolveKernel{
		arithmetic: a,
		bank:       b,
		dst:        argument("dst"),
		stride:     argument("stride"),
		src:        argument("src"),
		weights:    argument("weights"),
		n:          argument("n"),
		far:        argument("far"),
		hints:      []reg.Register{argument("ahead")},
	}
	if b.taps == 4 {
		k.hints = append(k.hints, argument("flipAhead"))
	}
	k.offsets = avo.Load(avo.Param("offsets").Base(), avo.GP64())
	k.taps = avo.Load(avo.Param("offsets").Len(), avo.GP64())

	vectors := 4
	if b.sums > 1 {
		registers := a.bytes / 2         // AVX2 has 16, and AVX-512 has 32.
		vectors = registers / 2 / b.sums // The sums take half of them.
	}
	k.loop("wide", vectors)
	k.loop("narrow", 1)
	end()
}

// loop does so many vectors of cells at a time, for as long as the last of them has any cell.
func (k *convolveKernel) loop(label string, vectors int) {
	avo.Label(label)
	avo.CMPQ(k.n, operand.U8((vectors-1)*k.lanes()+1))
	avo.JL(operand.LabelRef(label + "Done"))
	k.prefetch(min(k.bank.sums, 4) * vectors * k.bytes)
	centres := make([]vector, vectors)
	sums := make([][]vector, vectors)
	for v := range centres {
		centres[v] = k.load(operand.Mem{Base: k.src, Disp: v * k.bytes})
		for range k.bank.sums {
			sum := k.vector()
			avo.VXORPS(sum, sum, sum)
			sums[v] = append(sums[v], sum)
		}
	}
	k.weighTaps(label+"Tap", centres, sums)
	k.store(centres, sums)
	avo.ADDQ(operand.U32(vectors*k.bytes), k.src)
	avo.ADDQ(operand.U32(vectors*k.bytes), k.dst)
	avo.SUBQ(operand.U8(vectors*k.lanes()), k.n)
	avo.JMP(operand.LabelRef(label))
	avo.Label(label + "Done")
}

func (k *convolveKernel) prefetch(bytes int) {
	const cacheLine = 64
	for _, hint := range k.hints {
		for line := 0; line < bytes; line += cacheLine {
			avo.PREFETCHT0(operand.Mem{Base: hint, Disp: line})
		}
		avo.ADDQ(operand.U32(bytes), hint)
	}
}

// weighTaps is the loop over the taps.
func (k *convolveKernel) weighTaps(label string, centres []vector, sums [][]vector) {
	b := k.bank
	tap := avo.GP64()
	weight := avo.GP64()
	avo.XORQ(tap, tap)
	avo.MOVQ(k.weights, weight)

	avo.Label(label)
	// A drop is the centre less the tap, since memory can only be the subtrahend. So its products are subtracted.
	drops := make([][]vector, len(centres))
	for t := range b.taps {
		offset := avo.GP64()
		avo.MOVLQSX(operand.Mem{Base: k.offsets, Index: tap, Scale: 4, Disp: 4 * t}, offset)
		for v := range drops {
			heights := operand.Mem{Base: k.src, Index: offset, Scale: k.size, Disp: v * k.bytes}
			drops[v] = append(drops[v], k.sub(centres[v], heights))
			for step := 1; t == b.taps-1 && step < b.taps; step *= 2 {
				k.butterfly(drops[v], step)
			}
		}
	}
	for s := range b.sums {
		w := k.spread(operand.Mem{Base: weight, Disp: s * int(k.size)})
		for v := range drops {
			k.fuseNegated(w, drops[v][b.input(s)], sums[v][s])
		}
	}
	avo.ADDQ(operand.U8(b.sums*int(k.size)), weight)
	avo.ADDQ(operand.U8(b.taps), tap)
	avo.CMPQ(tap, k.taps)
	avo.JL(operand.LabelRef(label))
}

// store combines the even and odd parts, adds the centres back, and writes each sum to its row.
func (k *convolveKernel) store(centres []vector, sums [][]vector) {
	keep := k.spread(address("keep"))
	for v := range sums {
		for step := 2; step <= k.bank.taps; step *= 2 {
			k.butterfly(sums[v], step)
		}
	}
	upper := avo.GP64()
	lower := avo.GP64()
	rows := []operand.Mem{
		{Base: upper},
		{Base: upper, Index: k.stride, Scale: k.size},
		{Base: lower},
		{Base: lower, Index: k.stride, Scale: k.size},
	}
	avo.MOVQ(k.dst, upper)
	for s := range k.bank.sums {
		if s == len(rows) {
			avo.LEAQ(operand.Mem{Base: k.dst, Index: argument("flip"), Scale: k.size}, upper)
		}
		if s%len(rows) == 0 {
			avo.LEAQ(operand.Mem{Base: upper, Index: k.far, Scale: k.size}, lower)
		}
		for v := range sums {
			k.fuse(keep, centres[v], sums[v][s])
			avo.VMOVUPS(sums[v][s], rows[k.bank.row(s)].Offset(v*k.bytes))
		}
	}
}
