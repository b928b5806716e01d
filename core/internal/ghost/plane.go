package ghost

// A Plane accumulates the weighted least-squares plane through points. Give it
// small coordinates and heights, taken from a point nearby.
type Plane struct{ W, X, Y, Z, XX, XY, YY, XZ, YZ float64 }

// Add takes in a point.
func (p *Plane) Add(w, x, y, z float64) {
	p.AddRow(y, w, w*x, w*x*x, w*z, w*x*z)
}

// AddRow takes in points that share y, as their sums of w, w·x, w·x², w·z and w·x·z.
func (p *Plane) AddRow(y, w, wx, wxx, wz, wxz float64) {
	p.W, p.X, p.Y, p.Z = p.W+w, p.X+wx, p.Y+w*y, p.Z+wz
	p.XX, p.XY, p.YY = p.XX+wxx, p.XY+wx*y, p.YY+w*y*y
	p.XZ, p.YZ = p.XZ+wxz, p.YZ+wz*y
}

// Gradient returns the plane's. Points on one line do not determine it; it
// then has no slope across that line.
func (p *Plane) Gradient() (gx, gy float64, determined bool) {
	x, y, z := p.X/p.W, p.Y/p.W, p.Z/p.W
	xx, xy, yy := p.XX/p.W-x*x, p.XY/p.W-x*y, p.YY/p.W-y*y
	xz, yz := p.XZ/p.W-x*z, p.YZ/p.W-y*z
	spread, det := xx+yy, xx*yy-xy*xy
	switch {
	case spread < 1e-9:
		return 0, 0, false
	case det < 1e-9*spread*max(spread, 1):
		return (xx*xz + xy*yz) / (spread * spread), (xy*xz + yy*yz) / (spread * spread), false
	}
	return (yy*xz - xy*yz) / det, (xx*yz - xy*xz) / det, true
}

// AtOrigin returns the height at (0, 0) of the plane with this gradient through the centroid.
func (p *Plane) AtOrigin(gx, gy float64) float64 { return (p.Z - gx*p.X - gy*p.Y) / p.W }
