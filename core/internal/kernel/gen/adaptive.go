package main

// adaptiveFormulas returns those of kernel/features.go and kernel/nodes.go.
func adaptiveFormulas() []*formula {
	return []*formula{
		differences(),
		roughness(),
		leastDifference(),
		ofThree("least", "min"),
		ofThree("greatest", "max"),
		misfit(),
		fade(),
		room(),
		onPlane(single),
		onPlane(double),
		straighten(single),
		straighten(double),
	}
}

func differences() *formula {
	const above, own, below, slopeX, slopeY = 0, 1, 2, 3, 4
	const height, shortSlopeX, shortSlopeY, rightRise, downRise, xx, yy, xy = 5, 6, 7, 8, 9, 10, 11, 12
	f := newFormula("differences", double)
	f.narrow(height, shortSlopeX, shortSlopeY, rightRise, downRise, xx, yy, xy)
	centre := f.rowAhead(own, 1)
	f.store(height, centre)
	half := f.literal(0.5)
	alongAxis := func(before, after, slopeRow, shortSlopeRow, riseRow, bendRow int) {
		back := f.sub(before, centre)
		ahead := f.sub(after, centre)
		slope := f.mul(f.sub(ahead, back), half)
		f.store(slopeRow, slope)
		f.store(shortSlopeRow, slope)
		f.store(riseRow, ahead)
		f.store(bendRow, f.add(back, ahead))
	}
	alongAxis(f.row(own), f.rowAhead(own, 2), slopeX, shortSlopeX, rightRise, xx)
	alongAxis(f.rowAhead(above, 1), f.rowAhead(below, 1), slopeY, shortSlopeY, downRise, yy)
	across := func(row int) int { return f.sub(f.rowAhead(row, 2), f.row(row)) }
	f.store(xy, f.mul(f.sub(across(below), across(above)), f.literal(0.25)))
	return f
}

func roughness() *formula {
	const dst, xx, yyAbove, yy, yyBelow = 0, 1, 2, 3, 4
	f := newFormula("roughness", single)
	gap := func(a, b int) int { return f.abs(f.sub(a, b)) }
	ownXX := f.rowAhead(xx, 1)
	ownYY := f.row(yy)
	sum := f.add(gap(ownXX, f.row(xx)), gap(ownXX, f.rowAhead(xx, 2)))
	sum = f.add(sum, gap(ownYY, f.row(yyAbove)))
	f.store(dst, f.add(sum, gap(ownYY, f.row(yyBelow))))
	return f
}

// fourDifferences are the rows of a cell's differences, in leastDifference and misfit.
var fourDifferences = []int{2, 3, 4, 5}

func leastDifference() *formula {
	const dst, height = 0, 1
	f := newFormula("leastDifference", single)
	floor := f.abs(f.mul(f.constant(0), f.row(height)))
	none := f.constant(1)
	least := none
	for _, row := range fourDifferences {
		size := f.abs(f.row(row))
		least = f.min(least, f.choose(f.greater(size, floor), size, none))
	}
	f.store(dst, least)
	return f
}

func ofThree(name, operation string) *formula {
	f := newFormula(name, single)
	f.store(0, f.do(operation, f.do(operation, f.row(1), f.row(2)), f.row(3)))
	return f
}

func misfit() *formula {
	const dst, step = 0, 1
	f := newFormula("misfit", single)
	perStep := f.div(f.literal(1), f.row(step))
	dropsFraction := f.literal(3 << 22)
	worst := f.literal(0)
	for _, row := range fourDifferences {
		steps := f.mul(f.row(row), perStep)
		whole := f.sub(f.add(steps, dropsFraction), dropsFraction)
		worst = f.max(worst, f.abs(f.sub(steps, whole)))
	}
	f.store(dst, worst)
	return f
}

func fade() *formula {
	const leanX, leanY, quarter, boundedStep, boundedNoise = 0, 1, 2, 3, 4
	const slopeXRow, slopeYRow, roughnessRow, stepRow = 5, 6, 7, 8
	const noise, noisePerRoughness, tiny = 0, 1, 2
	f := newFormula("fade", single)
	slopeX := f.row(slopeXRow)
	slopeY := f.row(slopeYRow)
	roughness := f.row(roughnessRow)
	sum := f.add(f.add(roughness, f.abs(slopeX)), f.abs(slopeY))
	share := f.div(roughness, f.add(sum, f.constant(tiny)))
	f.store(leanX, f.mul(share, slopeX))
	f.store(leanY, f.mul(share, slopeY))
	f.store(quarter, f.mul(roughness, f.literal(0.25)))
	f.store(boundedStep, f.min(f.row(stepRow), roughness))
	f.store(boundedNoise, f.min(f.constant(noise), f.mul(f.constant(noisePerRoughness), roughness)))
	return f
}

func room() *formula {
	const dst, above, own, below = 0, 1, 2, 3
	f := newFormula("room", single)
	column := func(k int) int {
		size := func(row int) int { return f.abs(f.rowAhead(row, k)) }
		return f.add(f.add(size(above), size(own)), size(below))
	}
	f.store(dst, f.mul(f.constant(0), f.add(f.add(column(0), column(1)), column(2))))
	return f
}

// onPlane writes nodes of the given precision.
func onPlane(nodes precision) *formula {
	const left, middle, right, leftRise, middleRise, rightRise, z, slopeX, slopeY = 0, 1, 2, 3, 4, 5, 6, 7, 8
	f := newFormula("onPlane"+nodes.name, double)
	f.narrow(leftRise, middleRise, rightRise)
	if nodes.size == single.size {
		f.narrow(left, middle, right)
	}
	third := f.literal(1.0 / 3)
	down := f.mul(f.constant(0), third)
	base := f.add(f.row(z), f.mul(down, f.row(slopeY)))
	across := f.mul(f.row(slopeX), third)
	f.store(left, f.add(base, f.sub(f.row(leftRise), across)))
	f.store(middle, f.add(base, f.row(middleRise)))
	f.store(right, f.add(base, f.add(f.row(rightRise), across)))
	return f
}

func straighten(p precision) *formula {
	const firstRow, middleRow, lastRow, before, after, roomRow = 0, 1, 2, 3, 4, 5
	f := newFormula("straighten"+p.name, p)
	f.narrow(roomRow)
	middle := f.row(middleRow)
	back := f.sub(f.row(before), middle)
	ahead := f.sub(f.row(after), middle)
	ninth := f.literal(1.0 / 9)
	toFirst := f.mul(f.sub(f.add(back, back), ahead), ninth)
	toLast := f.mul(f.sub(f.add(ahead, ahead), back), ninth)
	first := f.row(firstRow)
	last := f.row(lastRow)
	room := f.row(roomRow)
	square := func(v int) int { return f.mul(v, v) }
	off := func(node, rise int) int { return square(f.sub(f.sub(node, middle), rise)) }
	strays := f.greater(f.add(off(first, toFirst), off(last, toLast)), square(room))
	limit := func(row, node, rise int) {
		raised := f.max(node, f.add(middle, f.sub(rise, room)))
		limited := f.min(raised, f.add(middle, f.add(rise, room)))
		f.store(row, f.choose(strays, limited, node))
	}
	limit(firstRow, first, toFirst)
	limit(lastRow, last, toLast)
	return f
}
