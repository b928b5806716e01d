package fill

import (
	"math"

	"github.com/demshep/demshep/core/internal/multigrid"
	"github.com/demshep/demshep/core/internal/region"
)

// A stiffness says how the plate resists bending at a cell.
type stiffness struct {
	xx, xy, yy float64 // These are the symmetric tensor D, in columns and rows.
	weight     float64
}

// A plate is a thin sheet that is laid over a void and clamped to the ground around. It takes the shape z that makes
//
//	Σ weight·((Dxx·zxx + 2·Dxy·zxy + Dyy·zyy)² + tension·∇zᵀ·D·∇z)
//
// least, where the sum is over the void and its rim, and z is the height above the rim's plane.
type plate struct {
	*multigrid.System
	bent    region.Region // The void and its rim are the cells whose bending counts.
	tension float64
}

// stiffen sets up the sum. stiffnessAlong returns D for each cell of a run.
func (p *plate) stiffen(stiffnessAlong func(region.Run) []stiffness) {
	p.Clear()
	for _, run := range p.bent.Runs {
		first := p.PlaceOf(run.First, run.Y)
		for i, d := range stiffnessAlong(run) {
			p.addCell(multigrid.Place{first[0] + i, first[1] + i, first[2] + i}, d)
		}
	}
}

// A link joins a cell to its two neighbours in one direction.
type link struct {
	dx, dy int
	// bending is the factor of the second difference along the link, and pull that of the squares of the first ones.
	bending, pull float64
}

// links splits D among the row, the column and the two diagonals.
func (d stiffness) links() [4]link {
	const (
		// At a slant of 0, zxy is the centred difference, which is best on smooth ground. At 1 it comes from the diagonal
		// along the grain alone, which keeps a wall that runs that way sharp.
		slant = 0.5
		// A pull must not be negative, or the sum would have no least value.
		leastPull = 0.05
	)
	mixed := math.Abs(d.xy)
	return [...]link{
		{dx: 1, bending: d.xx - slant*mixed, pull: max(d.xx-mixed, leastPull*d.xx)},
		{dy: 1, bending: d.yy - slant*mixed, pull: max(d.yy-mixed, leastPull*d.yy)},
		{dx: 1, dy: 1, bending: (slant*mixed + d.xy) / 2, pull: (mixed + d.xy) / 2},
		{dx: -1, dy: 1, bending: (slant*mixed - d.xy) / 2, pull: (mixed - d.xy) / 2},
	}
}

// addCell adds one cell's bending and tension. A neighbour in another void or past the border is NaN.
func (p *plate) addCell(at multigrid.Place, d stiffness) {
	if math.IsNaN(p.Values[at[1]]) {
		return
	}
	var curvature, freeEdge multigrid.Stencil
	surrounded := true
	links := d.links()
	for k := range links {
		l := &links[k]
		for sign := -1; sign <= 1; sign += 2 {
			dx, dy := sign*l.dx, sign*l.dy
			if math.IsNaN(p.Values[at[1+dy]+dx]) {
				surrounded = false
				continue
			}
			curvature[1+dy][1+dx] = l.bending
			curvature[1][1] -= l.bending
			if l.pull > 0 {
				p.AddDifference(at, dx, dy, d.weight*p.tension*l.pull/2) // The neighbour adds the other half.
				freeEdge[1+dy][1+dx] = l.pull
				freeEdge[1][1] -= l.pull
			}
		}
	}
	switch {
	case surrounded:
		p.AddSquare(at, &curvature, d.weight)
	case p.Unknown(at[1]):
		// Where the plate ends in the air, it levels off to the slope of the rim's plane.
		p.AddSquare(at, &freeEdge, d.weight)
	}
}

// A roughness tells how soon slopes change. It sums up, over rows and columns of three cells, the sizes of their second
// differences and of their first ones.
type roughness struct{ bends, slopes float64 }

// add counts three heights in a line, unless one is NaN.
func (r *roughness) add(before, z, after float64) {
	if bend := before - 2*z + after; !math.IsNaN(bend) {
		r.bends += math.Abs(bend)
		r.slopes += math.Abs(z-before) + math.Abs(after-z)
	}
}

// tension returns the tension for a void of some width. A plate carries the slopes at its rim far into the void. That is
// right on hills, where bends are a fifth of slopes, and wrong among houses and trees, where they are more than half.
// The formula was fitted on the training terrain.
func (r roughness) tension(width float64) float64 {
	const roughest = 60
	ratio := 1.0
	if r.slopes > 0 {
		ratio = r.bends / r.slopes
	}
	squared := ratio * ratio
	return roughest * squared * squared / (width * math.Sqrt(width))
}
