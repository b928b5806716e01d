package ghost

import "math"

// A trend is the rise that several pairs of nodes share: the least, if they
// agree in sign, and otherwise none. On a plane that is its slope. At a step,
// where some pair is level, it is 0.
type trend struct {
	pairs int
	rise  float64
}

func (t *trend) add(rise float64) {
	switch {
	case t.pairs == 0:
		t.rise = rise
	case !(rise*t.rise > 0):
		t.rise = 0
	case math.Abs(rise) < math.Abs(t.rise):
		t.rise = rise
	}
	t.pairs++
}

// SharedGradient returns the trend of the pairs within reach of the valid node
// (i, j). Where those are too few, it looks as far as [GradientReach]. It needs no Prepare.
func (v *Voids[T]) SharedGradient(i, j, reach int) (gx, gy float64) {
	gx, foundX := v.sharedRise(i, j, 1, 0, reach)
	gy, foundY := v.sharedRise(i, j, 0, 1, reach)
	if foundX && foundY {
		return gx, gy
	}
	fittedX, fittedY := v.Gradient(i, j)
	switch {
	case foundX:
		return gx, fittedY
	case foundY:
		return fittedX, gy
	}
	return fittedX, fittedY
}

func (v *Voids[T]) sharedRise(i, j, di, dj, reach int) (rise float64, found bool) {
	const enough = 3
	var t trend
	for _, reach := range [...]int{reach, GradientReach} {
		t = trend{}
		for y := max(j-reach, 0); y <= min(j+reach, v.Height-1)-dj; y++ {
			for x := max(i-reach, 0); x <= min(i+reach, v.Width-1)-di; x++ {
				if step := float64(v.Z[(y+dj)*v.Width+x+di]) - float64(v.Z[y*v.Width+x]); step == step {
					dx, dy := v.offset(x+di, y+dj, x, y)
					t.add(step / (dx + dy))
				}
			}
			if t.pairs >= enough && t.rise == 0 {
				break
			}
		}
		if t.pairs >= enough {
			break
		}
	}
	return t.rise, t.pairs > 0
}

// A Margin is a grid whose inner part has heights, and whose margins need ghosts.
type Margin[T float32 | float64] struct {
	Z             []T
	Width, Height int
	// The inner part spans columns Left to Right−1 and rows Top to Bottom−1.
	Left, Top, Right, Bottom int
	// X and Y are the coordinates of columns and rows, or nil if even.
	X, Y []float64
}

// Continue fills the margins with the trend that the last so many pairs of each
// row and column share, so that a step at the border is not carried outwards.
func (m Margin[T]) Continue(pairs int) {
	for j := m.Top; j < m.Bottom; j++ {
		continueLine(m.Z[j*m.Width:], 1, m.X, m.Left, m.Right, m.Width, pairs)
	}
	for i := range m.Width {
		continueLine(m.Z[i:], m.Width, m.Y, m.Top, m.Bottom, m.Height, pairs)
	}
}

func continueLine[T float32 | float64](z []T, stride int, coordinates []float64, first, end, length, pairs int) {
	apart := func(a, b int) float64 {
		if coordinates == nil {
			return float64(a - b)
		}
		return coordinates[a] - coordinates[b]
	}
	extend := func(edge, outwards, ghosts int) {
		var t trend
		for k := 0; k < min(pairs, end-first-1) && ghosts > 0; k++ {
			outer, inner := edge-k*outwards, edge-(k+1)*outwards
			t.add((float64(z[outer*stride]) - float64(z[inner*stride])) / apart(outer, inner))
		}
		for k := 1; k <= ghosts; k++ {
			z[(edge+k*outwards)*stride] = z[edge*stride] + T(t.rise*apart(edge+k*outwards, edge))
		}
	}
	extend(first, -1, first)
	extend(end-1, 1, length-end)
}

// Planar tells whether all valid nodes lie, within rounding, on the plane with this gradient through node (i, j).
func (v *Voids[T]) Planar(i, j int, gx, gy float64) bool {
	own, _ := v.at(i, j)
	for n, z := range v.Z[:v.Width*v.Height] {
		dx, dy := v.offset(n%v.Width, n/v.Width, i, j)
		if math.Abs(float64(z)-own-gx*dx-gy*dy) > 1e-6*(math.Abs(own)+math.Abs(gx)+math.Abs(gy))*(1+math.Abs(dx)+math.Abs(dy)) {
			return false
		}
	}
	return true
}
