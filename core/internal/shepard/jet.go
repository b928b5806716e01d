package shepard

// A Jet is a value V with its first partial derivatives X and Y, and its second ones XX, XY and YY.
type Jet struct{ V, X, Y, XX, XY, YY float64 }

// Parts lists the value and the derivatives in the order of the fields.
func (j Jet) Parts() [6]float64 { return [6]float64{j.V, j.X, j.Y, j.XX, j.XY, j.YY} }

// PartsOf lists the indexes into [Jet.Parts] that an order needs: the value alone, or the derivatives up to it.
func PartsOf(order int) []int { return [][]int{{0}, {1, 2}, {1, 2, 3, 4, 5}}[order] }

// Plus returns j + k·o.
func (j Jet) Plus(k float64, o Jet) Jet {
	return Jet{
		V:  j.V + k*o.V,
		X:  j.X + k*o.X,
		Y:  j.Y + k*o.Y,
		XX: j.XX + k*o.XX,
		XY: j.XY + k*o.XY,
		YY: j.YY + k*o.YY,
	}
}

// Times returns the jet of the product of two functions.
func (j Jet) Times(o Jet) (product Jet) {
	product.addProduct(&j, &o)
	return product
}

// addProduct adds a·b by Leibniz's rule. It takes pointers, as copying a jet costs more than its arithmetic.
func (j *Jet) addProduct(a, b *Jet) {
	j.V += a.V * b.V
	j.X += a.X*b.V + a.V*b.X
	j.Y += a.Y*b.V + a.V*b.Y
	j.XX += a.XX*b.V + 2*a.X*b.X + a.V*b.XX
	j.XY += a.XY*b.V + a.X*b.Y + a.Y*b.X + a.V*b.XY
	j.YY += a.YY*b.V + 2*a.Y*b.Y + a.V*b.YY
}

// compose turns j into f(j) by the chain rule, given f and its first and second derivatives at j.V.
func (j *Jet) compose(f, first, second float64) {
	x, y := j.X, j.Y
	j.V = f
	j.X = first * x
	j.Y = first * y
	j.XX = first*j.XX + second*x*x
	j.XY = first*j.XY + second*x*y
	j.YY = first*j.YY + second*y*y
}

// setSum sets the derivatives to the sum of those of count jets that lie stride apart. It leaves V alone.
func (j *Jet) setSum(jets []Jet, stride, count int) {
	var x, y, xx, xy, yy float64
	for k := range count {
		term := &jets[k*stride]
		x += term.X
		y += term.Y
		xx += term.XX
		xy += term.XY
		yy += term.YY
	}
	j.X, j.Y = x, y
	j.XX, j.XY, j.YY = xx, xy, yy
}
