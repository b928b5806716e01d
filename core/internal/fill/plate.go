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
//	Σ weight·((Dxx·zxx + 2·Dxy·zxy + Dyy·zyy)² + tension·∇zᵀ·D·∇z + spring·z²)
//
// least, where the sum is over the void and its rim, and z is the height above the rim's plane.
type plate struct {
	multigrid.System
	bent region.Region // The void and its rim are the cells whose bending counts.
	// See [roughness] for these.
	tension, spring float64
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

// rimWeight makes the bending of the rim count for more than that of the void, since most of it is measured.
const rimWeight = 1.4

// addCell adds one cell's bending, tension and spring. A neighbour in another void or past the border is NaN.
func (p *plate) addCell(at multigrid.Place, d stiffness) {
	if math.IsNaN(p.Values[at[1]]) {
		return
	}
	links := d.links()
	surrounded := true
	var freeEdge multigrid.Stencil
	for k := range links {
		l := &links[k]
		for sign := -1; sign <= 1; sign += 2 {
			dx, dy := sign*l.dx, sign*l.dy
			if math.IsNaN(p.Values[at[1+dy]+dx]) {
				surrounded = false
			} else if l.pull > 0 {
				p.AddDifference(at, dx, dy, d.weight*p.tension*l.pull/2) // The neighbour adds the other half.
				freeEdge[1+dy][1+dx] = l.pull
				freeEdge[1][1] -= l.pull
			}
		}
	}
	row, column, falling, rising := links[0].bending, links[1].bending, links[2].bending, links[3].bending
	curvature := multigrid.Stencil{
		{falling, column, rising},
		{row, -2 * (row + column + falling + rising), row},
		{rising, column, falling},
	}
	switch inVoid := p.Unknown(at[1]); {
	case inVoid && surrounded:
		p.AddSquare(at, &curvature, d.weight)
		p.AddValue(at, d.weight*p.spring)
	case inVoid:
		// Where the plate ends in the air, it levels off to the slope of the rim's plane.
		p.AddSquare(at, &freeEdge, d.weight)
	case surrounded:
		p.AddSquare(at, &curvature, rimWeight*d.weight)
	}
}
