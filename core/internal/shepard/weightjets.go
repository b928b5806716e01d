package shepard

import "math"

// A patch's weight is exp(−(u/2)·L), where L is the sum of the logarithms of the squared distances q to its nodes.
// Sums are easy to differentiate, so the weight's derivatives come from those of L by the chain rule.

// onNode is the squared distance below which a point counts as lying on a node. Its square is still a float64.
const onNode = 1e-100

// weighWithDerivatives sets weightJet and normaliser. It follows [Point.multiplyDistances].
func (p *Point) weighWithDerivatives() {
	p.sumLogarithms()
	patchesX := len(p.x.starts)
	exponent := p.op.Power / 2
	vanishing := p.vanishingFactor()
	smallest := p.smallestProduct()

	p.weightJet = resize(p.weightJet, len(p.weight))
	sum := &p.normaliser
	*sum = Jet{}
	one := Jet{V: 1}
	for b, start := range p.y.starts {
		for a := range patchesX {
			value := halfPower(smallest/p.weight[b*patchesX+a], p.op.Power)
			weight := &p.weightJet[b*patchesX+a]
			weight.setSum(p.rowJets[start*patchesX+a:], patchesX, p.y.size)
			weight.compose(value, -exponent*value, exponent*exponent*value)
			if !p.x.holdsNearest(a) || !p.y.holdsNearest(b) {
				*weight = weight.Times(vanishing)
			}
			sum.addProduct(weight, &one)
		}
	}
	inverse := 1 / sum.V
	sum.compose(inverse, -inverse*inverse, 2*inverse*inverse*inverse)
}

// sumLogarithms leaves in rowJets, for each row of nodes and each patch along it, the derivatives
// of that row's part of L. The nearest node is left out, as in [Point.multiplyDistances].
func (p *Point) sumLogarithms() {
	patchesX := len(p.x.starts)
	// The second derivatives of q are constant.
	bendX := 2 * p.op.X.Scale * p.op.X.Scale
	bendY := 2 * p.op.Y.Scale * p.op.Y.Scale
	p.lineJets = resize(p.lineJets, len(p.x.offset))
	p.rowJets = resize(p.rowJets, len(p.y.offset)*patchesX)
	for j, dy := range p.y.offset {
		for i, dx := range p.x.offset {
			inverse := 2 / (bendX*dx*dx + bendY*dy*dy) // 1/q
			logarithm := &p.lineJets[i]
			byX := bendX * dx * inverse
			byY := bendY * dy * inverse
			logarithm.X = byX
			logarithm.Y = byY
			logarithm.XX = bendX*inverse - byX*byX
			logarithm.XY = -byX * byY
			logarithm.YY = bendY*inverse - byY*byY
		}
		if j == p.y.nearest {
			p.lineJets[p.x.nearest] = Jet{}
		}
		for a, start := range p.x.starts {
			p.rowJets[j*patchesX+a].setSum(p.lineJets[start:], 1, p.x.size)
		}
	}
}

// vanishingFactor returns the distance to the nearest node to the power u, which multiplies
// the weights of the patches that lack that node.
func (p *Point) vanishingFactor() Jet {
	q := p.nearestSquared()
	switch {
	case q.V > onNode:
		exponent := p.op.Power / 2
		value := halfPower(q.V, p.op.Power)
		q.compose(value, exponent*value/q.V, exponent*(exponent-1)*value/(q.V*q.V))
		return q
	case p.op.Power == 2:
		return q
	}
	// Above 2 all derivatives vanish at a node. Below 2 the second ones do not exist, and count as 0.
	return Jet{}
}

// smallestProduct returns the least product of distances among the patches that hold the nearest
// node. Weights are taken relative to that patch's, so that a high power cannot overflow.
func (p *Point) smallestProduct() float64 {
	smallest := math.Inf(1)
	for b := range p.y.starts {
		for a := range p.x.starts {
			if p.x.holdsNearest(a) && p.y.holdsNearest(b) {
				smallest = min(smallest, p.weight[b*len(p.x.starts)+a])
			}
		}
	}
	return smallest
}
