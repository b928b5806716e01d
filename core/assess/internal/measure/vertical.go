package measure

import "math"

// Vertical sums differences in height. Its zero value is empty.
type Vertical struct {
	count int
	// Sizes are summed about the first one, so that a large steady offset does not swallow their spread.
	pivot, sum, squares float64
	signed              float64
	sizes               histogram
}

// Add takes in other − reference wherever neither is void.
func (v *Vertical) Add(reference, other []float64) {
	if v.sizes == nil {
		v.sizes = make(histogram, binCount)
	}
	// Sums of one row first keep their digits over many rows.
	var sum, squares, signed float64
	for i, z := range reference {
		d := other[i] - z
		if math.IsNaN(d) {
			continue
		}
		size := math.Abs(d)
		if v.count == 0 {
			v.pivot = size
		}
		v.count++
		v.sizes.add(size)
		size -= v.pivot
		sum += size
		squares += size * size
		signed += d
	}
	v.sum += sum
	v.squares += squares
	v.signed += signed
}

// Count returns the number of differences. The other methods need at least one.
func (v *Vertical) Count() int { return v.count }

// Mean returns the mean absolute difference.
func (v *Vertical) Mean() float64 { return max(0, v.pivot+v.sum/float64(v.count)) }

// Std returns the population standard deviation of the absolute difference.
func (v *Vertical) Std() float64 {
	n := float64(v.count)
	return math.Sqrt(max(0, v.squares/n-(v.sum/n)*(v.sum/n)))
}

// RMSE returns the root of the mean squared difference.
func (v *Vertical) RMSE() float64 { return math.Hypot(v.Mean(), v.Std()) }

// Bias returns the mean signed difference.
func (v *Vertical) Bias() float64 { return v.signed / float64(v.count) }

// Quantile returns the absolute difference at rank p·(count − 1), interpolated
// linearly. It is exact for p = 1, and otherwise within 0.05%.
func (v *Vertical) Quantile(p float64) float64 {
	rank, share := math.Modf(p * float64(v.count-1))
	below := v.sizes.at(int(rank))
	above := v.sizes.at(min(int(rank)+1, v.count-1))
	return below + share*(above-below)
}

// ShareAbove returns the share of absolute differences that exceed a threshold.
func (v *Vertical) ShareAbove(threshold float64) float64 {
	return v.sizes.above(threshold) / float64(v.count)
}
