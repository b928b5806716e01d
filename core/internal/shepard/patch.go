package shepard

import (
	"math"

	"gonum.org/v1/gonum/mat"
)

// A Patch is the polynomial through a rectangle of nodes,
//
//	p(x, y) = Σ Coefficients[l·len(X) + k] · ((x − CentreX)/ScaleX)^k · ((y − CentreY)/ScaleY)^l.
type Patch struct {
	CentreX, CentreY float64
	ScaleX, ScaleY   float64
	Coefficients     []float64
}

// FitPatch interpolates z[l·len(x)+k] at (x[k], y[l]) as the paper does: about
// the barycentre, by LU with partial pivoting of the Vandermonde matrix. It
// scales by the half-widths, since the paper's divisor is 0 for a middle node.
func FitPatch(x, y, z []float64) (Patch, error) {
	var p Patch
	p.CentreX, p.ScaleX = centreAndScale(x)
	p.CentreY, p.ScaleY = centreAndScale(y)
	n := len(x) * len(y)
	vandermonde := mat.NewDense(n, n, nil)
	for node := range n {
		u := (x[node%len(x)] - p.CentreX) / p.ScaleX
		v := (y[node/len(x)] - p.CentreY) / p.ScaleY
		for term := range n {
			k, l := term%len(x), term/len(x)
			vandermonde.Set(node, term, math.Pow(u, float64(k))*math.Pow(v, float64(l)))
		}
	}
	var lu mat.LU
	lu.Factorize(vandermonde)
	p.Coefficients = make([]float64, n)
	const transposed = false
	err := lu.SolveVecTo(mat.NewVecDense(n, p.Coefficients), transposed, mat.NewVecDense(n, z))
	return p, err
}

// centreAndScale returns the mean of the nodes, and half their span, or 1 for a single node.
func centreAndScale(nodes []float64) (centre, scale float64) {
	sum := 0.0 // Counting from the first node keeps the digits that large coordinates would take.
	for _, v := range nodes {
		sum += v - nodes[0]
	}
	scale = math.Abs(nodes[len(nodes)-1]-nodes[0]) / 2
	if scale == 0 {
		scale = 1
	}
	return nodes[0] + sum/float64(len(nodes)), scale
}
