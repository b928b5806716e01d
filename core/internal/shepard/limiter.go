package shepard

// The surface is kept within the range of the four nodes around a point by two
// bounds. Clamping to the range itself would tear the surface along cell edges,
// where the range jumps. So each node's height counts in full only away from
// the two edges that it does not touch, and fades into the bilinear value b
// towards them:
//
//	upper = max over the nodes of b + fade·(z − b), and lower = min of the same.
//
// On an edge both cells then agree. A plane equals b, and is never touched.

// fadeRate is 1 over the share of a cell in which a node fades.
const fadeRate = 4

// Fades returns how far the nodes before and after a fraction count.
func Fades[T float32 | float64](fraction T) (before, after T) {
	before = smaller(1, fadeRate*(1-fraction))
	after = smaller(1, fadeRate*fraction)
	return before, after
}

// Limit returns value kept within the range of the four nodes around (x, y).
func Limit[T float32 | float64](value T, nodes *Nodes[T], x, y Place) T {
	i := nodes.Index(x.Cell, y.Cell)
	z00, z10 := nodes.Z[i], nodes.Z[i+1]
	z01, z11 := nodes.Z[i+nodes.Stride], nodes.Z[i+nodes.Stride+1]
	u := T(x.Fraction)
	v := T(y.Fraction)
	top := z00 + u*(z10-z00)
	bottom := z01 + u*(z11-z01)
	b := top + v*(bottom-top)
	// Turning the lower bound into an upper one leaves a single case.
	sign := T(1)
	if value < b {
		sign = -1
	}
	left, right := Fades(u)
	up, down := Fades(v)
	roomAbove := up * larger(left*sign*(z00-b), right*sign*(z10-b))
	roomBelow := down * larger(left*sign*(z01-b), right*sign*(z11-b))
	room := larger(roomAbove, roomBelow)
	if sign*(value-b) > room {
		value = b + sign*room
	}
	// Rounding must not carry the value past the range either.
	highest := larger(larger(z00, z10), larger(z01, z11))
	lowest := smaller(smaller(z00, z10), smaller(z01, z11))
	return larger(smaller(value, highest), lowest)
}

// LimitDerivatives is Limit for a surface with its derivatives. width and
// height are the cell's, in the axes' coordinates.
func LimitDerivatives[T float32 | float64](surface Jet, nodes *Nodes[T], x, y Place, width, height float64) Jet {
	// These are the linear shares of the nodes before and after the point.
	across := [2]Jet{{V: 1 - x.Fraction, X: -1 / width}, {V: x.Fraction, X: 1 / width}}
	down := [2]Jet{{V: 1 - y.Fraction, Y: -1 / height}, {V: y.Fraction, Y: 1 / height}}
	corner := func(i, j int) float64 { return float64(nodes.Z[nodes.Index(x.Cell+i, y.Cell+j)]) }
	b := Jet{V: corner(0, 0)}
	for j := range down {
		for i := range across {
			b = b.Plus(corner(i, j)-corner(0, 0), across[i].Times(down[j]))
		}
	}
	sign := 1.0
	if surface.V < b.V {
		sign = -1
	}
	bound := b
	for j := range down {
		for i := range across {
			share := fade(across[i]).Times(fade(down[j]))
			rise := Jet{V: corner(i, j)}.Plus(-1, b)
			faded := b.Plus(1, share.Times(rise))
			if sign*faded.V > sign*bound.V {
				bound = faded
			}
		}
	}
	if sign*surface.V >= sign*bound.V {
		return bound
	}
	return surface
}

// fade is [Fades] for one node's linear share, with its derivatives.
func fade(share Jet) Jet {
	if share.V*fadeRate >= 1 {
		return Jet{V: 1}
	}
	return Jet{}.Plus(fadeRate, share)
}

// smaller and larger skip the care that min and max take over NaN and −0.
func smaller[T float32 | float64](a, b T) T {
	if b < a {
		return b
	}
	return a
}

func larger[T float32 | float64](a, b T) T {
	if b > a {
		return b
	}
	return a
}
