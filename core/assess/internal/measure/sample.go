package measure

import (
	"math"
	"slices"
)

// mostKept numbers fix a median to a few thousandths of their spread.
const mostKept = 1 << 19

// A Sample keeps every so many of any count of numbers. Its zero value is empty.
type Sample struct {
	kept    []float64
	seen    int
	skipped int // between two that are kept
}

// Add takes in a number, unless it is NaN.
func (s *Sample) Add(value float64) {
	if math.IsNaN(value) {
		return
	}
	if s.seen%(s.skipped+1) == 0 {
		s.kept = append(s.kept, value)
	}
	s.seen++
	if len(s.kept) == mostKept {
		// A third stays, since steps of two would fall in with the widths of rasters and the ratios of cells.
		const thinning = 3
		for i := 0; i < mostKept; i += thinning {
			s.kept[i/thinning] = s.kept[i]
		}
		s.kept = s.kept[:(mostKept+thinning-1)/thinning]
		s.skipped = thinning*(s.skipped+1) - 1
	}
}

// MedianAndDeviation returns the median, and the mean distance from it. Both are NaN if there is no number.
func (s *Sample) MedianAndDeviation() (median, deviation float64) {
	count := len(s.kept)
	if count == 0 {
		return math.NaN(), math.NaN()
	}
	sorted := slices.Sorted(slices.Values(s.kept))
	median = (sorted[(count-1)/2] + sorted[count/2]) / 2
	for _, value := range sorted {
		deviation += math.Abs(value-median) / float64(count)
	}
	return median, deviation
}
