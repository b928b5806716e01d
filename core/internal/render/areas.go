package render

import (
	"cmp"
	"context"
	"math"

	"github.com/demshep/demshep/core/internal/ghost"
	"github.com/demshep/demshep/core/internal/raster"
	"github.com/demshep/demshep/core/internal/warp"
)

// centredWithin is how far, in cells, the centre of what was summed may lie from a footprint's own, through rounding.
const centredWithin = 1e-9

// An areaAverager serves target cells that span several source cells each way.
//
// It fits a plane to the valid cells under the target cell, weighted by the area covered, and takes its height at the
// centre. Over whole cells that is their mean. Where cells are cut, void or outside, the plain mean would belong to a
// point off centre, and put stripes and steps into a slope.
type areaAverager struct {
	scene  *Scene
	extent raster.Rect
	cells  *cellReader[float64]

	sums   []areaSum
	shares []float64 // They say how much of each cell in a row a footprint covers.
}

// An areaSum gathers the valid cells under one footprint.
type areaSum struct {
	footprint warp.Footprint
	// plane is about the footprint's centre and the first height found, which is base. That keeps the digits.
	plane     ghost.Plane
	base      float64
	low, high float64
	centre    float64 // It is the height of the cell under the centre, inside a cutline or not.
}

func newAreaAverager(s *Scene) *areaAverager {
	return &areaAverager{scene: s, extent: s.Model.Cells.Extent(), cells: newCellReader[float64](s)}
}

func (a *areaAverager) average(
	ctx context.Context, footprints []warp.Footprint, members []int, give func(k int, z float64),
) error {
	empty := areaSum{low: math.Inf(1), high: math.Inf(-1), centre: math.NaN()}
	a.sums = raster.Sized(a.sums, len(members))
	for n, k := range members {
		a.sums[n] = empty
		a.sums[n].footprint = footprints[k]
	}
	for _, c := range chunksOf(len(a.sums), func(n int) raster.Rect { return a.cellsOf(&a.sums[n]) }) {
		if err := a.addChunk(ctx, c); err != nil {
			return err
		}
	}
	for n, k := range members {
		z, err := a.mean(ctx, &a.sums[n])
		if err != nil {
			return err
		}
		give(k, z)
	}
	return nil
}

func (a *areaAverager) cellsOf(s *areaSum) raster.Rect {
	return s.footprint.Cells().Intersect(a.extent)
}

// addChunk reads a chunk, and adds its cells to the sums of its footprints.
func (a *areaAverager) addChunk(ctx context.Context, c *chunk) error {
	if err := a.cells.read(c.needed); err != nil {
		return err
	}
	for _, n := range c.members {
		s := &a.sums[n]
		if i, j := a.scene.cells.Cell(s.footprint.X, s.footprint.Y); c.needed.Contains(i, j) {
			s.centre = a.cells.z[c.needed.Index(i, j)]
		}
	}
	if err := a.cells.clip(); err != nil {
		return err
	}
	for _, n := range c.members {
		// Long, slanted footprints each have most of a chunk in their bounds, so a chunk can take long.
		if err := ctx.Err(); err != nil {
			return err
		}
		a.add(&a.sums[n])
	}
	return nil
}

// add takes in those of the loaded heights that a footprint covers.
func (a *areaAverager) add(s *areaSum) {
	f := &s.footprint
	part := a.cellsOf(s).Intersect(a.cells.window)
	a.shares = raster.Sized(a.shares, part.Width)
	if !f.Upright() {
		for y := part.Y; y < part.Bottom(); y++ {
			f.Cover(part.X, y, a.shares)
			s.addRow(a.cells.row(part, y), a.shares, 1, part.X, y)
		}
		return
	}
	// An upright footprint covers each cell by its share of the column times its share of the row.
	halfX, halfY := f.HalfSize()
	for i := range a.shares {
		a.shares[i] = warp.Overlap(part.X+i, f.X, halfX)
	}
	for y := part.Y; y < part.Bottom(); y++ {
		s.addRow(a.cells.row(part, y), a.shares, warp.Overlap(y, f.Y, halfY), part.X, y)
	}
}

// addRow takes in heights from a column along a row. Each has the weight of its share times the row's.
func (s *areaSum) addRow(heights, shares []float64, rowShare float64, column, row int) {
	var sum, sumX, sumXX, sumZ, sumXZ float64
	left := float64(column) + 0.5 - s.footprint.X
	for i, z := range heights {
		weight := shares[i]
		if math.IsNaN(z) || weight == 0 {
			continue
		}
		if z < s.low || z > s.high {
			if s.empty() {
				s.base = z
			}
			s.low = min(s.low, z)
			s.high = max(s.high, z)
		}
		x := left + float64(i)
		rise := weight * (z - s.base)
		sum += weight
		sumX += weight * x
		sumXX += weight * x * x
		sumZ += rise
		sumXZ += rise * x
	}
	y := float64(row) + 0.5 - s.footprint.Y
	s.plane.AddRow(y, rowShare*sum, rowShare*sumX, rowShare*sumXX, rowShare*sumZ, rowShare*sumXZ)
}

func (s *areaSum) empty() bool { return s.low > s.high }

// inRange keeps a height within the range of the cells under the footprint.
func (s *areaSum) inRange(z float64) float64 { return min(max(z, s.low), s.high) }

// mean stays within the range of the cells under the footprint, unless they lie on a plane that leaves it.
func (a *areaAverager) mean(ctx context.Context, s *areaSum) (float64, error) {
	// A cell is void exactly when its centre is. A sum is empty under a strip of cutline that holds no cell's centre.
	if math.IsNaN(s.centre) || s.empty() {
		return s.centre, nil
	}
	gx, gy, determined := s.plane.Gradient()
	z := s.base + s.plane.AtOrigin(gx, gy)
	centred := math.Abs(s.plane.X)+math.Abs(s.plane.Y) <= centredWithin*s.plane.W
	if centred || determined && z >= s.low && z <= s.high {
		return s.inRange(z), nil
	}

	// Only the ground around the centre can tell whether the plane may be trusted.
	i, j := a.scene.cells.Cell(s.footprint.X, s.footprint.Y)
	w := raster.Cell(i, j).Grow(ghost.GradientReach, ghost.GradientReach).Intersect(a.extent)
	if err := cmp.Or(ctx.Err(), a.cells.read(w)); err != nil {
		return 0, err
	}
	if err := a.cells.clip(); err != nil {
		return 0, err
	}
	if math.IsNaN(a.cells.z[w.Index(i, j)]) {
		return s.inRange(z), nil // The cell under the centre lies outside the cutline.
	}
	around := ghost.Voids[float64]{Z: a.cells.z, Width: w.Width, Height: w.Height}
	if !determined {
		// The valid cells under the footprint lie in a line, so the slope must come from around it.
		gx, gy = around.Gradient(i-w.X, j-w.Y)
		z = s.base + s.plane.AtOrigin(gx, gy)
	}
	if around.Planar(i-w.X, j-w.Y, gx, gy) {
		return z, nil
	}
	return s.inRange(z), nil
}
