package measure

import "math"

// Levels are evenly spaced contour heights.
type Levels struct {
	First, Interval float64
	Count           int
}

// Rounding returns how far float32 arithmetic may move heights between low and high.
func Rounding(low, high float64) float64 {
	const fewLastPlaces = 0x1p-21 // A float32 has 24 bits.
	return max(math.Abs(low), math.Abs(high)) * fewLastPlaces
}

// LevelsWithin returns the multiples of an interval strictly between low and
// high. Each is raised by [Rounding], or a lake that lies at a level would be
// above or below it by chance.
func LevelsWithin(low, high, interval float64) Levels {
	lift := Rounding(low, high)
	first := math.Floor((low+lift)/interval) + 1
	last := math.Ceil((high-lift)/interval) - 1
	if !(first <= last) {
		return Levels{Interval: interval}
	}
	return Levels{First: first*interval + lift, Interval: interval, Count: int(last-first) + 1}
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

// Thinned returns at most so many of the levels between low and high, evenly spaced and centred among them.
func (l Levels) Thinned(low, high float64, most int) Levels {
	from, to := l.Crossing(low, high)
	if from >= to {
		return Levels{}
	}
	span := to - from - 1
	every := span/most + 1
	return Levels{First: l.At(from + span%every/2), Interval: l.Interval * float64(every), Count: span/every + 1}
}

// Round returns the nearest of 1, 2 and 5 times a power of ten to a positive number.
func Round(v float64) float64 {
	exponent := int(math.Floor(math.Log10(v)))
	best := 1.0
	for _, step := range []float64{2, 5, 10} {
		halfway := math.Sqrt(best*step) * math.Pow10(exponent)
		if v >= halfway {
			best = step
		}
	}
	if exponent < 0 {
		return best / math.Pow10(-exponent) // Dividing gives the decimal exactly.
	}
	return best * math.Pow10(exponent)
}
