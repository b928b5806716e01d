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
	step := (max(j.grid.Width, j.grid.Height) + overviewSide - 1) / overviewSide
	return overview{(j.grid.Width + step - 1) / step, (j.grid.Height + step - 1) / step, step}
}

// An errorMap keeps the largest error in each pixel, with its sign, so that a lone blunder shows.
type errorMap struct {
	overview
	worst []float32 // 0 where nothing was scored
}

func newErrorMap(o overview) *errorMap { return &errorMap{o, make([]float32, o.width*o.height)} }

// add takes in a run of cells that starts at column x of row y.
func (m *errorMap) add(x, y int, reference, other []float64) {
	row := m.worst[y/m.step*m.width:][:m.width]
	pixel, left := x/m.step, m.step-x%m.step
	for i, z := range reference {
		if d := other[i] - z; math.Abs(d) > math.Abs(float64(row[pixel])) {
			row[pixel] = float32(d)
		}
		left--
		if left == 0 {
			pixel, left = pixel+1, m.step
		}
	}
}

// roughest finds the window of about side × side cells, inside within and on
// multiples of snap from its corner, where the contenders err most. Roots are
// summed, so that wide trouble outweighs one blunder.
func roughest(contenders []*contender, within core.Window, side, snap int) core.Window {
	o := contenders[0].errors.overview
	stride := o.width + 1
	sums := make([]float64, stride*(o.height+1)) // of all pixels above and to the left
	for y := range o.height {
		run := 0.0
		for x := range o.width {
			for _, c := range contenders {
				run += math.Sqrt(math.Abs(float64(c.errors.worst[y*o.width+x])))
			}
			sums[(y+1)*stride+x+1] = sums[y*stride+x+1] + run
		}
	}
	best, most := within, -1.0
	side = max(1, side/snap) * snap
	w := core.Window{Width: min(side, within.Width), Height: min(side, within.Height)}
	hop := snap * ((o.step + snap - 1) / snap)
	for w.Y = within.Y; w.Y+w.Height <= within.Y+within.Height; w.Y += hop {
		for w.X = within.X; w.X+w.Width <= within.X+within.Width; w.X += hop {
			left, top := w.X/o.step, w.Y/o.step
			right, bottom := left+max(1, w.Width/o.step), top+max(1, w.Height/o.step)
			if sum := sums[bottom*stride+right] - sums[bottom*stride+left] - sums[top*stride+right] + sums[top*stride+left]; sum > most {
				best, most = w, sum
			}
		}
	}
	return best
}
