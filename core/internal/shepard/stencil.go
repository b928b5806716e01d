package shepard

import (
	"cmp"
	"slices"
)

// A Stencil writes the surface at a point as a weighted sum of heights.
type Stencil struct {
	X, Y          int // its first node, counted from the point's cell
	Width, Height int
	Taps          []Jet // each node's share in the value and in each derivative
}

// At returns the tap of a node counted from the point's cell, or zero.
func (s *Stencil) At(dx, dy int) Jet {
	if i, j := dx-s.X, dy-s.Y; uint(i) < uint(s.Width) && uint(j) < uint(s.Height) {
		return s.Taps[j*s.Width+i]
	}
	return Jet{}
}

// Stencil expands the point, which was moved with this order.
func (p *Point) Stencil(order int) Stencil {
	s := Stencil{X: -p.x.cell, Y: -p.y.cell, Width: len(p.x.offset), Height: len(p.y.offset)}
	s.Taps = make([]Jet, s.Width*s.Height)
	if order == 0 {
		p.dropLightPatches()
	}
	for patch, weight := range p.weight {
		a, b := patch%len(p.x.starts), patch/len(p.x.starts)
		for j := range p.y.size {
			for i := range p.x.size {
				tap := &s.Taps[(p.y.starts[b]+j)*s.Width+p.x.starts[a]+i]
				x, y, k, l := &p.x.basis, &p.y.basis, a*p.x.size+i, b*p.y.size+j
				if order == 0 {
					tap.V += weight * x[0][k] * y[0][l]
					continue
				}
				tap.addProduct(&p.weightJet[patch], &Jet{
					x[0][k] * y[0][l], x[1][k] * y[0][l], x[0][k] * y[1][l],
					x[2][k] * y[0][l], x[1][k] * y[1][l], x[0][k] * y[2][l],
				})
			}
		}
	}
	for i := 0; i < len(s.Taps) && order > 0; i++ {
		s.Taps[i] = s.Taps[i].Times(p.normaliser)
	}
	return s
}

// influence bounds the share of the relief by which leaving out a patch moves the surface.
func (p *Point) influence(patch int) float64 {
	nx := len(p.x.starts)
	return p.weight[patch] * (p.x.lebesgue(patch%nx)*p.y.lebesgue(patch/nx) + 1) / 2
}

// dropLightPatches shortens a stencil. It drops whole patches and
// renormalises, because dropping single taps would stop polynomials from being
// reproduced.
func (p *Point) dropLightPatches() {
	type ranked struct {
		patch     int
		influence float64
	}
	patches := make([]ranked, len(p.weight))
	for i := range patches {
		patches[i] = ranked{i, p.influence(i)}
	}
	slices.SortStableFunc(patches, func(a, b ranked) int { return cmp.Compare(a.influence, b.influence) })
	budget, kept := p.op.Tolerance/4, 1.0
	for _, light := range patches {
		budget -= light.influence
		if budget < 0 {
			break
		}
		kept -= p.weight[light.patch]
		p.weight[light.patch] = 0
	}
	for i := range p.weight {
		p.weight[i] /= kept
	}
}
