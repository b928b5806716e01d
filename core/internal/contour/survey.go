package contour

import (
	"context"
	"iter"
	"math"

	"github.com/demshep/demshep/core/internal/job"
	"github.com/demshep/demshep/core/internal/raster"
)

// A survey looks at probesAcross² windows of the lattice, each with probeSide samples each way.
const probesAcross, probeSide = 8, 32

// An interval is refused if it would put more than mostPerCell lines through the average cell, and all lines together
// would be more than mostCellLengths cells long. A small raster may have denser lines, since they cost little.
const mostPerCell, mostCellLengths = 20, 2e7

// A survey is a first impression of a surface, from a few windows of its lattice.
type survey struct {
	low, high      float64 // low is above high if no sample was valid
	samples, valid int
	// rise is the sum of the absolute steps from the valid samples to those after and below them.
	rise float64
}

var noSurvey = survey{low: math.Inf(1), high: math.Inf(-1)}

// probes lists windows that are spread evenly over a grid.
func probes(grid raster.Grid) iter.Seq[raster.Rect] {
	return func(yield func(raster.Rect) bool) {
		for k := range probesAcross * probesAcross {
			column := (2*(k%probesAcross) + 1) * grid.Width / (2 * probesAcross)
			row := (2*(k/probesAcross) + 1) * grid.Height / (2 * probesAcross)
			around := raster.Rect{X: column, Y: row}.Grow(probeSide/2, probeSide/2)
			if !yield(around.Intersect(raster.Whole(grid))) {
				return
			}
		}
	}
}

// survey renders some windows, and sums up what they hold.
func (j *Job) survey(ctx context.Context, windows iter.Seq[raster.Rect]) (survey, error) {
	line := job.Pipeline[raster.Rect]{Threads: j.surface().Threads(), Monitor: j.Monitor, Messages: j.Messages}
	heights := make([][]float64, line.Slots())
	line.Compute = func(ctx context.Context, w raster.Rect, slot int) error {
		heights[slot] = raster.Sized(heights[slot], w.Cells())
		return j.Lattice.Render(ctx, raster.BlockOf(w, heights[slot]).Array())
	}
	all := noSurvey
	line.Finish = func(w raster.Rect, slot int) (float64, error) {
		all.add(heights[slot], w.Width)
		return 0, nil
	}
	err := line.Run(ctx, windows)
	return all, err
}

// add takes the rows of a window.
func (s *survey) add(heights []float64, width int) {
	s.samples += len(heights)
	for k, z := range heights {
		if math.IsNaN(z) {
			continue
		}
		s.valid++
		s.low = min(s.low, z)
		s.high = max(s.high, z)
		if (k+1)%width != 0 && !math.IsNaN(heights[k+1]) {
			s.rise += math.Abs(heights[k+1] - z)
		}
		if k+width < len(heights) && !math.IsNaN(heights[k+width]) {
			s.rise += math.Abs(heights[k+width] - z)
		}
	}
}

// relief returns the difference between the highest and the lowest sample, or 0 if there are none.
func (s survey) relief() float64 { return max(s.high-s.low, 0) }

// roundInterval returns the widest of 1, 2 and 5 times a power of ten that gives a relief 20 levels or more.
func roundInterval(relief float64) float64 {
	const fewestLevels = 20
	if relief == 0 {
		return 1
	}
	widest := relief / fewestLevels
	exponent := int(math.Floor(math.Log10(widest)))
	for _, digit := range []float64{5, 2} {
		if interval := digit * math.Pow10(exponent); interval <= widest {
			return interval
		}
	}
	return math.Pow10(exponent)
}

// roundIndex returns after how many levels of an interval a round height comes: 100 for both 20 and 25.
func roundIndex(interval float64) int {
	const rounding = 1e-9
	leading := interval / math.Pow10(int(math.Floor(math.Log10(interval))))
	if math.Abs(leading-2.5) < rounding {
		return 4
	}
	return 5
}

// checkInterval refuses an interval that must be a slip. The lattice has so many samples in all, and along a cell.
func (s survey) checkInterval(l levels, allSamples float64, perCell int) error {
	if s.valid == 0 {
		return nil
	}
	step := l.interval * l.unit
	// A straight line of length 1 crosses 4/π edges of a lattice, in the mean over its directions.
	linesPerCell := s.rise / float64(s.valid) / step * math.Pi / 4 * float64(perCell)
	validCells := allSamples * float64(s.valid) / float64(s.samples) / float64(perCell*perCell)
	count := s.relief() / step
	if count <= mostLevels && (linesPerCell <= mostPerCell || linesPerCell*validCells <= mostCellLengths) {
		return nil
	}
	return job.Errorf(job.CodeLimit, "--interval %g would give about %.0f levels between the heights %.6g and %.6g, "+
		"with %.0f lines through the average cell; choose a wider one, such as %g",
		l.interval, count, s.low/l.unit, s.high/l.unit, linesPerCell, roundInterval(s.relief()/l.unit))
}
