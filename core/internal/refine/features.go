package refine

import (
	"math"

	"github.com/demshep/demshep/core/internal/ghost"
	"github.com/demshep/demshep/core/internal/kernel"
	"github.com/demshep/demshep/core/internal/raster"
)

// The network's inputs, in order: the second differences, and then those of [kernel.Faded].
const (
	inputXX = iota
	inputYY
	inputXY
	inputLeanX
	inputLeanY
	inputRoughness
	inputStep
	inputNoise
	inputs
)

const (
	// trendReach is how far the cells lie whose shared slope stands in for a missing neighbour.
	trendReach = 2
	// featureReach is how many cells around one have a say in its features.
	featureReach = stepReach + 1 + ghost.GradientReach
)

// features are what the network sees, as build/training/features.py defines them.
type features struct {
	heights ghost.Voids[float64] // north-up, with NaN at voids

	// These have a value for each height, inside a frame of one cell; see [rowIn].
	shapes    kernel.Shapes // At a void and in the frame, the differences are 0.
	roughness []float32     // the sum of the four third differences around a cell
	step      []float32     // All differences nearby are multiples of it. It is 0 if there is no such step.

	steps stepFinder
}

// whole returns the window of all the heights.
func (f *features) whole() raster.Rect {
	return raster.Rect{Width: f.heights.Width, Height: f.heights.Height}
}

// framed returns the window over which the features are laid out.
func (f *features) framed() raster.Rect { return f.whole().Grow(1, 1) }

// rowOf returns row j of a window, from values that are laid out over whole.
func rowOf[T any](values []T, whole, w raster.Rect, j int) []T {
	return values[whole.Index(w.X, j):][:w.Width]
}

// rowIn returns row j of a window of one feature. It may reach into the frame.
func rowIn[T any](f *features, values []T, w raster.Rect, j int) []T {
	return rowOf(values, f.framed(), w, j)
}

// shapesOf returns row j of a window of the shapes.
func (f *features) shapesOf(w raster.Rect, j int) kernel.Shapes {
	s := &f.shapes
	first := f.framed().Index(w.X, j)
	end := first + w.Width
	return kernel.Shapes{
		SlopeX:      s.SlopeX[first:end],
		SlopeY:      s.SlopeY[first:end],
		ShortSlopeX: s.ShortSlopeX[first:end],
		ShortSlopeY: s.ShortSlopeY[first:end],
		Height:      s.Height[first:end],
		Right:       s.Right[first:end],
		Down:        s.Down[first:end],
		XX:          s.XX[first:end],
		YY:          s.YY[first:end],
		XY:          s.XY[first:end],
	}
}

// describe works out the features of a window of the heights.
func (f *features) describe(w raster.Rect) {
	f.resize()
	wider := w.Grow(stepReach+1, stepReach+1).Intersect(f.whole())
	for j := wider.Y; j < wider.Bottom(); j++ {
		f.differences(wider, j)
	}
	for j := w.Y; j < w.Bottom(); j++ {
		xx := rowIn(f, f.shapes.XX, w.Grow(1, 0), j)
		yy := func(j int) []float32 { return rowIn(f, f.shapes.YY, w, j) }
		kernel.Roughness(rowIn(f, f.roughness, w, j), xx, yy(j-1), yy(j), yy(j+1))
	}
	f.steps.find(f, w, wider)
}

// resize makes room for the features of all the heights, and clears the frame.
func (f *features) resize() {
	framed := f.framed()
	s := &f.shapes
	s.SlopeX = raster.Sized(s.SlopeX, framed.Cells())
	s.SlopeY = raster.Sized(s.SlopeY, framed.Cells())
	for _, values := range [...]*[]float32{
		&s.ShortSlopeX, &s.ShortSlopeY, &s.Height, &s.Right, &s.Down, &s.XX, &s.YY, &s.XY, &f.roughness, &f.step,
	} {
		*values = raster.Sized(*values, framed.Cells())
	}
	for _, bends := range [...][]float32{s.XX, s.YY} {
		clear(rowIn(f, bends, framed, -1))
		clear(rowIn(f, bends, framed, f.heights.Height))
		for j := range f.heights.Height {
			row := rowIn(f, bends, framed, j)
			row[0], row[len(row)-1] = 0, 0
		}
	}
}

// differences gives the cells of row j of a window their shapes.
func (f *features) differences(w raster.Rect, j int) {
	whole := f.whole()
	row := raster.Rect{X: w.X, Y: j, Width: w.Width, Height: 1}
	inner := row.Intersect(whole.Grow(-1, -1))
	if inner.Empty() {
		for i := row.X; i < row.Right(); i++ {
			f.besideVoids(i, j)
		}
		return
	}
	heights := func(j int) []float64 { return rowOf(f.heights.Z, whole, inner.Grow(1, 0), j) }
	shapes := f.shapesOf(inner, j)
	kernel.Differences(&shapes, heights(j-1), heights(j), heights(j+1))
	// Between them, the second differences take in all nine heights.
	if hasNaN(shapes.XX) || hasNaN(shapes.YY) || hasNaN(shapes.XY) {
		for k, xx := range shapes.XX {
			if math.IsNaN(float64(xx + shapes.YY[k] + shapes.XY[k])) {
				f.besideVoids(inner.X+k, j)
			}
		}
	}
	if row.X < inner.X {
		f.besideVoids(row.X, j)
	}
	if row.Right() > inner.Right() {
		f.besideVoids(inner.Right(), j)
	}
}

// hasNaN may also be true for an infinity.
func hasNaN(values []float32) bool {
	return !kernel.Plain(values, float32(math.Inf(-1)), float32(math.Inf(1)), float32(math.NaN()), 0)
}

// besideVoids describes a cell that lacks neighbours. A missing one continues the trend that the cells there share.
func (f *features) besideVoids(i, j int) {
	whole, z := f.whole(), f.heights.Z
	own := z[whole.Index(i, j)]
	at := f.framed().Index(i, j)
	if math.IsNaN(own) {
		f.shapes.Set(at, own, kernel.Rises{})
		return
	}
	trendX, trendY := f.heights.SharedGradient(i, j, trendReach)
	rise := func(di, dj int) float64 {
		if whole.Contains(i+di, j+dj) && !math.IsNaN(z[whole.Index(i+di, j+dj)]) {
			return z[whole.Index(i+di, j+dj)] - own
		}
		return float64(di)*trendX + float64(dj)*trendY
	}
	f.shapes.Set(at, own, kernel.Rises{
		Left:  rise(-1, 0),
		Right: rise(1, 0),
		Up:    rise(0, -1),
		Down:  rise(0, 1),
		Twist: (rise(1, 1) - rise(-1, 1)) - (rise(1, -1) - rise(-1, -1)),
	})
}

// fill writes the network's inputs for row j of a window. It appends the columns of the voids, where they mean nothing.
func (f *features) fill(dst kernel.Rows, w raster.Rect, j int, noise float32, voids []int) []int {
	channel := func(input int) []float32 { return dst.Cells[input*dst.Stride:][:w.Width] }
	shapes := f.shapesOf(w, j)
	copy(channel(inputXX), shapes.XX)
	copy(channel(inputYY), shapes.YY)
	copy(channel(inputXY), shapes.XY)
	faded := kernel.Faded{
		LeanX:     channel(inputLeanX),
		LeanY:     channel(inputLeanY),
		Roughness: channel(inputRoughness),
		Step:      channel(inputStep),
		Noise:     channel(inputNoise),
	}
	kernel.Fade(&faded, &shapes, rowIn(f, f.roughness, w, j), rowIn(f, f.step, w, j), noise)
	if hasNaN(shapes.Height) {
		for k, z := range shapes.Height {
			if math.IsNaN(float64(z)) {
				voids = append(voids, k)
			}
		}
	}
	return voids
}
