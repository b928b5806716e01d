package shepard

// A Jet is a value with its first and second partial derivatives.
type Jet struct{ V, X, Y, XX, XY, YY float64 }

// Plus returns j + k·o.
func (j Jet) Plus(k float64, o Jet) Jet {
	return Jet{j.V + k*o.V, j.X + k*o.X, j.Y + k*o.Y, j.XX + k*o.XX, j.XY + k*o.XY, j.YY + k*o.YY}
}

// Times returns the product, by Leibniz's rule.
func (j Jet) Times(o Jet) Jet {
	return Jet{
		V:  j.V * o.V,
		X:  j.X*o.V + j.V*o.X,
		Y:  j.Y*o.V + j.V*o.Y,
		XX: j.XX*o.V + 2*j.X*o.X + j.V*o.XX,
		XY: j.XY*o.V + j.X*o.Y + j.Y*o.X + j.V*o.XY,
		YY: j.YY*o.V + 2*j.Y*o.Y + j.V*o.YY,
	}
}

// through returns f(j), given f and its two derivatives at j.V.
func (j Jet) through(f, first, second float64) Jet {
	return Jet{
		V:  f,
		X:  first * j.X,
		Y:  first * j.Y,
		XX: first*j.XX + second*j.X*j.X,
		XY: first*j.XY + second*j.X*j.Y,
		YY: first*j.YY + second*j.Y*j.Y,
	}
}

// Parts lists the value and the derivatives in the order of the fields.
func (j Jet) Parts() [6]float64 { return [6]float64{j.V, j.X, j.Y, j.XX, j.XY, j.YY} }
