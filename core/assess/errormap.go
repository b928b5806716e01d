package assess

import (
	"math"

	"github.com/demshep/demshep/core"
)

// overviewSide is the most pixels along a side of a map of the whole terrain.
const overviewSide = 1000

// An overview has one pixel for step × step cells of the reference.
type overview struct{ width, height, step int }

func (j *job) overview() overview {
	step := divideUp(max(j.grid.Width, j.grid.Height), overviewSide)
	return overview{width: divideUp(j.grid.Width, step), height: divideUp(j.grid.Height, step), step: step}
}

func divideUp(count, by int) int { return (count + by - 1) / by }

// An errorMap keeps the largest error in each pixel, with its sign, so that a lone blunder shows.
type errorMap struct {
	overview
	worst []float32 // 0 where nothing was scored
}

func newErrorMap(o overview) *errorMap {
	return &errorMap{overview: o, worst: make([]float32, o.width*o.height)}
}

// add takes in a run of cells that starts at column x of row y.
func (m *errorMap) add(x, y int, reference, other []float64) {
	row := m.worst[y/m.step*m.width:][:m.width]
	pixel := x / m.step
	left := m.step - x%m.step // These cells remain in the pixel.
	for i, z := range reference {
		if d := other[i] - z; math.Abs(d) > math.Abs(float64(row[pixel])) {
			row[pixel] = float32(d)
		}
		left--
		if left == 0 {
			pixel++
			left = m.step
		}
	}
}

// A trouble is a summed-area table of the contenders' errors. The entry for pixel corner (x, y), at
// y*(width+1) + x, is the sum over all pixels above it and to its left. Roots of the errors are summed, so that wide
// trouble outweighs one blunder.
type trouble struct {
	overview
	sums []float64
}

func troubleOf(contenders []*contender) trouble {
	t := trouble{overview: contenders[0].errors.overview}
	stride := t.width + 1
	t.sums = make([]float64, stride*(t.height+1))
	for y := range t.height {
		inRow := 0.0
		for x := range t.width {
			for _, c := range contenders {
				inRow += math.Sqrt(math.Abs(float64(c.errors.worst[y*t.width+x])))
			}
			t.sums[(y+1)*stride+x+1] = t.at(x+1, y) + inRow
		}
	}
	return t
}

func (t trouble) at(x, y int) float64 { return t.sums[y*(t.width+1)+x] }

// within returns the sum over the pixels under a window of the reference.
func (t trouble) within(w core.Window) float64 {
	left, top := w.X/t.step, w.Y/t.step
	right := left + max(1, w.Width/t.step)
	bottom := top + max(1, w.Height/t.step)
	return t.at(right, bottom) - t.at(left, bottom) - t.at(right, top) + t.at(left, top)
}

// roughest finds the window of about side × side cells where the contenders err most. It lies inside within, on
// multiples of snap from its corner.
func roughest(contenders []*contender, within core.Window, side, snap int) core.Window {
	t := troubleOf(contenders)
	side = max(1, side/snap) * snap
	hop := snap * divideUp(t.step, snap)
	best, most := within, -1.0
	w := core.Window{Width: min(side, within.Width), Height: min(side, within.Height)}
	for w.Y = within.Y; w.Y+w.Height <= within.Y+within.Height; w.Y += hop {
		for w.X = within.X; w.X+w.Width <= within.X+within.Width; w.X += hop {
			if sum := t.within(w); sum > most {
				best, most = w, sum
			}
		}
	}
	return best
}
