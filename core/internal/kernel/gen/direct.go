package main

import (
	"fmt"

	avo "github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// In the direct kernels each lane is a point. They work along the rows of the
// window, and then down each column of patches. What does not fit the registers
// goes through a scratch area on the stack: a record for each row, and then the rest.
type directKernel struct {
	arithmetic
	gradient      bool
	side, patches int // along each side of the window
	scratch       reg.Register
	used          int
}

// A row's record has the heights, the offset in y and its square, and then
// these for each patch: over the patch's four nodes in that row,
const (
	cubicPart   = iota // the cubic through the heights, upside down,
	productPart        // the product of the squared distances q,
	slopePart          // the cubic's derivative,
	pullXPart          // the sum of dx/q
	pullYPart          // and the sum of dy/q.
)

func (k *directKernel) parts() int {
	if k.gradient {
		return pullYPart + 1
	}
	return productPart + 1
}

func (k *directKernel) rowBytes() int { return (k.side + 2 + k.patches*k.parts()) * k.bytes }

// at addresses a vector in the record that lies some rows past a cursor.
func (k *directKernel) at(cursor reg.Register, rows, index int) operand.Mem {
	return operand.Mem{Base: cursor, Disp: rows*k.rowBytes() + index*k.bytes}
}

func (k *directKernel) part(cursor reg.Register, rows, patch, part int) operand.Mem {
	return k.at(cursor, rows, k.side+2+patch*k.parts()+part)
}

func (k *directKernel) keep(v vector) operand.Mem {
	m := k.at(k.scratch, k.side, k.used)
	k.used++
	avo.VMOVUPS(v, m)
	return m
}

// An axis holds, for one direction, the offsets from the nodes, and each patch's
// cardinal polynomials with their derivatives. Those of nodes 0 and 2 have their signs left out.
type axis struct {
	offsets, squares  []operand.Mem
	cardinals, slopes [][4]operand.Mem
}

func (k *directKernel) axis(fraction vector, floor float64) (a axis) {
	d := make([]vector, k.side)
	scaled := make([][2]vector, k.side) // a sixth and a half of d[i]·d[i+1]
	shares := [2]operand.Mem{k.constant(1.0 / 6), k.constant(0.5)}
	for i := range d {
		d[i] = k.add(fraction, k.constant(float64(k.side/2-1-i)))
		square := k.load(k.constant(floor))
		k.fuse(d[i], d[i], square)
		a.squares = append(a.squares, k.keep(square))
		if k.gradient {
			a.offsets = append(a.offsets, k.keep(d[i]))
		}
		if i > 0 {
			pair := k.mul(d[i-1], d[i])
			scaled[i-1] = [2]vector{k.mul(pair, shares[0]), k.mul(pair, shares[1])}
		}
		if p := i - 3; p >= 0 {
			var cardinals, slopes [4]operand.Mem
			for node := range 4 {
				// Its factors are the other node of its own half, and the pair of the other half.
				other, pair, share := d[p+(node^1)], p+2-node&2, min(node, 3-node)
				cardinals[node] = k.keep(k.mul(scaled[pair][share], other))
				if k.gradient {
					slope := k.mul(k.mul(k.add(d[pair], d[pair+1]), shares[share]), other)
					slopes[node] = k.keep(k.add(slope, scaled[pair][share]))
				}
			}
			a.cardinals, a.slopes = append(a.cardinals, cardinals), append(a.slopes, slopes)
		}
	}
	return a
}

// cubic weighs four values by cardinals or their derivatives.
func (k *directKernel) cubic(weights [4]operand.Mem, values []vector) vector {
	sum := k.mul(values[1], weights[1])
	k.fuseNegated(weights[0], values[0], sum)
	k.fuseNegated(weights[2], values[2], sum)
	k.fuse(weights[3], values[3], sum)
	return sum
}

// line returns a function to call with the values along a line, in turn. From
// the fourth on, it returns the last four.
func line() func(vector) []vector {
	var values []vector
	return func(v vector) []vector {
		values = append(values, v)
		if len(values) < 4 {
			return nil
		}
		return values[len(values)-4:]
	}
}

// running is line for the sum or the product of the last four, which it makes from pairs.
func (k *directKernel) running(combine instruction) func(vector) vector {
	var last vector
	var pairs []vector
	return func(v vector) vector {
		if last != nil {
			pairs = append(pairs, k.op(combine, last, v))
		}
		last = v
		if len(pairs) < 3 {
			return nil
		}
		return k.op(combine, pairs[len(pairs)-3], pairs[len(pairs)-1])
	}
}

func (k *directKernel) alongRow(record reg.Register, x *axis, base operand.Mem) {
	store := func(i, part int, v vector) { avo.VMOVUPS(v, k.part(record, 0, i-3, part)) }
	own, across := k.load(base), k.load(k.at(record, 0, k.side))
	heights, products := line(), k.running(k.multiply)
	for i := range k.side {
		four, product := heights(k.sub(own, k.at(record, 0, i))), products(k.add(across, x.squares[i]))
		if i >= 3 {
			store(i, productPart, product)
			store(i, cubicPart, k.cubic(x.cardinals[i-3], four))
			if k.gradient {
				store(i, slopePart, k.cubic(x.slopes[i-3], four))
			}
		}
	}
	if !k.gradient {
		return
	}
	one, pullsX, inverses := k.load(k.constant(1)), k.running(k.plus), k.running(k.plus)
	for i := range k.side {
		inverse := k.div(one, k.add(across, x.squares[i]))
		if pullX, sum := pullsX(k.mul(inverse, x.offsets[i])), inverses(inverse); i >= 3 {
			store(i, pullXPart, pullX)
			store(i, pullYPart, k.mul(sum, k.at(record, 0, k.side+1)))
		}
	}
}

// weighColumn adds a column's patches to the sums of weight and of weighted
// value. For the gradient, each patch's weight replaces the product in its first row.
func (k *directKernel) weighColumn(column reg.Register, y *axis, total, sum vector) {
	one, cubics, products := k.load(k.constant(1)), line(), k.running(k.multiply)
	for j := range k.side {
		four, product := cubics(k.load(k.part(column, j, 0, cubicPart))), products(k.load(k.part(column, j, 0, productPart)))
		if j < 3 {
			continue
		}
		weight, value := k.div(one, product), k.cubic(y.cardinals[j-3], four)
		k.fuse(weight, value, sum)
		k.plus(weight, total, total)
		if k.gradient {
			avo.VMOVUPS(weight, k.part(column, j-3, 0, productPart))
		}
	}
}

// derivative returns the sum over all patches of w·(p′ + (p − surface)·w′/w),
// where w′/w is −2 times the patch's pull. Pulls are taken from the middle
// patch's. That changes nothing, as w·(p − surface) sums to 0, but it takes out
// the pull of the nearest node, which has no bound.
func (k *directKernel) derivative(y *axis, surface operand.Mem, alongY bool) vector {
	pullPart := pullXPart
	if alongY {
		pullPart = pullYPart
	}
	var middle vector
	middles := k.running(k.plus)
	for j := range 4 {
		middle = middles(k.load(k.part(k.scratch, k.patches/2+j, k.patches/2, pullPart)))
	}
	common, sum := k.keep(middle), k.load(k.constant(0))
	repeat(k.patches, k.scratch, k.parts()*k.bytes, func(column reg.Register) {
		cubics, slopes, pulls := line(), line(), k.running(k.plus)
		for j := range k.side {
			four, pull := cubics(k.load(k.part(column, j, 0, cubicPart))), pulls(k.load(k.part(column, j, 0, pullPart)))
			fourSlopes, weights := four, y.slopes
			if !alongY {
				fourSlopes, weights = slopes(k.load(k.part(column, j, 0, slopePart))), y.cardinals
			}
			if b := j - 3; b >= 0 {
				pull = k.sub(pull, common)
				pull = k.add(pull, pull)
				excess := k.sub(k.cubic(y.cardinals[b], four), surface)
				slope := k.cubic(weights[b], fourSlopes)
				k.fuseNegated(pull, excess, slope)
				k.fuseNegated(k.part(column, b, 0, productPart), slope, sum) // negated, as the cubics are upside down
			}
		}
	})
	return sum
}

func direct(a arithmetic, gradient bool) {
	k := &directKernel{arithmetic: a, gradient: gradient, side: 8, scratch: avo.GP64()}
	name, floor, flush := "direct", 1e-30, 1e-14
	if a.size == 8 {
		k.side, floor, flush = 10, 1e-100, 1e-70
	}
	k.patches = k.side - 3
	if gradient {
		name = "gradient"
	}
	begin(name+a.precision.name+a.level.name,
		fmt.Sprintf("func(dst, second, z *%s, stride, last int, x, y *float64, left, top float64, n int)", a.goType))
	dst, second, z, stride := argument("dst"), argument("second"), argument("z"), argument("stride")
	xs, ys, n := argument("x"), argument("y"), argument("n")
	spare := k.parts()*(k.side+4*k.patches) + 4
	avo.LEAQ(avo.AllocLocal(k.side*k.rowBytes()+(spare+1)*a.bytes).Offset(a.bytes-1), k.scratch)
	avo.ANDQ(operand.I8(-a.bytes), k.scratch)

	avo.Label("loop")
	columns, fx := a.split(xs, "left")
	rows, fy := a.split(ys, "top")
	corners := a.op(avo.VPADDD, a.op(avo.VPMULLD, rows, a.splat("stride")), columns)
	k.gather(z, stride, a.op(avo.VPMINUD, corners, a.splat("last")))
	x, y := k.axis(fx, 0), k.axis(fy, floor)
	for j := range k.side {
		avo.VMOVUPS(a.load(y.squares[j]), k.at(k.scratch, j, k.side))
		if gradient {
			avo.VMOVUPS(a.load(y.offsets[j]), k.at(k.scratch, j, k.side+1))
		}
	}
	base := k.at(k.scratch, k.side/2-1, k.side/2-1)
	repeat(k.side, k.scratch, k.rowBytes(), func(record reg.Register) { k.alongRow(record, &x, base) })
	total, sum := a.load(a.constant(0)), a.load(a.constant(0))
	repeat(k.patches, k.scratch, k.parts()*a.bytes, func(column reg.Register) { k.weighColumn(column, &y, total, sum) })
	if drop := a.div(sum, total); gradient {
		surface, divisor := k.keep(drop), k.keep(total)
		avo.VMOVUPS(a.div(k.derivative(&y, surface, false), divisor), operand.Mem{Base: dst})
		avo.VMOVUPS(a.div(k.derivative(&y, surface, true), divisor), operand.Mem{Base: second})
	} else {
		// On a node, the floor leaves a trace that would show on a height of 0. Adding and taking away rounds it off.
		drop = a.sub(a.add(drop, a.constant(flush)), a.constant(flush))
		avo.VMOVUPS(a.sub(a.load(base), drop), operand.Mem{Base: dst})
	}
	if k.used > spare {
		panic("the scratch area is too small")
	}

	avo.ADDQ(operand.U8(a.bytes), dst)
	avo.ADDQ(operand.U8(a.bytes), second)
	avo.ADDQ(operand.U32(8*a.lanes()), xs)
	avo.ADDQ(operand.U32(8*a.lanes()), ys)
	avo.SUBQ(operand.U8(a.lanes()), n)
	avo.JG(operand.LabelRef("loop"))
	end()
}
