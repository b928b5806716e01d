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
		u, v := (x[node%len(x)]-p.CentreX)/p.ScaleX, (y[node/len(x)]-p.CentreY)/p.ScaleY
		for term := range n {
			vandermonde.Set(node, term, math.Pow(u, float64(term%len(x)))*math.Pow(v, float64(term/len(x))))
		}
	}
	var lu mat.LU
	lu.Factorize(vandermonde)
	p.Coefficients = make([]float64, n)
	return p, lu.SolveVecTo(mat.NewVecDense(n, p.Coefficients), false, mat.NewVecDense(n, z))
}

func centreAndScale(nodes []float64) (centre, scale float64) {
	for _, v := range nodes {
		centre += v - nodes[0]
	}
	scale = math.Abs(nodes[len(nodes)-1]-nodes[0]) / 2
	if scale == 0 {
		scale = 1
	}
	return nodes[0] + centre/float64(len(nodes)), scale
}
