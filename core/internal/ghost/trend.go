package ghost

import "math"

// A trend is the rise that several pairs of nodes share: the least, if they
// agree in sign, and otherwise none. On a plane the trend is the slope. At a step,
// where some pair is level, it is 0.
type trend struct {
	pairs int
	rise  float64
}

// enoughPairs is how many pairs of nodes must have been seen before their trend is trusted.
const enoughPairs = 3

func (t *trend) add(rise float64) {
	sameSign := rise*t.rise > 0
	switch {
	case t.pairs == 0:
		t.rise = rise
	case !sameSign:
		t.rise = 0
	case math.Abs(rise) < math.Abs(t.rise):
		t.rise = rise
	}
	t.pairs++
}

// SharedGradient returns the trend of the pairs within reach of the valid node (i, j). Where those are too
// few, it looks as far as [GradientReach]. Where there are none, it fits a plane. It needs no Prepare.
func (v *Voids[T]) SharedGradient(i, j, reach int) (gx, gy float64) {
	gx, foundX := v.sharedRise(i, j, alongRow, reach)
	gy, foundY := v.sharedRise(i, j, alongColumn, reach)
	if foundX && foundY {
		return gx, gy
	}
	fittedX, fittedY := v.Gradient(i, j)
	if !foundX {
		gx = fittedX
	}
	if !foundY {
		gy = fittedY
	}
	return gx, gy
}

// sharedRise is one component of [Voids.SharedGradient].
func (v *Voids[T]) sharedRise(i, j int, along direction, reach int) (rise float64, found bool) {
	shared := v.trendAround(i, j, along, reach)
	if shared.pairs < enoughPairs {
		shared = v.trendAround(i, j, along, GradientReach)
	}
	return shared.rise, shared.pairs > 0
}

// trendAround takes in each pair of valid neighbours, along a row or a column, within reach of node (i, j).
func (v *Voids[T]) trendAround(i, j int, along direction, reach int) trend {
	lastColumn := min(i+reach, v.Width-1) - along.di
	lastRow := min(j+reach, v.Height-1) - along.dj
	var shared trend
	for y := max(j-reach, 0); y <= lastRow; y++ {
		for x := max(i-reach, 0); x <= lastColumn; x++ {
			nextX, nextY := x+along.di, y+along.dj
			step := float64(v.Z[nextY*v.Width+nextX]) - float64(v.Z[y*v.Width+x])
			if !math.IsNaN(step) {
				dx, dy := v.offset(nextX, nextY, x, y)
				shared.add(step / (dx + dy)) // One of the two offsets is 0.
			}
		}
		if shared.pairs >= enoughPairs && shared.rise == 0 {
			break // No further pair can bring a rise back.
		}
	}
	return shared
}
