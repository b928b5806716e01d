package refine

import (
	"math"

	"github.com/demshep/demshep/core/internal/ghost"
	"github.com/demshep/demshep/core/internal/kernel"
	"github.com/demshep/demshep/core/internal/raster"
)

// The network's inputs, in order. All but the second differences fade with the roughness, and so are 0 on planes and
// paraboloids.
const (
	inputXX = iota
	inputYY
	inputXY
	inputLeanX // slopeX · roughness / (roughness + |slopeX| + |slopeY|)
	inputLeanY
	inputRoughness // a quarter of it
	inputStep      // at most the roughness
	inputNoise     // at most noisePerRoughness times the roughness
	inputs
)

const (
	// trendReach is how far the cells lie whose shared slope stands in for a missing neighbour.
	trendReach = 2
	// featureReach is how many cells around one have a say in its features.
	featureReach      = stepReach + 1 + ghost.GradientReach
	noisePerRoughness = 2
	// tiny keeps 0/0 away from level ground.
	tiny = 1e-30
)

// A cell is what the heights around one say of it. All of it is 0 at a void.
type cell struct {
	slopeX, slopeY float64 // the central differences
	right, down    float32 // the rises to the next cells
	xx, yy, xy     float32 // the second differences
	roughness      float32 // the sum of the four third differences around it
	step           float32 // all differences nearby are multiples of it; 0 if there is no such step
}

// features are what the network sees, as build/training/features.py defines them.
type features struct {
	heights ghost.Voids[float64] // north-up, with NaN at voids
	cells   []cell               // laid out as the heights, inside a frame of cells that are all 0
	steps   stepFinder
}

// whole returns the window of all the heights.
func (f *features) whole() raster.Rect {
	return raster.Rect{Width: f.heights.Width, Height: f.heights.Height}
}

// row returns row j of a window of the cells. It may reach into the frame.
func (f *features) row(w raster.Rect, j int) []cell {
	return rowOf(f.cells, f.whole().Grow(1, 1), w, j)
}

// describe works out the cells of a window of the heights.
func (f *features) describe(w raster.Rect) {
	whole := f.whole()
	framed := whole.Grow(1, 1)
	f.cells = raster.Sized(f.cells, framed.Cells())
	clear(f.row(framed, -1))
	clear(f.row(framed, whole.Height))
	for j := range whole.Height {
		row := f.row(framed, j)
		row[0], row[len(row)-1] = cell{}, cell{}
	}
	wider := w.Grow(stepReach+1, stepReach+1).Intersect(whole)
	for j := wider.Y; j < wider.Bottom(); j++ {
		f.differences(j, wider.X, wider.Right())
	}
	f.measureRoughness(w)
	f.steps.find(f, w, wider)
}

// differences describes the cells of row j from column first up to column end, all but their steps.
func (f *features) differences(j, first, end int) {
	width := f.heights.Width
	row := func(j int) []float64 { return f.heights.Z[j*width:][:width] }
	cells := f.row(f.whole(), j)
	if j == 0 || j == f.heights.Height-1 {
		for i := first; i < end; i++ {
			cells[i] = f.besideVoids(i, j)
		}
		return
	}
	above, own, below := row(j-1), row(j), row(j+1)
	for i := first; i < end; i++ {
		if i == 0 || i >= width-1 {
			cells[i] = f.besideVoids(i, j)
			continue
		}
		left := own[i-1] - own[i]
		right := own[i+1] - own[i]
		up := above[i] - own[i]
		down := below[i] - own[i]
		twist := (below[i+1] - below[i-1]) - (above[i+1] - above[i-1])
		if math.IsNaN(left + right + up + down + twist) {
			cells[i] = f.besideVoids(i, j)
			continue
		}
		cells[i].set(left, right, up, down, twist)
	}
}

// set takes the rises to the four neighbours, and how much more the row below rises across the cell than the one above.
func (c *cell) set(left, right, up, down, twist float64) {
	c.slopeX = (right - left) / 2
	c.slopeY = (down - up) / 2
	c.right = float32(right)
	c.down = float32(down)
	c.xx = float32(left + right)
	c.yy = float32(up + down)
	c.xy = float32(twist / 4)
	c.step = 0
}

// besideVoids describes a cell that lacks neighbours. A missing one continues the trend that the cells there share.
func (f *features) besideVoids(i, j int) (c cell) {
	whole, z := f.whole(), f.heights.Z
	own := z[whole.Index(i, j)]
	if math.IsNaN(own) {
		return c
	}
	trendX, trendY := f.heights.SharedGradient(i, j, trendReach)
	rise := func(di, dj int) float64 {
		if whole.Contains(i+di, j+dj) && !math.IsNaN(z[whole.Index(i+di, j+dj)]) {
			return z[whole.Index(i+di, j+dj)] - own
		}
		return float64(di)*trendX + float64(dj)*trendY
	}
	twist := (rise(1, 1) - rise(-1, 1)) - (rise(1, -1) - rise(-1, -1))
	c.set(rise(-1, 0), rise(1, 0), rise(0, -1), rise(0, 1), twist)
	return c
}

// measureRoughness gives the cells of w their roughness. The cells beside them have their differences.
func (f *features) measureRoughness(w raster.Rect) {
	for j := w.Y; j < w.Bottom(); j++ {
		own := f.row(w.Grow(1, 0), j)
		above := f.row(w, j-1)
		below := f.row(w, j+1)
		for k := range above {
			c := &own[k+1]
			c.roughness = abs(c.xx-own[k].xx) + abs(c.xx-own[k+2].xx) + abs(c.yy-above[k].yy) + abs(c.yy-below[k].yy)
		}
	}
}

// fill writes the network's inputs for row j of a window. It appends the columns of the voids, where they mean nothing.
func (f *features) fill(dst kernel.Rows, w raster.Rect, j int, noise float32, voids []int) []int {
	channels := (*[inputs * stride]float32)(dst.Cells)
	z := rowOf(f.heights.Z, f.whole(), w, j)
	cells := f.row(w, j)[:len(z)]
	for k := range min(len(z), stripWidth) {
		c := &cells[k]
		slopeX, slopeY := float32(c.slopeX), float32(c.slopeY)
		fade := c.roughness / (c.roughness + abs(slopeX) + abs(slopeY) + tiny)
		channels[inputXX*stride+k] = c.xx
		channels[inputYY*stride+k] = c.yy
		channels[inputXY*stride+k] = c.xy
		channels[inputLeanX*stride+k] = fade * slopeX
		channels[inputLeanY*stride+k] = fade * slopeY
		channels[inputRoughness*stride+k] = c.roughness / 4
		channels[inputStep*stride+k] = lesser(c.step, c.roughness)
		channels[inputNoise*stride+k] = lesser(noise, noisePerRoughness*c.roughness)
		if math.IsNaN(z[k]) {
			voids = append(voids, k)
		}
	}
	return voids
}

// rowOf returns row j of a window, from values that are laid out over whole.
func rowOf[T any](values []T, whole, w raster.Rect, j int) []T {
	return values[whole.Index(w.X, j):][:w.Width]
}

// A magnitude is the bits of a float32 without its sign. Magnitudes sort as the absolute values do, and their min and
// max need no branch, which on rough ground the processor could not foresee.
type magnitude uint32

func magnitudeOf(v float32) magnitude { return magnitude(math.Float32bits(v) &^ (1 << 31)) }

func (m magnitude) value() float32 { return math.Float32frombits(uint32(m)) }

func abs(v float32) float32 { return magnitudeOf(v).value() }

// lesser returns the lesser of two numbers that are not negative.
func lesser(a, b float32) float32 { return min(magnitudeOf(a), magnitudeOf(b)).value() }
