package measure

import "math"

// Levels are evenly spaced contour heights.
type Levels struct {
	First, Interval float64
	Count           int
}

// Rounding returns how far float32 arithmetic may move heights between low and high.
func Rounding(low, high float64) float64 { return max(math.Abs(low), math.Abs(high)) * 0x1p-21 }

// LevelsWithin returns the multiples of an interval strictly between low and
// high. Each is raised by [Rounding], or a lake that lies at a level would be
// above or below it by chance.
func LevelsWithin(low, high, interval float64) Levels {
	lift := Rounding(low, high)
	first, last := math.Floor((low+lift)/interval)+1, math.Ceil((high-lift)/interval)-1
	if !(first <= last) {
		return Levels{Interval: interval}
	}
	return Levels{first*interval + lift, interval, int(last-first) + 1}
}

// At returns the height of level k.
func (l Levels) At(k int) float64 { return l.First + float64(k)*l.Interval }

// Crossing returns the range [from, to) of the levels that part a height of low from one of high.
func (l Levels) Crossing(low, high float64) (from, to int) {
	index := func(z float64) int {
		k := math.Ceil((z - l.First) / l.Interval)
		if k >= float64(l.Count) {
			return l.Count
		}
		if k > 0 {
			return int(k)
		}
		return 0
	}
	return index(low), index(high)
}

// Round returns the nearest of 1, 2 and 5 times a power of ten to a positive number.
func Round(v float64) float64 {
	exponent := int(math.Floor(math.Log10(v)))
	best := 1.0
	for _, step := range []float64{2, 5, 10} {
		if v >= math.Sqrt(best*step)*math.Pow10(exponent) {
			best = step
		}
	}
	if exponent < 0 {
		return best / math.Pow10(-exponent) // dividing gives the decimal exactly
	}
	return best * math.Pow10(exponent)
}
