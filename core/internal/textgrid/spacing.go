package textgrid

import (
	"maps"
	"math"
	"slices"
)

// A spacing is the even steps that the x or the y of a table imply: first + i·step, for i from 0 up to count.
type spacing struct {
	first, step float64 // step is 0 if there is only one coordinate
	count       float64 // which may be too large for an int
}

// sameWithin is the gap, as a share of the whole span, below which two coordinates differ only by rounding.
const sameWithin = 1e-7

// findSpacing lays even steps through coordinates, of which some may be missing and all may be rounded.
func findSpacing(coordinates map[float64]int) spacing {
	sorted := slices.Sorted(maps.Keys(coordinates))
	span := sorted[len(sorted)-1] - sorted[0]
	var gaps []float64
	for i := 1; i < len(sorted); i++ {
		if gap := sorted[i] - sorted[i-1]; gap > sameWithin*span {
			gaps = append(gaps, gap)
		}
	}
	if len(gaps) == 0 {
		return spacing{first: sorted[0], count: 1}
	}
	// Missing coordinates make longer gaps, and a stray one makes shorter ones, so the lower quartile is one step.
	rough := slices.Sorted(slices.Values(gaps))[(len(gaps)-1)/4]
	var sum, singles float64
	for _, gap := range gaps {
		if math.Round(gap/rough) == 1 {
			sum += gap
			singles++
		}
	}
	var steps float64
	for _, gap := range gaps {
		steps += math.Round(gap / (sum / singles))
	}
	return spacing{first: sorted[0], step: span / steps, count: steps + 1}
}
