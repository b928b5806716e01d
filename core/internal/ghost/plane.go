package ghost

// A Plane accumulates the weighted least-squares plane z = c + gx·x + gy·y through points.
// W is the sum of the weights w, X the sum of w·x, XZ the sum of w·x·z, and so on.
// The sums lose digits unless coordinates and heights are small, so take them from a point nearby.
type Plane struct{ W, X, Y, Z, XX, XY, YY, XZ, YZ float64 }

// negligibleSpread is the variance, in squared cells, below which points count as not spread out in a direction.
const negligibleSpread = 1e-9

// Add takes in a point with the weight w.
func (p *Plane) Add(w, x, y, z float64) {
	p.AddRow(y, w, w*x, w*x*x, w*z, w*x*z)
}

// AddRow takes in points that share y, as their sums of w, w·x, w·x², w·z and w·x·z.
func (p *Plane) AddRow(y, w, wx, wxx, wz, wxz float64) {
	p.W += w
	p.X += wx
	p.Y += w * y
	p.Z += wz
	p.XX += wxx
	p.XY += wx * y
	p.YY += w * y * y
	p.XZ += wxz
	p.YZ += wz * y
}

// Gradient solves the normal equations, in which xx, xy, yy, xz and yz are covariances:
//
//	xx·gx + xy·gy = xz
//	xy·gx + yy·gy = yz
//
// Points on one line do not determine the gradient. The result then has no slope across that line.
func (p *Plane) Gradient() (gx, gy float64, determined bool) {
	meanX := p.X / p.W
	meanY := p.Y / p.W
	meanZ := p.Z / p.W
	xx := p.XX/p.W - meanX*meanX
	xy := p.XY/p.W - meanX*meanY
	yy := p.YY/p.W - meanY*meanY
	xz := p.XZ/p.W - meanX*meanZ
	yz := p.YZ/p.W - meanY*meanZ

	spread := xx + yy
	if spread < negligibleSpread {
		return 0, 0, false
	}
	determinant := xx*yy - xy*xy
	if determinant < negligibleSpread*spread*max(spread, 1) {
		// The pseudo-inverse of a matrix of rank 1 is that matrix over the square of its trace.
		gx = (xx*xz + xy*yz) / (spread * spread)
		gy = (xy*xz + yy*yz) / (spread * spread)
		return gx, gy, false
	}
	gx = (yy*xz - xy*yz) / determinant
	gy = (xx*yz - xy*xz) / determinant
	return gx, gy, true
}

// AtOrigin returns the height at (0, 0) of the plane with this gradient through the points' centroid.
func (p *Plane) AtOrigin(gx, gy float64) float64 {
	return (p.Z - gx*p.X - gy*p.Y) / p.W
}
