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

func (a *Axis) overhang() int {
	if a.Open {
		return 0
	}
	return a.Degree
}

// A Point is the operator at one place. It holds scratch space, so each
// goroutine needs its own, and moves it with [Point.Move].
type Point struct {
	op         *Operator
	x, y       frame
	weight     []float64 // of each patch, x fastest; they sum to 1
	weightJet  []Jet     // the weights before they are normalised
	normaliser Jet       // 1 over their sum
	rows, line []float64
	rowJets    []Jet
	lineJets   []Jet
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

// nearestSquared is the squared distance to the nearest node.
func (p *Point) nearestSquared() Jet {
	sx, sy := p.op.X.Scale*p.op.X.Scale, p.op.Y.Scale*p.op.Y.Scale
	dx, dy := p.x.offset[p.x.nearest], p.y.offset[p.y.nearest]
	return Jet{V: sx*dx*dx + sy*dy*dy, X: 2 * sx * dx, Y: 2 * sy * dy, XX: 2 * sx, YY: 2 * sy}
}

// multiplyDistances leaves in weight each patch's product of squared
// distances, without that to the nearest node. The paper's weights are 0/0 at
// a node. Multiplied through by the nearest distance to the power u, they are
// finite: the factor cancels in the patches that hold that node, and sends the
// others to 0.
func (p *Point) multiplyDistances() {
	nx := len(p.x.starts)
	p.line = resize(p.line, len(p.x.offset))
	p.rows = resize(p.rows, len(p.y.offset)*nx)
	p.weight = resize(p.weight, len(p.y.starts)*nx)
	sx, sy := p.op.X.Scale*p.op.X.Scale, p.op.Y.Scale*p.op.Y.Scale
	for j, dy := range p.y.offset {
		line, across := p.line[:len(p.x.offset)], sy*dy*dy
		for i, dx := range p.x.offset {
			line[i] = sx*dx*dx + across
		}
		if j == p.y.nearest {
			line[p.x.nearest] = 1
		}
		row := p.rows[j*nx:][:nx]
		for a, start := range p.x.starts {
			product := 1.0
			for _, q := range line[start : start+p.x.size] {
				product *= q
			}
			row[a] = product
		}
	}
	for b, start := range p.y.starts {
		weight := p.weight[b*nx:][:nx]
		copy(weight, p.rows[start*nx:])
		for j := start + 1; j < start+p.y.size; j++ {
			for a, q := range p.rows[j*nx:][:nx] {
				weight[a] *= q
			}
		}
	}
}

func (p *Point) weigh() {
	nearest, nx := p.nearestSquared().V, len(p.x.starts)
	largest := 0.0
	for b := range p.y.starts {
		weight, rowHolds := p.weight[b*nx:][:nx], p.y.holdsNearest(b)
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
	sum, shrink := 0.0, 1/largest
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

// halfPower is q^(u/2).
func halfPower(q, u float64) float64 {
	if u == 2 {
		return q
	}
	if u == 4 {
		return q * q
	}
	return math.Pow(q, u/2)
}

// sumLogarithms leaves in rowJets, for each row of nodes and each patch along
// it, the derivatives of the logarithm of the product of squared distances.
func (p *Point) sumLogarithms() {
	nx := len(p.x.starts)
	sx, sy := 2*p.op.X.Scale*p.op.X.Scale, 2*p.op.Y.Scale*p.op.Y.Scale
	p.lineJets = resize(p.lineJets, len(p.x.offset))
	p.rowJets = resize(p.rowJets, len(p.y.offset)*nx)
	for j, dy := range p.y.offset {
		for i, dx := range p.x.offset {
			inverse := 2 / (sx*dx*dx + sy*dy*dy)
			x, y := sx*dx*inverse, sy*dy*inverse
			l := &p.lineJets[i]
			l.X, l.Y, l.XX, l.XY, l.YY = x, y, sx*inverse-x*x, -x*y, sy*inverse-y*y
		}
		if j == p.y.nearest {
			p.lineJets[p.x.nearest] = Jet{}
		}
		for a, start := range p.x.starts {
			p.rowJets[j*nx+a].setSum(p.lineJets[start:], 1, p.x.size)
		}
	}
}

func (p *Point) weighWithDerivatives() {
	p.sumLogarithms()
	nx, u := len(p.x.starts), p.op.Power
	h, q := u/2, p.nearestSquared()
	var vanishing Jet
	if q.V > 1e-100 {
		g := halfPower(q.V, u)
		vanishing = q
		vanishing.compose(g, h*g/q.V, h*(h-1)*g/(q.V*q.V))
	} else if u == 2 {
		// Above 2 all derivatives vanish at a node. Below 2 the second ones do not exist, and count as 0.
		vanishing = q
	}
	smallest := math.Inf(1)
	for b := range p.y.starts {
		for a := range nx {
			if p.x.holdsNearest(a) && p.y.holdsNearest(b) {
				smallest = min(smallest, p.weight[b*nx+a])
			}
		}
	}
	p.weightJet = resize(p.weightJet, len(p.weight))
	sum, one := &p.normaliser, Jet{V: 1}
	*sum = Jet{}
	for b, start := range p.y.starts {
		for a := range nx {
			w, v := &p.weightJet[b*nx+a], halfPower(smallest/p.weight[b*nx+a], u)
			w.setSum(p.rowJets[start*nx+a:], nx, p.y.size)
			w.compose(v, -h*v, h*h*v)
			if !p.x.holdsNearest(a) || !p.y.holdsNearest(b) {
				*w = w.Times(vanishing)
			}
			sum.addProduct(w, &one)
		}
	}
	r := 1 / sum.V
	sum.compose(r, -r*r, 2*r*r*r)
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
