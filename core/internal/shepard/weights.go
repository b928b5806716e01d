package shepard

import "math"

// An Operator is a covering with a power, and the window that they need.
// [Operator.Fit] sets the window; after that it is read-only.
type Operator struct {
	X, Y  Axis
	Power float64
	// A point between nodes c and c+1 uses the patches within nodes c+1−Reach to c+Reach.
	ReachX, ReachY int
	// Tolerance is the share of the relief that leaving out patches may cost.
	Tolerance float64
}

// Halo returns how far from a point's nearest node the operator reads.
func (op *Operator) Halo() (x, y int) {
	return op.ReachX + op.X.overhang(), op.ReachY + op.Y.overhang()
}

// overhang returns how far the extra patch at the end of a closed axis may stick out of a window.
func (a *Axis) overhang() int {
	if a.Open {
		return 0
	}
	return a.Degree
}

// A Point is the operator at one place. It holds scratch space, so each
// goroutine needs its own, and moves it with [Point.Move].
//
// Its patches are those of the frame x crossed with those of the frame y. With patchesX = len(x.starts),
// the a-th patch along x and the b-th along y make the patch b·patchesX + a.
type Point struct {
	op   *Operator
	x, y frame

	// A move with order 0 sets each patch's weight. The weights sum to 1.
	weight []float64
	// Any other move sets each patch's weightJet, and normaliser to 1 over their sum.
	weightJet  []Jet
	normaliser Jet

	// line and lineJets have an element for each node in a row of the frame.
	line     []float64
	lineJets []Jet
	// rows and rowJets have element j·patchesX + a for the a-th patch's nodes in row j of the frame.
	rows    []float64
	rowJets []Jet
}

// patchAt returns a patch's indexes along x and y.
func (p *Point) patchAt(patch int) (a, b int) {
	return patch % len(p.x.starts), patch / len(p.x.starts)
}

// NewPoint returns a point that is nowhere yet.
func (op *Operator) NewPoint() *Point { return &Point{op: op} }

// Move puts the point at (x, y), ready for derivatives if order is above 0.
func (p *Point) Move(x, y Place, order int) {
	p.x.locate(&p.op.X, x, p.op.ReachX, order)
	p.y.locate(&p.op.Y, y, p.op.ReachY, order)
	p.multiplyDistances()
	if order > 0 {
		p.weighWithDerivatives()
	} else {
		p.weigh()
	}
}

// squaredScales returns what turns the squares of offsets along each axis into squared distances.
func (op *Operator) squaredScales() (x, y float64) {
	return op.X.Scale * op.X.Scale, op.Y.Scale * op.Y.Scale
}

// nearestSquared returns the squared distance to the nearest node.
func (p *Point) nearestSquared() Jet {
	scaleX, scaleY := p.op.squaredScales()
	dx := p.x.offset[p.x.nearest]
	dy := p.y.offset[p.y.nearest]
	return Jet{
		V:  scaleX*dx*dx + scaleY*dy*dy,
		X:  2 * scaleX * dx,
		Y:  2 * scaleY * dy,
		XX: 2 * scaleX,
		YY: 2 * scaleY,
	}
}

// multiplyDistances leaves in weight each patch's product of squared
// distances, without that to the nearest node. The paper's weights are 0/0 at
// a node. Multiplied through by the nearest distance to the power u, they are
// finite: the factor cancels in the patches that hold that node, and sends the
// others to 0.
func (p *Point) multiplyDistances() {
	patchesX := len(p.x.starts)
	p.line = resize(p.line, len(p.x.offset))
	p.rows = resize(p.rows, len(p.y.offset)*patchesX)
	p.weight = resize(p.weight, len(p.y.starts)*patchesX)
	scaleX, scaleY := p.op.squaredScales()
	for j, dy := range p.y.offset {
		line := p.line[:len(p.x.offset)]
		across := scaleY * dy * dy
		for i, dx := range p.x.offset {
			line[i] = scaleX*dx*dx + across
		}
		if j == p.y.nearest {
			line[p.x.nearest] = 1
		}
		row := p.rows[j*patchesX:][:patchesX]
		for a, start := range p.x.starts {
			product := 1.0
			for _, q := range line[start : start+p.x.size] {
				product *= q
			}
			row[a] = product
		}
	}
	// A patch's product is the product of those of its rows.
	for b, start := range p.y.starts {
		weight := p.weight[b*patchesX:][:patchesX]
		copy(weight, p.rows[start*patchesX:])
		for j := start + 1; j < start+p.y.size; j++ {
			for a, q := range p.rows[j*patchesX:][:patchesX] {
				weight[a] *= q
			}
		}
	}
}

// weigh turns the products of [Point.multiplyDistances] into the weights.
func (p *Point) weigh() {
	nearest := p.nearestSquared().V
	patchesX := len(p.x.starts)
	largest := 0.0
	for b := range p.y.starts {
		weight := p.weight[b*patchesX:][:patchesX]
		rowHolds := p.y.holdsNearest(b)
		for a, product := range weight {
			w := nearest
			if rowHolds && p.x.holdsNearest(a) {
				w = 1
			}
			w /= product
			if w > largest {
				largest = w
			}
			weight[a] = w
		}
	}
	// With the largest at 1, a high power cannot overflow.
	shrink := 1 / largest
	sum := 0.0
	for i, w := range p.weight {
		w = halfPower(w*shrink, p.op.Power)
		p.weight[i] = w
		sum += w
	}
	shrink = 1 / sum
	for i := range p.weight {
		p.weight[i] *= shrink
	}
}

// halfPower returns q^(u/2), which is a distance to the power u if q is its square.
func halfPower(q, u float64) float64 {
	if u == 2 {
		return q
	}
	if u == 4 {
		return q * q
	}
	return math.Pow(q, u/2)
}

// Weights calls visit with the first node and the weight of each patch within
// reach. The point must have been moved with order 0.
func (p *Point) Weights(visit func(column, row int, weight float64)) {
	for b, row := range p.y.starts {
		for a, column := range p.x.starts {
			visit(p.x.first+column, p.y.first+row, p.weight[b*len(p.x.starts)+a])
		}
	}
}
