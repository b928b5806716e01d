package fill

import (
	"math"

	"github.com/demshep/demshep/core/internal/raster"
	"github.com/demshep/demshep/core/internal/region"
)

// A meshAxis lays the points of a mesh along the columns or the rows of a void. Each point is the middle of a bin of
// cells, and the bins lie alike on both sides of the void's middle, so that a mirrored void gets a mirrored fill.
type meshAxis struct {
	origin int // Bin 0 starts at this cell.
	step   int // It is odd.
}

// newMeshAxis returns the axis over so many cells, which start at 0.
func newMeshAxis(cells, step int) meshAxis {
	if cells%2 == 1 {
		return meshAxis{origin: cells/2 - step/2, step: step}
	}
	return meshAxis{origin: cells / 2, step: step}
}

// bin returns the point that is nearest to a cell.
func (a meshAxis) bin(cell int) int { return raster.FloorDiv(cell-a.origin, a.step) }

// before returns the last point that does not lie after a cell.
func (a meshAxis) before(cell int) int { return a.bin(cell - a.step/2) }

// cellOf returns the cell at which a point lies.
func (a meshAxis) cellOf(point int) int { return a.origin + a.step/2 + point*a.step }

// past returns how far a cell lies after a point, in steps.
func (a meshAxis) past(point, cell int) float64 {
	return float64(cell-a.cellOf(point)) / float64(a.step)
}

// moments are weighted sums over cells: of 1, of the gradient (x, y), and of the products of its parts.
type moments struct{ count, x, y, xx, xy, yy float64 }

func (m *moments) add(other *moments, weight float64) {
	m.count += weight * other.count
	m.x += weight * other.x
	m.y += weight * other.y
	m.xx += weight * other.xx
	m.xy += weight * other.xy
	m.yy += weight * other.yy
}

// A grain is the plate's stiffness over a void. It is great along ridges and valleys and small across them, which
// carries them through the void.
type grain struct {
	columns, rows      meshAxis
	points             region.Region
	atPoints           []stiffness
	alongRun           []stiffness
	binned, columnSums []moments
}

// The last two constants gave the least error in voids that were cut into the training terrain.
const (
	// blurReach is how many bins on each side of a point have a say in its stiffness.
	blurReach = 2
	// grainFloor keeps the plate from following the grain without limit.
	grainFloor = 0.014
	// greatestWeight is the weight of perfectly even ground.
	greatestWeight = 2.0
)

// measure finds the grain for the cells of a region.
func (g *grain) measure(s *site, cells *region.Region) {
	g.columns = newMeshAxis(s.box.Width, s.meshStep)
	g.rows = newMeshAxis(s.box.Height, s.meshStep)
	g.points = cells.Parents(g.columns.before, g.rows.before)
	bins := g.points.Grow(blurReach)
	g.binGradients(s, &bins)
	var gaussian [2*blurReach + 1]float64
	for k := range gaussian {
		distance := float64((k-blurReach)*s.meshStep) / s.grainScale
		gaussian[k] = math.Exp(-distance * distance / 2)
	}
	plain := plainStiffness(s.aspect)
	g.atPoints = raster.Sized(g.atPoints, g.points.Cells)
	for _, run := range g.points.Runs {
		wider := region.Run{First: run.First - blurReach, End: run.End + blurReach}
		g.columnSums = raster.Sized(g.columnSums, wider.Len())
		columnSums := g.columnSums
		clear(columnSums)
		for k, weight := range gaussian {
			wider.Y = run.Y + k - blurReach
			row := region.Part(&bins, g.binned, wider)
			for i := range row {
				columnSums[i].add(&row[i], weight)
			}
		}
		for i := range run.Len() {
			var sum moments
			for k, weight := range gaussian {
				sum.add(&columnSums[i+k], weight)
			}
			g.atPoints[run.Start+i] = sum.stiffness(plain)
		}
	}
	g.weighByEvenness(cells)
}

// weighByEvenness turns the variance of the gradient at each point into a weight. The plate is stiffer where the ground
// is more even than elsewhere around the void, so that a cliff on one side makes no waves in a plain on the other.
func (g *grain) weighByEvenness(cells *region.Region) {
	sum := 0.0
	for _, run := range cells.Runs {
		left := g.columns.bin(run.First)
		nearest := g.atPoints[g.points.Index(left, g.rows.bin(run.Y)):]
		for x := run.First; x < run.End; x++ {
			sum += nearest[g.columns.bin(x)-left].weight
		}
	}
	mean := sum / float64(cells.Cells)
	for i := range g.atPoints {
		d := &g.atPoints[i]
		if mean == 0 {
			d.weight = 1
			continue
		}
		d.weight = 1 / (d.weight/mean + 1/greatestWeight)
	}
}

// binGradients sets the moments of each bin.
func (g *grain) binGradients(s *site, bins *region.Region) {
	g.binned = raster.Sized(g.binned, bins.Cells)
	clear(g.binned)
	for _, run := range s.surveyed.Runs {
		above, own, below := s.rowsAround(run)
		bin := g.columns.bin(run.First)
		row := g.binned[bins.Index(bin, g.rows.bin(run.Y)):]
		untilNext := g.columns.origin + (bin+1)*g.columns.step - run.First
		for i := range run.Len() {
			if untilNext == 0 {
				row = row[1:]
				untilNext = g.columns.step
			}
			untilNext--
			x := slopeAt(own[i], own[i+1], own[i+2])
			y := slopeAt(above[i], own[i+1], below[i])
			if !math.IsNaN(x + y) {
				row[0].add(&moments{count: 1, x: x, y: y, xx: x * x, xy: x * y, yy: y * y}, 1)
			}
		}
	}
}

// slopeAt returns the rise per cell at the middle of three. On a rim, one side alone must tell it.
func slopeAt(before, z, after float64) float64 {
	switch {
	case math.IsNaN(before):
		return after - z
	case math.IsNaN(after):
		return z - before
	}
	return (after - before) / 2
}

// stiffness returns D = C⁻¹, where C is the covariance of the gradient on the ground, with grainFloor of its trace
// added to its diagonal, and scaled to determinant 1. The weight is the trace of the covariance. plain is the stiffness
// without a grain, which turns squares of slopes per cell into those on the ground.
func (m *moments) stiffness(plain stiffness) stiffness {
	const rounding = 1e-9 // On a plane, the variance is at most this share of the sums.
	share := 1 / m.count
	xx := (m.xx - m.x*m.x*share) * plain.xx
	yy := (m.yy - m.y*m.y*share) * plain.yy
	xy := m.xy - m.x*m.y*share
	trace := xx + yy
	if m.count == 0 || trace <= rounding*(m.xx+m.yy) {
		return stiffness{xx: plain.xx, yy: plain.yy}
	}
	xx += grainFloor * trace
	yy += grainFloor * trace
	scale := 1 / math.Sqrt(xx*yy-xy*xy)
	return stiffness{xx: scale * yy * plain.xx, xy: -scale * xy, yy: scale * xx * plain.yy, weight: trace * share}
}

// plainStiffness is alike in all directions on the ground.
func plainStiffness(aspect float64) stiffness {
	return stiffness{xx: 1 / aspect, yy: aspect, weight: 1}
}

// along returns the stiffness of a run's cells, until the next call.
func (g *grain) along(run region.Run) []stiffness {
	left, top := g.columns.before(run.First), g.rows.before(run.Y)
	above := g.atPoints[g.points.Index(left, top):]
	below := g.atPoints[g.points.Index(left, top+1):]
	down := g.rows.past(top, run.Y)
	g.alongRun = raster.Sized(g.alongRun, run.Len())
	for x := run.First; x < run.End; {
		// The cells up to the next point lie between the same two columns of the mesh.
		point := g.columns.before(x)
		before := above[point-left].toward(below[point-left], down)
		after := above[point-left+1].toward(below[point-left+1], down)
		for end := min(run.End, g.columns.cellOf(point+1)); x < end; x++ {
			g.alongRun[x-run.First] = before.toward(after, g.columns.past(point, x))
		}
	}
	return g.alongRun
}

// toward interpolates linearly.
func (d stiffness) toward(other stiffness, share float64) stiffness {
	return stiffness{
		xx:     d.xx + share*(other.xx-d.xx),
		xy:     d.xy + share*(other.xy-d.xy),
		yy:     d.yy + share*(other.yy-d.yy),
		weight: d.weight + share*(other.weight-d.weight),
	}
}
