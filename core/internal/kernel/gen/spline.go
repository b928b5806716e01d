package main

import (
	"math"

	avo "github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
)

const splineSignature = "func(dst, c *float32, stride, last int, x, y *float64, scale, left, top float64, n int)"

// splineWeights is kernel's splineWeightsAt: the weights of the first, third and fourth coefficient.
func (a arithmetic) splineWeights(t vector) [3]vector {
	const sixth = 1.0 / 6
	s := a.sub(a.load(a.constant(1)), t)
	first := a.mul(a.mul(s, s), a.mul(s, a.constant(sixth)))
	fourth := a.mul(a.mul(t, t), a.mul(t, a.constant(sixth)))
	inner := a.load(a.constant(1))
	a.fuse(t, s, inner)
	third := a.load(a.constant(sixth))
	a.fuse(a.mul(t, a.constant(0.5)), inner, third)
	return [3]vector{first, third, fourth}
}

// weighSpline is kernel's splineWeights.weigh.
func (a arithmetic) weighSpline(weights [3]vector, c [4]vector) vector {
	sum := a.mul(weights[0], a.sub(c[0], c[1]))
	a.fuse(weights[1], a.sub(c[2], c[1]), sum)
	a.fuse(weights[2], a.sub(c[3], c[1]), sum)
	return a.add(c[1], sum)
}

// splineBatch is how many vectors of points are placed before any is weighed. Placing and weighing in one loop
// would make a chain of results so long that the processor could not overlap one vector with the next.
const splineBatch = 8

// spline works on batches of points. For each vector of them, the stack holds the corners and both fractions.
func spline() {
	a := arithmetic{level: avx2, precision: single}
	begin("splineAVX2", splineSignature)
	dst := argument("dst")
	xs := argument("x")
	ys := argument("y")
	n := argument("n")
	stride := argument("stride")
	var rows [4]operand.Mem
	for j := range rows {
		row := argument("c")
		for range j {
			avo.LEAQ(operand.Mem{Base: row, Index: stride, Scale: a.size}, row)
		}
		rows[j] = operand.Mem{Base: row}
	}
	scale := arithmetic{level: avx2, precision: double}.spread(address("scale"))
	recordBytes := 3 * a.bytes
	records := avo.AllocLocal(splineBatch * recordBytes)
	used := avo.GP64() // the bytes of the records that hold a batch

	avo.Label("batch")
	avo.XORQ(used, used)
	avo.Label("place")
	corners, fractionsX, fractionsY := a.windows(xs, ys, scale)
	for k, v := range []vector{corners, fractionsX, fractionsY} {
		avo.VMOVUPS(v, records.Idx(used, 1).Offset(k*a.bytes))
	}
	avo.ADDQ(operand.U8(int(double.size)*a.lanes()), xs)
	avo.ADDQ(operand.U8(int(double.size)*a.lanes()), ys)
	avo.ADDQ(operand.U8(recordBytes), used)
	avo.SUBQ(operand.U8(a.lanes()), n)
	avo.JLE(operand.LabelRef("placed"))
	avo.CMPQ(used, operand.U32(splineBatch*recordBytes))
	avo.JL(operand.LabelRef("place"))
	avo.Label("placed")

	done := avo.GP64()
	avo.XORQ(done, done)
	avo.Label("weigh")
	avo.VMOVUPS(a.splineOf(records.Idx(done, 1), rows), operand.Mem{Base: dst})
	avo.ADDQ(operand.U8(a.bytes), dst)
	avo.ADDQ(operand.U8(recordBytes), done)
	avo.CMPQ(done, used)
	avo.JL(operand.LabelRef("weigh"))
	avo.TESTQ(n, n)
	avo.JG(operand.LabelRef("batch"))
	end()
}

// splineOf weighs the eight points of a record. Half a vector holds a row of one point's coefficients, so plain
// loads serve in place of gathers, however the points lie. The rows are weighed, and a transposition
// then gives each point one lane, in which its columns are weighed.
func (a arithmetic) splineOf(record operand.Mem, rows [4]operand.Mem) vector {
	const halfLanes = 4
	fractionsX := a.load(record.Offset(a.bytes))
	fractionsY := a.load(record.Offset(2 * a.bytes))
	down := a.splineWeights(fractionsY)
	var points [halfLanes]vector // Point p is in the lower half of points[p], and point p+4 in the upper.
	for p := range points {
		lower := avo.GP64()
		upper := avo.GP64()
		avo.MOVL(record.Offset(4*p), lower.As32())
		avo.MOVL(record.Offset(4*(p+halfLanes)), upper.As32())
		var c [4]vector
		for j, row := range rows {
			c[j] = a.vector()
			avo.VBROADCASTF128(row.Idx(lower, a.size), c[j])
			avo.VINSERTF128(operand.U8(1), row.Idx(upper, a.size), c[j], c[j])
		}
		const eachSelector = 0b01010101
		var own [3]vector
		for k := range own {
			own[k] = a.vector()
			avo.VPERMILPS(operand.U8(p*eachSelector), down[k], own[k])
		}
		points[p] = a.weighSpline(own, c)
	}
	return a.weighSpline(a.splineWeights(fractionsX), [4]vector(a.transposeHalves(points, halfLanes)))
}

// transposeHalves transposes the 4 × 4 floats in the lower halves of four vectors, and those in the upper halves.
// It returns the first two columns, or all four.
func (a arithmetic) transposeHalves(v [4]vector, count int) (columns []vector) {
	for _, interleave := range []instruction{avo.VUNPCKLPS, avo.VUNPCKHPS}[:count/2] {
		first := a.op(interleave, v[0], v[1])
		second := a.op(interleave, v[2], v[3])
		columns = append(columns, a.op(avo.VUNPCKLPD, first, second), a.op(avo.VUNPCKHPD, first, second))
	}
	return columns
}

// bSplines has a row for each power of a point's fraction, from the cube down, with its factor in each of four weights.
var bSplines = [4][4]float32{
	{-1.0 / 6, 0.5, -0.5, 1.0 / 6},
	{0.5, -1, 0.5, 0},
	{-0.5, 0, 0.5, 0},
	{1.0 / 6, 4.0 / 6, 1.0 / 6, 0},
}

// spline does one point at a time, with a row of its coefficients in each vector.
func (a *neon) spline() {
	const dst, c, stride, last, xs, ys, n, column, row, at = 0, 1, 2, 3, 4, 5, 6, 7, 8, 9
	const powers, scale, left, top, half, position, floor = 0, 4, 5, 6, 7, 8, 9
	const across, down, partial, base, rises, sum = 10, 11, 12, 13, 14, 15
	a.begin("spline", splineSignature)
	a.arguments(dst, "dst", "c", "stride", "last", "x", "y", "n")
	for k, name := range []string{"scale", "left", "top"} {
		a.line("FMOVD %s+%d(FP), F%d", name, a.offsets[name], scale+k)
	}
	a.line("FMOVD $0.5, F%d", half)
	for power, factors := range bSplines {
		for lane, factor := range factors {
			a.line("MOVW $%d, R%d", math.Float32bits(factor), at)
			a.line("VMOV R%d, V%d.S[%d]", at, powers+power, lane)
		}
	}
	// split takes the next coordinate. It sets index to the first coefficient, and weights to the B-splines.
	split := func(coordinates, origin, index, weights int) {
		a.line("FMOVD.P 8(R%d), F%d", coordinates, position)
		a.line("FMULD F%d, F%d", scale, position)
		a.line("FSUBD F%d, F%d", half, position)
		a.line("FRINTMD F%d, F%d", position, floor)
		a.line("FSUBD F%d, F%d", floor, position)
		a.line("FCVTDS F%d, F%[1]d", position)
		a.line("FSUBD F%d, F%d", origin, floor)
		a.line("FCVTZSD F%d, R%d", floor, index)
		previous := powers
		for power, into := range []int{weights, partial, weights} {
			a.line("VMOV V%d.B16, V%d.B16", powers+power+1, into)
			a.fuseLane(into, previous, position, 0)
			previous = into
		}
	}

	a.label("point")
	split(xs, left, column, across)
	split(ys, top, row, down)
	a.line("MADD R%d, R%d, R%d, R%d", stride, column, row, at)
	// Compared without their signs, corners before the first coefficient are held to last too.
	a.line("CMP R%d, R%d", last, at)
	a.line("CSEL LS, R%d, R%d, R%[1]d", at, last)
	a.line("ADD R%d<<2, R%d, R%[1]d", at, c)
	a.line("VLD1R (R%d), [V%d.S4]", at, base)
	a.zero(sum)
	for j := range 4 {
		a.load(rises, at, 0)
		a.line("ADD R%d<<2, R%d", stride, at)
		a.op("sub", rises, rises, base)
		a.fuseLane(sum, rises, down, j)
	}
	a.op("mul", sum, sum, across)
	a.op("addPairs", sum, sum, sum)
	a.op("addPairs", sum, sum, sum)
	a.line("FADDS F%d, F%d", base, sum)
	a.line("FMOVS.P F%d, 4(R%d)", sum, dst)
	a.loop(n, 1, "point")
	a.line("RET")
}
