package render

import (
	"cmp"
	"context"
	"maps"
	"math"
	"slices"

	"github.com/demshep/demshep/core/internal/ghost"
	"github.com/demshep/demshep/core/internal/heights"
	"github.com/demshep/demshep/core/internal/raster"
	"github.com/demshep/demshep/core/internal/surface"
	"github.com/demshep/demshep/core/internal/warp"
)

// The source is averaged in chunks that are tied to it, so a target cell adds
// up in the same order whatever the tile, and memory is bounded whatever the ratio.
const (
	chunkWidth  = 2048
	chunkHeight = 256
)

// An averager serves target cells that span several source cells each way.
//
// It fits a plane to the valid cells under the target cell, weighted by the area
// covered, and takes its height at the centre. Over whole cells that is their
// mean. Where cells are cut, void or outside, the plain mean would belong to a
// point off centre, and put stripes and steps into a slope.
type averager struct {
	cells  *surface.Domain
	extent raster.Rect
	reader heights.Reader

	heights, shares []float64
	sums            []cellSum
}

type cellSum struct {
	footprint warp.Footprint
	plane     ghost.Plane // about the footprint's centre and base
	base      float64
	low, high float64
	valid     bool // the centre's cell is
}

// average gives the mean over each listed footprint, whose centre lies on the source.
func (a *averager) average(ctx context.Context, footprints []warp.Footprint, members []int, give func(k int, z float64)) error {
	a.sums = raster.Sized(a.sums, len(members))
	for n, k := range members {
		a.sums[n] = cellSum{footprint: footprints[k], low: math.Inf(1), high: math.Inf(-1)}
	}
	for _, c := range a.chunks() {
		if err := cmp.Or(ctx.Err(), a.read(c.needed)); err != nil {
			return err
		}
		for _, n := range c.members {
			a.add(&a.sums[n], c.needed)
		}
	}
	for n, k := range members {
		z, err := a.mean(&a.sums[n])
		if err != nil {
			return err
		}
		give(k, z)
	}
	return nil
}

// A chunk is the part of one block of the source that some footprints cover.
type chunk struct {
	block, needed raster.Rect
	members       []int32
}

// chunks sorts the footprints by the blocks that they touch, in the order in which files store those.
func (a *averager) chunks() []*chunk {
	byBlock, last := map[raster.Rect]*chunk{}, &chunk{}
	for k := range a.sums {
		cells := a.cellsOf(&a.sums[k])
		for block := range cells.Blocks(chunkWidth, chunkHeight) {
			if block != last.block {
				if byBlock[block] == nil {
					byBlock[block] = &chunk{block: block}
				}
				last = byBlock[block]
			}
			last.needed, last.members = last.needed.Union(cells.Intersect(block)), append(last.members, int32(k))
		}
	}
	return slices.SortedFunc(maps.Values(byBlock), func(a, b *chunk) int { return cmp.Or(a.block.Y-b.block.Y, a.block.X-b.block.X) })
}

func (a *averager) read(w raster.Rect) error {
	a.heights = raster.Sized(a.heights, w.Cells())
	_, err := a.reader.Read(raster.BlockOf(w, a.heights))
	return err
}

func (a *averager) cellsOf(s *cellSum) raster.Rect {
	return s.footprint.Cells().Intersect(a.extent)
}

// add takes in those of the loaded heights, which fill w, that a footprint covers.
func (a *averager) add(s *cellSum, w raster.Rect) {
	part := a.cellsOf(s).Intersect(w)
	a.shares = raster.Sized(a.shares, part.Width)
	halfX, halfY := s.footprint.HalfSize()
	if s.footprint.Upright() {
		for i := range a.shares {
			a.shares[i] = warp.Overlap(part.X+i, s.footprint.X, halfX)
		}
	}
	for y := part.Y; y < part.Bottom(); y++ {
		share := 1.0
		if s.footprint.Upright() {
			share = warp.Overlap(y, s.footprint.Y, halfY)
		} else {
			s.footprint.Cover(part.X, y, a.shares)
		}
		var sum, sumX, sumXX, sumZ, sumXZ float64
		left := float64(part.X) + 0.5 - s.footprint.X
		for i, z := range a.heights[w.Index(part.X, y):][:part.Width] {
			weight, x := a.shares[i], left+float64(i)
			if z != z || weight == 0 {
				continue
			}
			if z < s.low || z > s.high {
				if s.low > s.high {
					s.base = z
				}
				s.low, s.high = min(s.low, z), max(s.high, z)
			}
			z = weight * (z - s.base)
			sum, sumX, sumXX, sumZ, sumXZ = sum+weight, sumX+weight*x, sumXX+weight*x*x, sumZ+z, sumXZ+z*x
		}
		s.plane.AddRow(float64(y)+0.5-s.footprint.Y, share*sum, share*sumX, share*sumXX, share*sumZ, share*sumXZ)
	}
	if i, j := a.cells.Cell(s.footprint.X, s.footprint.Y); w.Contains(i, j) {
		s.valid = !math.IsNaN(a.heights[w.Index(i, j)])
	}
}

// mean stays within the range of the cells under the footprint, unless they lie on a plane that leaves it.
func (a *averager) mean(s *cellSum) (float64, error) {
	if !s.valid {
		return math.NaN(), nil
	}
	gx, gy, determined := s.plane.Gradient()
	z := s.base + s.plane.AtOrigin(gx, gy)
	centred := math.Abs(s.plane.X)+math.Abs(s.plane.Y) <= 1e-9*s.plane.W
	if centred || determined && z >= s.low && z <= s.high {
		return min(max(z, s.low), s.high), nil
	}

	i, j := a.cells.Cell(s.footprint.X, s.footprint.Y)
	w := raster.Cell(i, j).Grow(ghost.GradientReach, ghost.GradientReach).Intersect(a.extent)
	if err := a.read(w); err != nil {
		return 0, err
	}
	around := ghost.Voids[float64]{Z: a.heights, Width: w.Width, Height: w.Height}
	if !determined { // the valid cells under the footprint lie in a line, so the slope must come from around it
		gx, gy = around.Gradient(i-w.X, j-w.Y)
		z = s.base + s.plane.AtOrigin(gx, gy)
	}
	if around.Planar(i-w.X, j-w.Y, gx, gy) {
		return z, nil
	}
	return min(max(z, s.low), s.high), nil
}
