package measure

import "math"

// A bin is named by a size's exponent and leading bits, so it spans 2^−11 of
// that size. The bins reach from 2^−32 to 2^16, and the outer ones take the rest.
const (
	binBits                     = 11
	leastExponent, mostExponent = -32, 16
	exponentBias, mantissaBits  = 1023, 52 // These are float64's.

	firstBin = (exponentBias + leastExponent) << binBits
	binCount = (mostExponent - leastExponent) << binBits
)

// A histogram ranks non-negative numbers. Each bin knows its least and its
// greatest, which makes repeated values and lone ones exact.
type histogram []struct {
	count     int
	low, high float64
}

func (h histogram) add(size float64) {
	name := int(math.Float64bits(size) >> (mantissaBits - binBits))
	b := &h[min(max(name-firstBin, 0), binCount-1)]
	if size < b.low || b.count == 0 {
		b.low = size
	}
	if size > b.high {
		b.high = size
	}
	b.count++
}

// at returns the number of a rank, counted from 0.
func (h histogram) at(rank int) float64 {
	for _, b := range h {
		if rank == b.count-1 {
			return b.high
		}
		if rank < b.count {
			return b.low + (b.high-b.low)*float64(rank)/float64(b.count-1)
		}
		rank -= b.count
	}
	return math.NaN()
}

// above counts the numbers past a threshold. Those within a bin are taken as evenly spread.
func (h histogram) above(threshold float64) (count float64) {
	for _, b := range h {
		if b.low > threshold {
			count += float64(b.count)
		} else if b.high > threshold {
			count += 1 + float64(b.count-2)*(b.high-threshold)/(b.high-b.low)
		}
	}
	return count
}
