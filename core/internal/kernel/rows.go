package kernel

import "math"

// rowsAtOnce is how many rows the vectors of [Interleave] move.
const rowsAtOnce = 4

// Interleave sets dst[i·rows+r] = src[r·stride+i] for each row r and each i below n.
// It is quicker if src has room for four rows at least.
func Interleave[T float32 | float64](dst, src []T, stride, rows, n int) {
	// Assembly checks no bounds, so these lines must.
	_ = dst[:n*rows]
	_ = src[:(rows-1)*stride+n]
	if rows == 1 {
		copy(dst, src[:n])
		return
	}
	var done int
	if rows >= rowsAtOnce {
		done = interleaveVector(dst, src, stride, rows, n)
	} else if n > 1 && len(src) >= (rowsAtOnce-1)*stride+n {
		// The kernel moves more rows than there are. Each column overwrites what the last has left of those.
		done = interleaveVector(dst, src, stride, rows, wholeVectors(n-1, formulaLanes))
	}
	for r := range rows {
		for i, v := range src[r*stride+done : r*stride+n] {
			dst[(done+i)*rows+r] = v
		}
	}
}

// Plain tells whether every value lies strictly between low and high, and
// further than margin from avoid. A NaN does not; a NaN to avoid is far from all.
func Plain[T float32 | float64](values []T, low, high, avoid, margin T) bool {
	done, plain := plainVector(values, low, high, avoid, margin)
	for _, v := range values[done:] {
		between := v > low && v < high
		if !between || T(math.Abs(float64(v-avoid))) <= margin {
			return false
		}
	}
	return plain
}

// Extremes returns the least and the greatest value. Both are NaN if any value is.
func Extremes(values []float64) (low, high float64) {
	done, low, high := extremesVector(values)
	for _, v := range values[done:] {
		low = min(low, v)
		high = max(high, v)
	}
	return low, high
}

// ToBytes converts whole numbers from 0 to 255.
func ToBytes(dst []uint8, src []float32) {
	dst = dst[:len(src)]
	for i := toBytesVector(dst, src); i < len(src); i++ {
		dst[i] = uint8(src[i])
	}
}

// The loops below convert each product, which keeps Go from fusing it with the sum. They
// then round as the vectors do, and can finish a row with the same bits.

// Parabola sets dst[i] = constant + t[i]·(linear + t[i]·square).
func Parabola(dst, t []float64, constant, linear, square float64) {
	t = t[:len(dst)]
	for i := parabolaVector(dst, t, constant, linear, square); i < len(dst); i++ {
		dst[i] = constant + float64(t[i]*(linear+float64(t[i]*square)))
	}
}

// AddRises adds weight·(row[i] − base[i]) to sums[i], and tilt times the same difference to tilts[i].
func AddRises[T float32 | float64](sums, tilts []float64, row, base []T, weight, tilt float64) {
	sums, tilts, base = sums[:len(row)], tilts[:len(row)], base[:len(row)]
	for i := addRisesVector(sums, tilts, row, base, weight, tilt); i < len(row); i++ {
		rise := float64(row[i]) - float64(base[i])
		sums[i] += float64(weight * rise)
		tilts[i] += float64(tilt * rise)
	}
}
