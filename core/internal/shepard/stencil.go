package shepard

import (
	"cmp"
	"slices"
)

// A Stencil writes the surface at a point as a weighted sum of heights.
type Stencil struct {
	X, Y          int // its first node, counted from the point's cell
	Width, Height int
	// Taps[j·Width+i] is the share that the node in column i of row j has in the value and in each derivative.
	Taps []Jet
}

// At returns the tap of a node counted from the point's cell, or zero.
func (s *Stencil) At(dx, dy int) Jet {
	i, j := dx-s.X, dy-s.Y
	if i < 0 || i >= s.Width || j < 0 || j >= s.Height {
		return Jet{}
	}
	return s.Taps[j*s.Width+i]
}

// Stencil expands the point, which was moved with this order. A node's tap is the sum, over the
// patches that hold it, of the patch's weight times the node's cardinal polynomials along x and y.
func (p *Point) Stencil(order int) Stencil {
	s := Stencil{X: -p.x.cell, Y: -p.y.cell, Width: len(p.x.offset), Height: len(p.y.offset)}
	s.Taps = make([]Jet, s.Width*s.Height)
	if order == 0 {
		p.dropLightPatches()
	}
	x, y := &p.x.basis, &p.y.basis
	for patch, weight := range p.weight {
		a, b := p.patchAt(patch)
		for j := range p.y.size {
			for i := range p.x.size {
				tap := &s.Taps[(p.y.starts[b]+j)*s.Width+p.x.starts[a]+i]
				k, l := a*p.x.size+i, b*p.y.size+j
				if order == 0 {
					tap.V += weight * x[0][k] * y[0][l]
					continue
				}
				cardinal := Jet{
					V:  x[0][k] * y[0][l],
					X:  x[1][k] * y[0][l],
					Y:  x[0][k] * y[1][l],
					XX: x[2][k] * y[0][l],
					XY: x[1][k] * y[1][l],
					YY: x[0][k] * y[2][l],
				}
				tap.addProduct(&p.weightJet[patch], &cardinal)
			}
		}
	}
	if order > 0 {
		for i, tap := range s.Taps {
			s.Taps[i] = tap.Times(p.normaliser)
		}
	}
	return s
}

// influence bounds the share of the relief by which leaving out a patch moves the surface.
func (p *Point) influence(patch int) float64 {
	a, b := p.patchAt(patch)
	return p.weight[patch] * (p.x.lebesgue(a)*p.y.lebesgue(b) + 1) / 2
}

// droppedShare is the part of the operator's tolerance that a stencil may spend on being shorter.
const droppedShare = 0.25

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
		patches[i] = ranked{patch: i, influence: p.influence(i)}
	}
	slices.SortStableFunc(patches, func(a, b ranked) int { return cmp.Compare(a.influence, b.influence) })
	budget := p.op.Tolerance * droppedShare
	kept := 1.0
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
