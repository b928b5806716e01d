package refine

import (
	"math"

	"github.com/demshep/demshep/core/internal/ghost"
	"github.com/demshep/demshep/core/internal/kernel"
	"github.com/demshep/demshep/core/internal/raster"
)

const (
	inputs     = 4
	trendReach = 2
	stepReach  = 4
	// featureReach is how many cells around one have a say in its features.
	featureReach = stepReach + 1 + ghost.GradientReach

	rounding        = 0x1p-21 // a difference below this share of the height is the rounding of a float32
	largestLoneStep = 3.3     // a metre in feet; between just two levels, anything higher is a cliff
	far             = 1e30
)

// A cell is what the heights around one say of it. All of it is 0 at a void.
type cell struct {
	slopeX, slopeY          float64
	right, down, xx, yy, xy float32
	step                    float32 // of which all differences nearby are multiples, or 0
}

// features are what the network sees, as build/training/features.py defines them.
type features struct {
	heights      ghost.Voids[float64]
	cells        []cell    // laid out as the heights, like the rest
	least, spare []float32 // the least difference within stepReach
}

func (f *features) whole() raster.Rect {
	return raster.Rect{Width: f.heights.Width, Height: f.heights.Height}
}

// describe works out the cells of a window of the heights.
func (f *features) describe(w raster.Rect) {
	whole := f.whole()
	f.cells, f.least, f.spare = raster.Sized(f.cells, whole.Cells()), raster.Sized(f.least, whole.Cells()), raster.Sized(f.spare, whole.Cells())
	wider := w.Grow(stepReach+1, stepReach+1).Intersect(whole)
	for j := wider.Y; j < wider.Bottom(); j++ {
		for i := wider.X; i < wider.Right(); i++ {
			f.differences(i, j)
		}
	}
	f.findSteps(w, wider)
}

func (f *features) differences(i, j int) {
	z, width := f.heights.Z, f.heights.Width
	at := j*width + i
	own, c := z[at], &f.cells[at]
	f.least[at] = far
	if own != own {
		*c = cell{}
		return
	}
	var left, right, up, down, twist float64
	inner := i > 0 && j > 0 && i < width-1 && j < f.heights.Height-1
	if inner {
		left, right, up, down = z[at-1]-own, z[at+1]-own, z[at-width]-own, z[at+width]-own
		twist = (z[at+width+1] - z[at+width-1]) - (z[at-width+1] - z[at-width-1])
	}
	if !inner || math.IsNaN(left+right+up+down+twist) {
		r := f.risesBesideVoids(i, j)
		left, right, up, down, twist = r[1][0], r[1][2], r[0][1], r[2][1], (r[2][2]-r[2][0])-(r[0][2]-r[0][0])
	}
	c.slopeX, c.slopeY, c.step = (right-left)/2, (down-up)/2, 0
	c.right, c.down, c.xx, c.yy, c.xy = float32(right), float32(down), float32(left+right), float32(up+down), float32(twist/4)
	noise, least := size(float32(rounding*own)), size(far)
	for _, difference := range [...]float32{c.right, c.down, c.xx, c.yy} {
		// Noise wraps around to a size beyond all others.
		least = min(least-noise-1, size(difference)-noise-1) + noise + 1
	}
	f.least[at] = math.Float32frombits(least)
}

// size is a whole number that sorts as the magnitude does, and compares without a branch.
func size(v float32) uint32 { return math.Float32bits(v) &^ (1 << 31) }

func abs(v float32) float32 { return math.Float32frombits(size(v)) }

// risesBesideVoids returns the rise to each neighbour, by row and column. A missing one continues the shared trend.
func (f *features) risesBesideVoids(i, j int) (rises [3][3]float64) {
	gx, gy := f.heights.SharedGradient(i, j, trendReach)
	whole, z := f.whole(), f.heights.Z
	for dj := -1; dj <= 1; dj++ {
		for di := -1; di <= 1; di++ {
			rise := float64(di)*gx + float64(dj)*gy
			if whole.Contains(i+di, j+dj) && !math.IsNaN(z[whole.Index(i+di, j+dj)]) {
				rise = z[whole.Index(i+di, j+dj)] - z[whole.Index(i, j)]
			}
			rises[dj+1][di+1] = rise
		}
	}
	return rises
}

// fill writes the network's inputs for a row of a window, and appends the columns of its voids.
func (f *features) fill(dst kernel.Rows, w raster.Rect, row int, voids []int) []int {
	whole, outside := f.whole(), &cell{}
	near := func(i, j int) *cell {
		if !whole.Contains(i, j) {
			return outside
		}
		return &f.cells[whole.Index(i, j)]
	}
	start := whole.Index(w.X, row)
	for k, z := range f.heights.Z[start:][:w.Width] {
		i, c := w.X+k, &f.cells[start+k]
		step := c.step
		if step > 0 { // it counts only where the ground is rough enough to show it
			step = min(step, abs(c.xx-near(i-1, row).xx)+abs(c.xx-near(i+1, row).xx)+abs(c.yy-near(i, row-1).yy)+abs(c.yy-near(i, row+1).yy))
		}
		dst.Cells[k], dst.Cells[dst.Stride+k], dst.Cells[2*dst.Stride+k], dst.Cells[3*dst.Stride+k] = c.xx, c.yy, c.xy, step
		if z != z {
			voids = append(voids, k)
		}
	}
	return voids
}
