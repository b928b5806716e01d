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
	gaps := gapsBetween(sorted, span)
	if len(gaps) == 0 {
		return spacing{first: sorted[0], count: 1}
	}
	// Missing coordinates make longer gaps, and a stray one makes shorter ones, so the lower quartile is one step.
	// A narrow grid has too few gaps for that, so coordinates that only a rare point has are left out first.
	usualGaps := gapsBetween(withoutRare(sorted, coordinates), span)
	if len(usualGaps) < 2 {
		usualGaps = gaps
	}
	rough := slices.Sorted(slices.Values(usualGaps))[(len(usualGaps)-1)/4]
	var sum, singles float64
	for _, gap := range gaps {
		if math.Round(gap/rough) == 1 {
			sum += gap
			singles++
		}
	}
	if singles > 0 {
		rough = sum / singles
	}
	var steps float64
	for _, gap := range gaps {
		steps += math.Round(gap / rough)
	}
	return spacing{first: sorted[0], step: span / steps, count: steps + 1}
}

func gapsBetween(sorted []float64, span float64) (gaps []float64) {
	for i := 1; i < len(sorted); i++ {
		if gap := sorted[i] - sorted[i-1]; gap > sameWithin*span {
			gaps = append(gaps, gap)
		}
	}
	return gaps
}

// withoutRare leaves out the coordinates that far fewer points have than is usual.
func withoutRare(sorted []float64, points map[float64]int) []float64 {
	const rarity = 10
	median := slices.Sorted(maps.Values(points))[len(points)/2]
	return slices.DeleteFunc(slices.Clone(sorted), func(at float64) bool { return rarity*points[at] < median })
}
