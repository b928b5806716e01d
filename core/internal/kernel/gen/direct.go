package main

import (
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
	used          int // the vectors kept after the records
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

// parts returns how many vectors a record has for each patch.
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

// part addresses one of a patch's vectors in such a record.
func (k *directKernel) part(cursor reg.Register, rows, patch, part int) operand.Mem {
	return k.at(cursor, rows, k.side+2+patch*k.parts()+part)
}

// keep stores a vector in the scratch area, which frees its register.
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

// axis adds floor to each square.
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
				other := d[p+[...]int{1, 0, 3, 2}[node]]
				pair := p + [...]int{2, 2, 0, 0}[node]
				share := min(node, 3-node)
				cardinals[node] = k.keep(k.mul(scaled[pair][share], other))
				if k.gradient {
					slope := k.mul(k.mul(k.add(d[pair], d[pair+1]), shares[share]), other)
					slopes[node] = k.keep(k.add(slope, scaled[pair][share]))
				}
			}
			a.cardinals = append(a.cardinals, cardinals)
			a.slopes = append(a.slopes, slopes)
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

// alongRow fills in the patches' parts of a row's record.
func (k *directKernel) alongRow(record reg.Register, x *axis, base operand.Mem) {
	store := func(i, part int, v vector) { avo.VMOVUPS(v, k.part(record, 0, i-3, part)) }
	own := k.load(base)
	across := k.load(k.at(record, 0, k.side))
	heights := line()
	products := k.running(k.multiply)
	for i := range k.side {
		four := heights(k.sub(own, k.at(record, 0, i)))
		product := products(k.add(across, x.squares[i]))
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
	one := k.load(k.constant(1))
	pullsX := k.running(k.plus)
	inverses := k.running(k.plus)
	for i := range k.side {
		inverse := k.div(one, k.add(across, x.squares[i]))
		pullX := pullsX(k.mul(inverse, x.offsets[i]))
		sum := inverses(inverse)
		if i >= 3 {
			store(i, pullXPart, pullX)
			store(i, pullYPart, k.mul(sum, k.at(record, 0, k.side+1)))
		}
	}
}

// weighColumn adds a column's patches to the sums of weight and of weighted
// value. For the gradient, each patch's weight replaces the product in its first row.
func (k *directKernel) weighColumn(column reg.Register, y *axis, total, sum vector) {
	one := k.load(k.constant(1))
	cubics := line()
	products := k.running(k.multiply)
	for j := range k.side {
		four := cubics(k.load(k.part(column, j, 0, cubicPart)))
		product := products(k.load(k.part(column, j, 0, productPart)))
		if j < 3 {
			continue
		}
		weight := k.div(one, product)
		value := k.cubic(y.cardinals[j-3], four)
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
	common := k.keep(middle)
	sum := k.load(k.constant(0))
	repeat(k.patches, k.scratch, k.parts()*k.bytes, func(column reg.Register) {
		cubics := line()
		slopes := line()
		pulls := k.running(k.plus)
		for j := range k.side {
			four := cubics(k.load(k.part(column, j, 0, cubicPart)))
			pull := pulls(k.load(k.part(column, j, 0, pullPart)))
			fourSlopes, weights := four, y.slopes
			if !alongY {
				fourSlopes = slopes(k.load(k.part(column, j, 0, slopePart)))
				weights = y.cardinals
			}
			if b := j - 3; b >= 0 {
				pull = k.sub(pull, common)
				pull = k.add(pull, pull)
				excess := k.sub(k.cubic(y.cardinals[b], four), surface)
				slope := k.cubic(weights[b], fourSlopes)
				k.fuseNegated(pull, excess, slope)
				// The product is negated, as the cubics are upside down.
				k.fuseNegated(k.part(column, b, 0, productPart), slope, sum)
			}
		}
	})
	return sum
}

const directSignature = "func(dst, second, z *FLOAT, stride, last int, x, y *float64, left, top float64, n int)"

// A directKind tells direct which kernel to write.
type directKind struct {
	name     string
	gradient bool
	leftOut  int // how many nodes fewer it reads on each side
}

var (
	heightsOnly  = directKind{name: "direct"}
	shortHeights = directKind{name: "short", leftOut: 1}
	withGradient = directKind{name: "gradient", gradient: true}
)

func direct(a arithmetic, kind directKind) {
	k := &directKernel{arithmetic: a, gradient: kind.gradient, side: 8, scratch: avo.GP64()}
	// floor is added to each squared distance, which keeps weights finite on a node. flush is explained below.
	floor, flush := 1e-30, 1e-14
	if a.size == 8 {
		k.side, floor, flush = 10, 1e-100, 1e-70
	}
	k.side -= 2 * kind.leftOut
	k.patches = k.side - 3
	begin(kind.name+a.precision.name+a.level.name, a.signature(directSignature))
	done := avo.GP64() // the bytes of the results so far
	avo.XORQ(done, done)
	xs := argument("x")
	ys := argument("y")
	n := address("n") // It is counted down in place, since registers are few.
	// The scratch area starts at a multiple of the vector's size, and has spare vectors for keep.
	spare := k.parts()*(k.side+4*k.patches) + 8
	avo.LEAQ(avo.AllocLocal(k.side*k.rowBytes()+(spare+1)*a.bytes).Offset(a.bytes-1), k.scratch)
	avo.ANDQ(operand.I8(-a.bytes), k.scratch)

	result := func(name string) operand.Mem { return operand.Mem{Base: argument(name), Index: done, Scale: 1} }

	// Each round places the next round's points, since all else waits for that long chain of results.
	corners, fx, fy := a.windows(xs, ys, nil)
	placed := []operand.Mem{k.keep(corners), k.keep(fx), k.keep(fy)}
	avo.Label("loop")
	k.gather(a.load(placed[0]))
	x := k.axis(a.load(placed[1]), 0)
	y := k.axis(a.load(placed[2]), floor)
	avo.CMPQ(n, operand.U8(a.lanes()))
	avo.JLE(operand.LabelRef("placed"))
	avo.ADDQ(operand.U32(8*a.lanes()), xs)
	avo.ADDQ(operand.U32(8*a.lanes()), ys)
	corners, fx, fy = a.windows(xs, ys, nil)
	for i, v := range []vector{corners, fx, fy} {
		avo.VMOVUPS(v, placed[i])
	}
	avo.Label("placed")
	for j := range k.side {
		avo.VMOVUPS(a.load(y.squares[j]), k.at(k.scratch, j, k.side))
		if k.gradient {
			avo.VMOVUPS(a.load(y.offsets[j]), k.at(k.scratch, j, k.side+1))
		}
	}
	base := k.at(k.scratch, k.side/2-1, k.side/2-1)
	repeat(k.side, k.scratch, k.rowBytes(), func(record reg.Register) { k.alongRow(record, &x, base) })
	total := a.load(a.constant(0))
	sum := a.load(a.constant(0))
	repeat(k.patches, k.scratch, k.parts()*a.bytes, func(column reg.Register) {
		k.weighColumn(column, &y, total, sum)
	})
	if drop := a.div(sum, total); k.gradient {
		surface := k.keep(drop)
		divisor := k.keep(total)
		avo.VMOVUPS(a.div(k.derivative(&y, surface, false), divisor), result("dst"))
		avo.VMOVUPS(a.div(k.derivative(&y, surface, true), divisor), result("second"))
	} else {
		// On a node, the floor leaves a trace that would show on a height of 0. Adding and taking away rounds it off.
		drop = a.sub(a.add(drop, a.constant(flush)), a.constant(flush))
		avo.VMOVUPS(a.sub(a.load(base), drop), result("dst"))
	}
	if k.used > spare {
		panic("the scratch area is too small")
	}

	avo.ADDQ(operand.U8(a.bytes), done)
	avo.SUBQ(operand.U8(a.lanes()), n)
	avo.JG(operand.LabelRef("loop"))
	end()
}
