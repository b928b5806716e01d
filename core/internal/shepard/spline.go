package shepard

import "math"

// A Spline is a uniform bicubic B-spline that follows the operator closely, or one for each of its derivatives:
//
//	spline(x, y) = Σ c(m, n) · B(Knots·x − m − ½) · B(Knots·y − n − ½).
//
// So knot m lies (m + ½)/Knots past node 0. Each coefficient c is a weighted sum of the nodes within the operator's
// window, and its weights repeat with the covering. A point then takes 4 × 4 coefficients in place of all the patches.
// The spline holds for a regular covering on even axes.
type Spline struct {
	Knots int // along the side of a cell

	op    Operator
	order int
	// stencils[n·periodX+m] gives the coefficient of knot (m, n), for the knots of one period.
	stencils         []Stencil
	periodX, periodY int
}

// sharpening turns a function's values at the knots into coefficients. It has the weights of the knot itself and of
// the four on each side. In central differences it is
//
//	1 − δ²/6 + 7δ⁴/240 − 41δ⁶/7560 + 479δ⁸/453600,
//
// which is the start of the series that undoes the B-spline's blur. Cubics come back exactly, and
// other functions err half as much as by interpolation.
var sharpening = [...]float64{
	1 + 2*delta2 + 6*delta4 + 20*delta6 + 70*delta8,
	-delta2 - 4*delta4 - 15*delta6 - 56*delta8,
	delta4 + 6*delta6 + 28*delta8,
	-delta6 - 8*delta8,
	delta8,
}

// These are the sizes of the terms in that series.
const delta2, delta4, delta6, delta8 = 1.0 / 6, 7.0 / 240, 41.0 / 7560, 479.0 / 453600

// Spline returns the spline of the value, or those of the derivatives up to an order. The axes must be even.
func (op Operator) Spline(knots, order int) *Spline {
	op.X.Open, op.Y.Open = true, true
	s := &Spline{Knots: knots, op: op, order: order, periodX: knots * op.X.Step, periodY: knots * op.Y.Step}
	point := op.NewPoint()
	for n := range s.periodY {
		for m := range s.periodX {
			s.stencils = append(s.stencils, s.exact(point, s.place(m), s.place(n)))
		}
	}
	s.sharpen(1, 0)
	s.sharpen(0, 1)
	if order == 0 {
		s.dropLightTaps()
	}
	return s
}

// exact returns the operator's own stencil at a place.
func (s *Spline) exact(point *Point, x, y Place) Stencil {
	point.Move(x, y, s.order)
	return point.Stencil(s.order)
}

// place returns where a knot lies among the nodes.
func (s *Spline) place(knot int) Place { return PlaceAt((float64(knot) + 0.5) / float64(s.Knots)) }

// Stencil returns the weights of the coefficient whose knot lies at a place. The caller must not change them.
func (s *Spline) Stencil(x, y Place) Stencil {
	knot := func(at Place) int { return at.Cell*s.Knots + int(at.Fraction*float64(s.Knots)) }
	return *s.stencilOf(knot(x), knot(y))
}

func (s *Spline) stencilOf(m, n int) *Stencil {
	return &s.stencils[mod(n, s.periodY)*s.periodX+mod(m, s.periodX)]
}

// newStencil returns zeros for the operator's window, and for so many nodes around that.
func (s *Spline) newStencil(margin int) Stencil {
	reachX, reachY := s.op.ReachX+margin, s.op.ReachY+margin
	return Stencil{
		X:      1 - reachX,
		Y:      1 - reachY,
		Width:  2 * reachX,
		Height: 2 * reachY,
		Taps:   make([]Jet, 4*reachX*reachY),
	}
}

// sharpen applies [sharpening] along the rows of knots or along their columns. The results are cut back to the
// operator's window, so that a spline needs no wider halo. What that drops is as light as the patches beyond it.
func (s *Spline) sharpen(stepM, stepN int) {
	sharpened := make([]Stencil, len(s.stencils))
	for k := range sharpened {
		m, n := k%s.periodX, k/s.periodX
		sharpened[k] = s.newStencil(0)
		for away := 1 - len(sharpening); away < len(sharpening); away++ {
			weight := sharpening[max(away, -away)]
			s.addKnot(&sharpened[k], s.place(m).Cell, s.place(n).Cell, weight, m+away*stepM, n+away*stepN)
		}
	}
	s.stencils = sharpened
}

// dropLightTaps shortens the stencils of the value, whose corners weigh next to nothing.
func (s *Spline) dropLightTaps() {
	for _, stencil := range s.stencils {
		for n, tap := range stencil.Taps {
			if math.Abs(tap.V) < s.op.Tolerance*droppedShare {
				stencil.Taps[n] = Jet{}
			}
		}
	}
}

// addKnot adds a multiple of the stencil of knot (m, n) to one whose nodes are counted from some cell.
func (s *Spline) addKnot(sum *Stencil, cellX, cellY int, weight float64, m, n int) {
	sum.add(weight, s.stencilOf(m, n), s.place(m).Cell-cellX, s.place(n).Cell-cellY)
}

// add adds a multiple of another stencil, whose cell lies (dx, dy) past this one's. Taps beyond its own are dropped.
func (s *Stencil) add(weight float64, other *Stencil, dx, dy int) {
	left, top := other.X+dx-s.X, other.Y+dy-s.Y
	for j := max(top, 0); j < min(top+other.Height, s.Height); j++ {
		for i := max(left, 0); i < min(left+other.Width, s.Width); i++ {
			tap := &s.Taps[j*s.Width+i]
			*tap = tap.Plus(weight, other.Taps[(j-top)*other.Width+i-left])
		}
	}
}

// Shift says how well the spline follows the operator, as the distance in cells by which a point would have to be
// misplaced to err as much. Both errors are root mean squares over the places in a cell, on heights that are white
// noise, which is rougher than any ground. The result is the greatest over the derivatives.
func (s *Spline) Shift() float64 {
	const (
		samples = 24
		// Steps of these sizes spread the samples evenly. They are 1 over the plastic number and over its square.
		spreadX, spreadY = 0.7548776662, 0.5698402910
		// nudge is the misplacement whose effect is measured, along each axis.
		nudge = 1e-3
	)
	point := s.op.NewPoint()
	var missed, moved [6]float64
	for k := 1; k <= samples; k++ {
		x := math.Mod(float64(k)*spreadX, 1) * float64(s.op.X.Step)
		y := math.Mod(float64(k)*spreadY, 1) * float64(s.op.Y.Step)
		atX, atY := PlaceAt(x), PlaceAt(y)
		exact := s.exact(point, atX, atY)
		followed := s.stencilAt(x, y)
		followed.add(-1, &exact, 0, 0)
		followed.addSquares(&missed)

		nudgedX, nudgedY := PlaceAt(x+nudge), PlaceAt(y+nudge)
		nudged := s.exact(point, nudgedX, nudgedY)
		nudged.add(-1, &exact, atX.Cell-nudgedX.Cell, atY.Cell-nudgedY.Cell)
		nudged.addSquares(&moved)
	}
	worst := 0.0
	for _, part := range PartsOf(s.order) {
		worst = max(worst, math.Sqrt2*nudge*math.Sqrt(missed[part]/moved[part]))
	}
	return worst
}

// stencilAt writes the spline at a point, whose coordinates count nodes, as a weighted sum of heights.
func (s *Spline) stencilAt(x, y float64) Stencil {
	sum := s.newStencil(1)
	across := float64(s.Knots)*x - 0.5
	down := float64(s.Knots)*y - 0.5
	firstM := PlaceAt(across).Cell - 1
	firstN := PlaceAt(down).Cell - 1
	for n := firstN; n < firstN+4; n++ {
		for m := firstM; m < firstM+4; m++ {
			weight := bSpline(across-float64(m)) * bSpline(down-float64(n))
			s.addKnot(&sum, PlaceAt(x).Cell, PlaceAt(y).Cell, weight, m, n)
		}
	}
	return sum
}

// addSquares adds the squares of the taps to a sum for each part of a jet.
func (s *Stencil) addSquares(sums *[6]float64) {
	for _, tap := range s.Taps {
		for part, weight := range tap.Parts() {
			sums[part] += weight * weight
		}
	}
}

// bSpline returns the cubic B-spline at a distance from its middle.
func bSpline(distance float64) float64 {
	outer := max(2-math.Abs(distance), 0)
	inner := max(1-math.Abs(distance), 0)
	return (outer*outer*outer - 4*inner*inner*inner) / 6
}
