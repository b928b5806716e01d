package contour

import (
	"context"
	"math"

	"github.com/demshep/demshep/core/internal/kernel"
	"github.com/demshep/demshep/core/internal/raster"
)

const (
	// ghostLayers is how deep the cubics of a split square reach into a void.
	ghostLayers = 2
	// ghostReach is how many samples in a line a ghost continues.
	ghostReach = 3
	// halo is the samples read around a tile's squares. A square needs to know whether its neighbours are split, which
	// they tell from the second differences at their corners, and those samples may be ghosts.
	halo = 3 + ghostLayers*ghostReach
)

// A Lattice is a surface at the centres of a grid's cells.
type Lattice struct {
	raster.Layout
	SourceCRS string // It hints at the unit of heights where the layout states none.
	// Render fills an array of Float64 for a window of the grid, with NaN at voids. Several goroutines call it at once.
	Render func(ctx context.Context, dst raster.Array) error
}

// A patch is the samples of a tile and its halo, row after row.
type patch struct {
	raster.Rect
	z []float64 // NaN only deep in a void
	// valid tells the samples whose cells are neither void nor outside the grid. Lines stay within those cells.
	valid []bool
	// low and high are the extremes of z.
	low, high float64

	ghosts []ghost
}

// A ghost is a made-up sample that is waiting to be stored.
type ghost struct {
	index int
	z     float64
}

// read fills the patch for some squares, and tells whether any sample is valid. wraps tells that the lattice's first
// column follows its last one, as around the globe.
func (p *patch) read(ctx context.Context, from Lattice, squares raster.Rect, wraps bool) (bool, error) {
	p.Rect = squares.Grow(halo, halo)
	p.z = raster.Sized(p.z, p.Cells())
	p.valid = raster.Sized(p.valid, p.Cells())
	whole := raster.Whole(from.Grid)
	if p.Intersect(whole) != p.Rect {
		raster.FillVoid(p.z)
	}
	if err := p.render(ctx, from, 0); err != nil {
		return false, err
	}
	count := 0
	for k, z := range p.z {
		p.valid[k] = !math.IsNaN(z)
		if p.valid[k] {
			count++
		}
	}
	if count == 0 {
		return false, nil
	}
	if wraps {
		// With the true heights beyond the seam, the lines that it cuts end at the same latitudes on both sides.
		for _, shift := range []int{-whole.Width, whole.Width} {
			if err := p.render(ctx, from, shift); err != nil {
				return false, err
			}
		}
	}
	if count == len(p.z) {
		p.low, p.high = kernel.Extremes(p.z)
		return true, nil
	}
	for range ghostLayers {
		p.addGhostLayer()
	}
	p.low, p.high = extremesBesideVoids(p.z)
	return true, nil
}

// render fills the samples that lie on the grid when they are moved by so many columns.
func (p *patch) render(ctx context.Context, from Lattice, shift int) error {
	moved := p.Rect
	moved.X += shift
	part := moved.Intersect(raster.Whole(from.Grid))
	if part.Empty() {
		return nil
	}
	return from.Render(ctx, raster.Part(raster.BlockOf(moved, p.z).Array(), part))
}

// extremesBesideVoids returns the least and the greatest of the values that are not NaN.
func extremesBesideVoids(values []float64) (low, high float64) {
	low, high = math.Inf(1), math.Inf(-1)
	for _, z := range values {
		if z < low {
			low = z
		}
		if z > high {
			high = z
		}
	}
	return low, high
}

// addGhostLayer gives a height to each void sample beside one that has a height.
func (p *patch) addGhostLayer() {
	p.ghosts = p.ghosts[:0]
	for j := p.Y; j < p.Bottom(); j++ {
		first := p.Index(p.X, j)
		for k, z := range p.z[first:][:p.Width] {
			if math.IsNaN(z) && p.mayTouchHeights(first+k) {
				p.ghosts = append(p.ghosts, ghost{index: first + k, z: p.ghostAt(p.X+k, j)})
			}
		}
	}
	for _, g := range p.ghosts {
		p.z[g.index] = g.z
	}
}

// mayTouchHeights is a quick test that rules out the inside of a void.
func (p *patch) mayTouchHeights(index int) bool {
	for _, row := range [...]int{index - p.Width, index, index + p.Width} {
		for k := max(row-1, 0); k <= min(row+1, len(p.z)-1); k++ {
			if !math.IsNaN(p.z[k]) {
				return true
			}
		}
	}
	return false
}

// ghostAt continues the samples along each of the eight ways to a void one, and takes the mean of the ways that have
// the most samples. It returns NaN if no way has any.
func (p *patch) ghostAt(i, j int) float64 {
	mean := math.NaN()
	most, ways := 1, 0.0
	for _, way := range [...][2]int{{1, 0}, {-1, 0}, {0, 1}, {0, -1}, {1, 1}, {1, -1}, {-1, 1}, {-1, -1}} {
		var line [ghostReach]float64
		for n := range line {
			line[n] = p.at(i+(n+1)*way[0], j+(n+1)*way[1])
		}
		z, used := continued(line[0], line[1], line[2])
		switch {
		case used > most || used == most && ways == 0:
			mean, most, ways = z, used, 1
		case used == most:
			ways++
			mean += (z - mean) / ways // Unlike a sum, this leaves equal heights exactly as they are.
		}
	}
	return mean
}

// at returns a sample, or NaN outside the patch.
func (p *patch) at(i, j int) float64 {
	if !p.Contains(i, j) {
		return math.NaN()
	}
	return p.z[p.Index(i, j)]
}

// continued returns what comes before the samples a, b and c on a parabola, and how many of them it could use.
func continued(a, b, c float64) (z float64, used int) {
	switch {
	case math.IsNaN(a):
		return a, 0
	case math.IsNaN(b):
		return a, 1
	case math.IsNaN(c):
		return a + (a - b), 2
	case a == b: // Water stays level, however near its shore is.
		return a, 3
	}
	return a + 2*(a-b) - (b - c), 3
}
