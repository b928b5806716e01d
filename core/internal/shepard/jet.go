package shepard

// A Jet is a value with its first and second partial derivatives.
type Jet struct{ V, X, Y, XX, XY, YY float64 }

// Plus returns j + k·o.
func (j Jet) Plus(k float64, o Jet) Jet {
	return Jet{j.V + k*o.V, j.X + k*o.X, j.Y + k*o.Y, j.XX + k*o.XX, j.XY + k*o.XY, j.YY + k*o.YY}
}

// Times returns the product.
func (j Jet) Times(o Jet) (product Jet) {
	product.addProduct(&j, &o)
	return product
}

// addProduct follows Leibniz's rule. Inner loops work through pointers, as copying a jet costs more than its arithmetic.
func (j *Jet) addProduct(a, b *Jet) {
	j.V += a.V * b.V
	j.X += a.X*b.V + a.V*b.X
	j.Y += a.Y*b.V + a.V*b.Y
	j.XX += a.XX*b.V + 2*a.X*b.X + a.V*b.XX
	j.XY += a.XY*b.V + a.X*b.Y + a.Y*b.X + a.V*b.XY
	j.YY += a.YY*b.V + 2*a.Y*b.Y + a.V*b.YY
}

// compose turns j into f(j), given f and its two derivatives at j.V.
func (j *Jet) compose(f, first, second float64) {
	x, y := j.X, j.Y
	j.V, j.X, j.Y = f, first*x, first*y
	j.XX, j.XY, j.YY = first*j.XX+second*x*x, first*j.XY+second*x*y, first*j.YY+second*y*y
}

// setSum adds up the derivatives of every stride-th jet.
func (j *Jet) setSum(jets []Jet, stride, count int) {
	var x, y, xx, xy, yy float64
	for k := range count {
		o := &jets[k*stride]
		x, y, xx, xy, yy = x+o.X, y+o.Y, xx+o.XX, xy+o.XY, yy+o.YY
	}
	j.X, j.Y, j.XX, j.XY, j.YY = x, y, xx, xy, yy
}

// Parts lists the value and the derivatives in the order of the fields.
func (j Jet) Parts() [6]float64 { return [6]float64{j.V, j.X, j.Y, j.XX, j.XY, j.YY} }
