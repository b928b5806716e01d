package main

// formulas returns all that there are. This file has those of kernel/formulas.go.
func formulas() []*formula {
	return append([]*formula{limit(), shade(), round(), negate()}, adaptiveFormulas()...)
}

func limit() *formula {
	f := newFormula("limit", single)
	z00 := f.row(1)
	z10 := f.row(2)
	z01 := f.row(3)
	z11 := f.row(4)
	u := f.row(5)
	between := func(a, b, share int) int { return f.add(a, f.mul(share, f.sub(b, a))) }
	top := between(z00, z10, u)
	bottom := between(z01, z11, u)
	bilinear := between(top, bottom, f.constant(0))
	left := f.row(6)
	right := f.row(7)
	rise00 := f.mul(left, f.sub(z00, bilinear))
	rise10 := f.mul(right, f.sub(z10, bilinear))
	rise01 := f.mul(left, f.sub(z01, bilinear))
	rise11 := f.mul(right, f.sub(z11, bilinear))
	// bound gives the upper bound if outer is max and inner is min, and otherwise the lower one.
	bound := func(outer, inner func(a, b int) int) int {
		above := f.mul(f.constant(1), outer(rise00, rise10))
		below := f.mul(f.constant(2), outer(rise01, rise11))
		faded := f.add(bilinear, outer(above, below))
		return inner(faded, outer(outer(z00, z10), outer(z01, z11)))
	}
	capped := f.min(bound(f.max, f.min), f.row(0))
	f.store(0, f.max(capped, bound(f.min, f.max)))
	return f
}

func shade() *formula {
	const columnEast, rowEast, columnNorth, rowNorth, lightEast, lightNorth, lightUp = 0, 1, 2, 3, 4, 5, 6
	f := newFormula("shade", single)
	byColumn := f.row(1)
	byRow := f.row(2)
	east := f.add(f.mul(f.constant(columnEast), byColumn), f.mul(f.constant(rowEast), byRow))
	north := f.add(f.mul(f.constant(columnNorth), byColumn), f.mul(f.constant(rowNorth), byRow))
	squared := f.add(f.add(f.literal(1), f.mul(east, east)), f.mul(north, north))
	towards := f.sub(f.constant(lightUp), f.mul(east, f.constant(lightEast)))
	towards = f.sub(towards, f.mul(north, f.constant(lightNorth)))
	cosine := f.div(towards, f.do("sqrt", squared))
	f.store(0, f.add(f.literal(1), f.mul(f.literal(254), f.max(f.literal(0), cosine))))
	return f
}

func round() *formula {
	f := newFormula("round", single)
	raised := f.add(f.row(0), f.literal(0.5))
	f.store(0, f.do("floor", raised))
	return f
}

func negate() *formula {
	f := newFormula("negate", single)
	f.store(0, f.sub(f.literal(0), f.row(0)))
	return f
}
