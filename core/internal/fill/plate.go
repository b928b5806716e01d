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

// curvature returns the weights of Dxx·zxx + 2·Dxy·zxy + Dyy·zyy.
func (d stiffness) curvature() multigrid.Stencil {
	// At a slant of 0, zxy is the centred difference, which is best on smooth ground. At 1 it comes from the diagonal
	// along the grain alone, which keeps a wall that runs that way sharp.
	const slant = 0.5
	mixed := slant * math.Abs(d.xy)
	row := d.xx - mixed
	column := d.yy - mixed
	falling := (mixed + d.xy) / 2
	rising := (mixed - d.xy) / 2
	return multigrid.Stencil{
		{falling, column, rising},
		{row, -2 * (row + column + falling + rising), row},
		{rising, column, falling},
	}
}

// pulls returns a multiple of the weights that make ∇zᵀ·D·∇z of the squared differences to the eight neighbours.
func (d stiffness) pulls(factor float64) multigrid.Stencil {
	const leastPull = 0.05 // A pull must not be negative, or the sum would have no least value.
	mixed := math.Abs(d.xy)
	row := factor * max(d.xx-mixed, leastPull*d.xx)
	column := factor * max(d.yy-mixed, leastPull*d.yy)
	falling := factor * (mixed + d.xy) / 2
	rising := factor * (mixed - d.xy) / 2
	return multigrid.Stencil{{falling, column, rising}, {row, 0, row}, {rising, column, falling}}
}

// rimWeight makes the bending of the rim count for more than that of the void, since most of it is measured.
const rimWeight = 1.4

// addCell adds one cell's bending, tension and spring. A neighbour in another void or past the border is NaN.
func (p *plate) addCell(at multigrid.Place, d stiffness) {
	if !p.surrounded(at) {
		p.addEdgeCell(at, d)
		return
	}
	pulls := d.pulls(d.weight * p.tension / 2) // Each neighbour adds the other half.
	p.AddDifferences(at, &pulls)
	curvature := d.curvature()
	if p.Unknown(at[1]) {
		p.AddSquare(at, &curvature, d.weight)
		p.AddValue(at, d.weight*p.spring)
	} else {
		p.AddSquare(at, &curvature, rimWeight*d.weight)
	}
}

// surrounded tells whether a cell and its eight neighbours all have heights.
func (p *plate) surrounded(at multigrid.Place) bool {
	sum := 0.0
	for _, middle := range at {
		three := (*[3]float64)(p.Values[middle-1:])
		sum += three[0] + three[1] + three[2]
	}
	return !math.IsNaN(sum)
}

// addEdgeCell adds a cell that lacks a neighbour, and so has no curvature. Where the plate itself ends in the air, it
// levels off to the slope of the rim's plane.
func (p *plate) addEdgeCell(at multigrid.Place, d stiffness) {
	if math.IsNaN(p.Values[at[1]]) {
		return
	}
	freeEdge := d.pulls(1)
	var pulls multigrid.Stencil
	sum := 0.0
	for j := range freeEdge {
		for i := range freeEdge[j] {
			if math.IsNaN(p.Values[at[j]+i-1]) {
				freeEdge[j][i] = 0
			}
			sum += freeEdge[j][i]
			pulls[j][i] = freeEdge[j][i] * d.weight * p.tension / 2
		}
	}
	p.AddDifferences(at, &pulls)
	if p.Unknown(at[1]) {
		freeEdge[1][1] = -sum
		p.AddSquare(at, &freeEdge, d.weight)
	}
}
