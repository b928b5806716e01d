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
	return smaller(1, fadeRate*(1-fraction)), smaller(1, fadeRate*fraction)
}

// Limit returns value kept within the range of the four nodes around (x, y).
func Limit[T float32 | float64](value T, nodes *Nodes[T], x, y Place) T {
	i := nodes.Index(x.Cell, y.Cell)
	z00, z10, z01, z11 := nodes.Z[i], nodes.Z[i+1], nodes.Z[i+nodes.Stride], nodes.Z[i+nodes.Stride+1]
	u, v := T(x.Fraction), T(y.Fraction)
	top, bottom := z00+u*(z10-z00), z01+u*(z11-z01)
	b := top + v*(bottom-top)
	// Turning the lower bound into an upper one leaves a single case.
	sign := T(1)
	if value < b {
		sign = -1
	}
	left, right := Fades(u)
	up, down := Fades(v)
	room := larger(up*larger(left*sign*(z00-b), right*sign*(z10-b)), down*larger(left*sign*(z01-b), right*sign*(z11-b)))
	if sign*(value-b) > room {
		value = b + sign*room
	}
	// Rounding must not carry the value past the range either.
	value = smaller(value, larger(larger(z00, z10), larger(z01, z11)))
	return larger(value, smaller(smaller(z00, z10), smaller(z01, z11)))
}

// LimitDerivatives is Limit for a surface with its derivatives. width and
// height are the cell's, in the axes' coordinates.
func LimitDerivatives[T float32 | float64](surface Jet, nodes *Nodes[T], x, y Place, width, height float64) Jet {
	across := [2]Jet{{V: 1 - x.Fraction, X: -1 / width}, {V: x.Fraction, X: 1 / width}}
	along := [2]Jet{{V: 1 - y.Fraction, Y: -1 / height}, {V: y.Fraction, Y: 1 / height}}
	var z [4]float64
	b := Jet{V: float64(nodes.Z[nodes.Index(x.Cell, y.Cell)])}
	for n := range z {
		z[n] = float64(nodes.Z[nodes.Index(x.Cell+n%2, y.Cell+n/2)])
		b = b.Plus(z[n]-z[0], across[n%2].Times(along[n/2]))
	}
	sign := 1.0
	if surface.V < b.V {
		sign = -1
	}
	bound := b
	for n := range z {
		faded := b.Plus(1, fade(across[n%2]).Times(fade(along[n/2])).Times(Jet{V: z[n]}.Plus(-1, b)))
		if sign*faded.V > sign*bound.V {
			bound = faded
		}
	}
	if sign*surface.V >= sign*bound.V {
		return bound
	}
	return surface
}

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
