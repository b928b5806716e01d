package scatter

import (
	"context"
	"math"
	"slices"

	"github.com/demshep/demshep/core/internal/delaunay"
	"github.com/demshep/demshep/core/internal/raster"
)

// crowd is how many nodes a cell must hold to get the surface's mean over its area. The height at its centre would
// follow the few nodes there, and turn detail that the grid cannot show into false relief.
const crowd = 6

// mostSamplesAlongASide bounds the work for one cell. That many samples in both directions leave no noise to speak of.
const mostSamplesAlongASide = 256

// Cells is a surface on a grid in the same CRS. A cell's value does not depend on the grid's extent, but for the
// rounding of its coordinates. It is safe for concurrent use.
type Cells struct {
	surface *Surface
	affine  raster.Affine
	width   int
	crowded map[int]int // the count of nodes in each cell that has a crowd, by row · width + column
	// smallTriangle is the squared length, in frame units, below which a triangle is taken as flat in a cell's mean.
	smallTriangle float64
}

// On lays the surface on a grid.
func (s *Surface) On(grid raster.Grid) *Cells {
	c := &Cells{surface: s, affine: raster.AffineOf(grid), width: grid.Width, crowded: map[int]int{}}
	dx, dy := c.affine.CellSize()
	halfCell := min(dx*s.frame.scaleX, dy*s.frame.scaleY) / 2
	c.smallTriangle = halfCell * halfCell

	middle, _ := c.affine.Apply(float64(grid.Width)/2, float64(grid.Height)/2)
	cells := make([]int, 0, len(s.finest.nodes))
	for _, n := range s.finest.nodes {
		x, y := s.frame.coordinates(n.position)
		column, row := c.affine.Locate(s.frame.turn.Near(x, middle), y)
		// Gridded points often lie on the sides of cells, and rounding must not choose their cell.
		const nudge = 1e-6
		column, row = column+nudge, row+nudge
		if column >= 0 && column < float64(grid.Width) && row >= 0 && row < float64(grid.Height) {
			cells = append(cells, int(row)*grid.Width+int(column))
		}
	}
	slices.Sort(cells)
	for start, end := 0, 0; start < len(cells); start = end {
		for end < len(cells) && cells[end] == cells[start] {
			end++
		}
		if end-start >= crowd {
			c.crowded[cells[start]] = end - start
		}
	}
	return c
}

// Averaged counts the cells that hold a mean.
func (c *Cells) Averaged() int { return len(c.crowded) }

// Row fills cells of one row from a column on, with NaN for voids. The evaluator must be the surface's. It is quickest
// on the rows of a tile of a few hundred cells, one after the other.
func (c *Cells) Row(ctx context.Context, e *Evaluator, dst []float64, column, row int) error {
	for i := range dst {
		x, y := c.affine.Apply(float64(column+i)+0.5, float64(row)+0.5)
		z, err := e.Height(ctx, x, y)
		if count := c.crowded[row*c.width+column+i]; count > 0 && err == nil && !math.IsNaN(z) {
			z, err = c.mean(ctx, e, column+i, row, count)
		}
		if err != nil {
			return err
		}
		dst[i] = z
	}
	return ctx.Err()
}

// mean averages the surface over a cell whose centre is no void, with about four samples for each node. Samples count
// only in pairs that lie opposite each other, so a plane keeps its height in a cell that the hull cuts.
func (c *Cells) mean(ctx context.Context, e *Evaluator, column, row, nodes int) (float64, error) {
	// An odd count puts a sample on the centre, which is its own opposite.
	side := min(2*int(math.Sqrt(float64(nodes))), mostSamplesAlongASide) + 1
	e.samples = e.samples[:0]
	for j := range side {
		for i := range side {
			across := (float64(i) + 0.5) / float64(side)
			down := (float64(j) + 0.5) / float64(side)
			z, err := c.sample(ctx, e, float64(column)+across, float64(row)+down)
			if err != nil {
				return 0, err
			}
			e.samples = append(e.samples, z)
		}
	}
	centre := e.samples[len(e.samples)/2]
	var sum, count float64
	for k, z := range e.samples {
		if opposite := e.samples[len(e.samples)-1-k]; !math.IsNaN(z + opposite) {
			sum += z - centre
			count++
		}
	}
	return centre + sum/count, ctx.Err()
}

// sample returns a height for a cell's mean. Within a triangle much smaller than the cell, what the splines add to the
// flat triangle averages out, so they are spared.
func (c *Cells) sample(ctx context.Context, e *Evaluator, column, row float64) (float64, error) {
	here, inside := e.locate(0, c.surface.frame.place(c.affine.Apply(column, row)))
	if !inside {
		return math.NaN(), nil
	}
	n := c.surface.finest
	i, j, k := n.Corners(here.triangle)
	p, q, r := n.Points[i], n.Points[j], n.Points[k]
	longest := max(delaunay.SquaredDistance(p, q), delaunay.SquaredDistance(q, r), delaunay.SquaredDistance(r, p))
	if float64(longest) < c.smallTriangle {
		return n.flatHeight(here), nil
	}
	return e.heightAt(ctx, here)
}
