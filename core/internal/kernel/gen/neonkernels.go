package main

import (
	"math/bits"
	"slices"
)

// The constants at the top of each kernel name its registers: first the general ones, then any vectors.

// butterfly is [arithmetic.butterfly]. It writes each sum to a spare register, and hands back the one that it frees.
func (a *neon) butterfly(values []int, step int, spare *int) {
	for i := range values {
		if i&step == 0 && i+step < len(values) {
			a.op("add", *spare, values[i], values[i+step])
			a.op("sub", values[i+step], values[i], values[i+step])
			values[i], *spare = *spare, values[i]
		}
	}
}

func (a *neon) convolve(p precision, b bank) {
	const dst, stride, far, flip, src, offsets, taps, weights, n = 0, 1, 2, 3, 4, 5, 6, 7, 8
	const tap, weight, left, at, upper = 9, 10, 11, 12, 13
	a.begin("convolve"+b.name+p.name, p.signature("func("+convolveArguments+")"))
	a.wide = p.size == 8
	a.arguments(dst, "dst", "stride", "far", "flip", "src", "offsets_base", "offsets_len", "weights", "n")
	size := int(p.size)
	lanes := 16 / size
	shift := bits.TrailingZeros8(p.size) // This turns elements into bytes.
	vectors := min(4, 16/b.sums)
	if b.taps > 1 {
		vectors = 2
	}
	// take hands out vector registers.
	next := 0
	take := func(count int) (registers []int) {
		for range count {
			registers = append(registers, next)
			next++
		}
		return registers
	}
	centre := take(vectors)
	spare := take(1)[0]
	keep := take(1)[0]
	factors := take(min(2, (b.sums+lanes-1)/lanes))
	var sums, rises [4][]int
	for v := range vectors {
		sums[v] = take(b.sums)
		rises[v] = take(b.taps)
	}
	a.splatArgument("keep", keep)

	a.label("cells")
	for v := range vectors {
		a.load(centre[v], src, 16*v)
		for _, sum := range sums[v] {
			a.zero(sum)
		}
	}
	a.line("MOVD R%d, R%d", offsets, tap)
	a.line("MOVD R%d, R%d", weights, weight)
	a.line("MOVD R%d, R%d", taps, left)
	a.label("tap")
	for t := range b.taps {
		a.line("MOVW.P 4(R%d), R%d", tap, at)
		a.line("ADD R%d<<%d, R%d, R%[1]d", at, shift, src)
		for v := range vectors {
			a.load(rises[v][t], at, 16*v)
			a.op("sub", rises[v][t], rises[v][t], centre[v])
		}
	}
	for v := range vectors {
		for step := 1; step < b.taps; step *= 2 {
			a.butterfly(rises[v], step, &spare)
		}
	}
	for s := range b.sums {
		factor := factors[s/lanes%len(factors)]
		if b.sums == 1 {
			a.line("%s (R%d), F%d", map[int]string{4: "FMOVS", 8: "FMOVD"}[size], weight, factor)
		} else if s%lanes == 0 {
			a.load(factor, weight, s*size)
		}
		for v := range vectors {
			a.fuseLane(sums[v][s], rises[v][b.input(s)], factor, s%lanes)
		}
	}
	a.line("ADD $%d, R%d", b.sums*size, weight)
	a.loop(left, b.taps, "tap")

	spare = rises[0][0] // This is done with. The registers that the loop starts from must stay as they are.
	for v := range vectors {
		results := slices.Clone(sums[v])
		for step := 2; step <= b.taps; step *= 2 {
			a.butterfly(results, step, &spare)
		}
		for s, result := range results {
			a.line("MOVD R%d, R%d", dst, upper)
			// The row is reached by adding some of stride, far and flip, whose registers follow each other.
			for k, taken := range []bool{b.row(s)%2 == 1, b.row(s) >= 2, s >= 4} {
				if taken {
					a.line("ADD R%d<<%d, R%d", stride+k, shift, upper)
				}
			}
			a.op("fuse", result, keep, centre[v])
			a.store(result, upper, 16*v)
		}
	}
	a.line("ADD $%d, R%d", 16*vectors, src)
	a.line("ADD $%d, R%d", 16*vectors, dst)
	a.loop(n, lanes*vectors, "cells")
	a.line("RET")
}

// scatter has a row of nodes in two registers, from V0 on.
func (a *neon) scatter() {
	const dst, z, stride, corner, xs, ys, terms, point, n, row, x, y, left = 0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12
	const fractions, sums, across, down, columns, coefficients = 16, 17, 19, 21, 23, 25
	a.begin("scatter", scatterSignature)
	a.arguments(dst, "dst", "z", "stride", "corner", "xs", "ys", "terms", "points", "n")
	field := func(offset, from, to int) {
		a.line("MOVW %d(R%d), R%d", offset, point, to)
		shift := 2
		if from != z {
			a.line("MUL R%d, R%d", terms, to)
			shift += partShift
		}
		a.line("ADD R%d<<%d, R%d, R%[1]d", to, shift, from)
	}
	cubic := func(table, lane, result int) {
		last := coefficients
		a.line("FLDPQ.P 32(R%d), (F%d, F%d)", table, last, last+1)
		for _, into := range []int{result, coefficients, result} {
			a.line("FLDPQ.P 32(R%d), (F%d, F%d)", table, into, into+1)
			a.fuseLane(into, last, fractions, lane)
			a.fuseLane(into+1, last+1, fractions, lane)
			last = into
		}
	}
	a.label("point")
	field(pointBase, z, row)
	a.line("VLD1R (R%d), [V%d.S4]", row, columns)
	a.line("ADD R%d<<2, R%d", corner, row)
	for v := 0; v < 16; v += 2 {
		a.line("FLDPQ (R%d), (F%d, F%d)", row, v, v+1)
		a.line("ADD R%d<<2, R%d", stride, row)
		a.op("sub", v, v, columns)
		a.op("sub", v+1, v+1, columns)
	}
	field(pointX, xs, x)
	field(pointY, ys, y)
	a.line("FMOVD %d(R%d), F%d", pointU, point, fractions)
	a.zero(sums)
	a.zero(sums + 1)
	a.line("MOVD R%d, R%d", terms, left)
	a.label("term")
	cubic(x, 0, across)
	cubic(y, (pointV-pointU)/4, down)
	for half := range 2 {
		a.zero(columns + half)
		for b := range 8 {
			a.fuseLane(columns+half, 2*b+half, down+b/4, b%4)
		}
		a.op("fuse", sums+half, columns+half, across+half)
	}
	a.loop(left, 1, "term")
	a.op("add", sums, sums, sums+1)
	a.op("addPairs", sums, sums, sums)
	a.op("addPairs", sums, sums, sums)
	a.line("FMOVS (R%d), F%d", dst, columns)
	a.line("FADDS F%d, F%d", columns, sums)
	a.line("FMOVS.P F%d, 4(R%d)", sums, dst)
	a.line("ADD $%d, R%d", pointSize, point)
	a.loop(n, 1, "point")
	a.line("RET")
}

func (a *neon) interleave() {
	const dst, step, src, stride, n, row = 0, 1, 2, 3, 4, 5
	a.begin("interleave4", interleaveSignature)
	a.arguments(dst, "dst", "step", "src", "stride", "n")
	a.label("loop")
	a.line("MOVD R%d, R%d", src, row)
	for v := range 4 {
		a.load(v, row, 0)
		a.line("ADD R%d<<2, R%d", stride, row)
	}
	for half := range 2 {
		a.line("VZIP%d V1.S4, V0.S4, V4.S4", half+1)
		a.line("VZIP%d V3.S4, V2.S4, V5.S4", half+1)
		for column := range 2 {
			a.line("VZIP%d V5.D2, V4.D2, V6.D2", column+1)
			a.store(6, dst, 0)
			a.line("ADD R%d<<2, R%d", step, dst)
		}
	}
	a.line("ADD $16, R%d", src)
	a.loop(n, 4, "loop")
	a.line("RET")
}

func (a *neon) plain() {
	const values, n = 0, 1
	const low, high, avoid, margin, inside, near, v, test = 0, 1, 2, 3, 4, 5, 6, 7
	a.begin("plain", plainSignature)
	a.arguments(values, "values", "n")
	for k, name := range []string{"low", "high", "avoid", "margin"} {
		a.splatArgument(name, low+k)
	}
	a.line("VMOVI $255, V%d.B16", inside)
	a.zero(near)
	gather := func(how string, into int) { a.line("%s V%d.B16, V%d.B16, V%[3]d.B16", how, test, into) }
	a.label("loop")
	a.line("FMOVQ.P 16(R%d), F%d", values, v)
	a.op("greater", test, v, low)
	gather("VAND", inside)
	a.op("greater", test, high, v)
	gather("VAND", inside)
	a.op("distance", v, v, avoid)
	a.op("notLess", test, margin, v)
	gather("VORR", near)
	a.loop(n, 4, "loop")
	// The values are plain if all bits of inside are set, and none of near.
	a.line("MOVD $-1, R2")
	for half := range 2 {
		a.line("VMOV V%d.D[%d], R3", inside, half)
		a.line("AND R3, R2")
		a.line("VMOV V%d.D[%d], R3", near, half)
		a.line("BIC R3, R2")
	}
	a.line("CMN $1, R2")
	a.line("CSET EQ, R2")
	a.line("MOVB R2, ret+%d(FP)", a.offsets["ret"])
	a.line("RET")
}
