package kernel

import "math"

// A Bank is one stencil, or four that share their taps.
type Bank[T float32 | float64] struct {
	Count   int     // 1 or 4
	Offsets []int32 // of the taps, from the centre
	Weights []T     // Count for each tap
	Keep    T       // 1 adds the centre back; 0 suits a derivative
}

// Convolve sets, for each stencil s and each i below n, with z = src[centre+i],
//
//	dst[s·stride+i] = Keep·z + Σ Weights[t·Count+s] · (src[centre+i+Offsets[t]] − z).
//
// Working on differences keeps the digits that high ground would take. src and
// each row of dst need [Slack].
func Convolve[T float32 | float64](dst []T, stride int, src []T, centre int, bank *Bank[T], n int) {
	low, high := int32(0), int32(0)
	for _, offset := range bank.Offsets {
		low, high = min(low, offset), max(high, offset)
	}
	// Assembly checks no bounds, so these must.
	_, _ = src[centre+int(low)], src[centre+int(high)+n+Slack-1]
	_, _ = dst[(bank.Count-1)*stride+n+Slack-1], bank.Weights[:len(bank.Offsets)*bank.Count]
	if len(bank.Offsets) == 0 || !convolveVector(dst, stride, src[centre:], bank, n) {
		convolveGo(dst, stride, src, centre, bank, n)
	}
}

func convolveGo[T float32 | float64](dst []T, stride int, src []T, centre int, bank *Bank[T], n int) {
	own := src[centre:][:n]
	if bank.Count == 1 {
		for i, z := range own {
			var sum T
			for t, offset := range bank.Offsets {
				sum += bank.Weights[t] * (src[centre+i+int(offset)] - z)
			}
			dst[i] = bank.Keep*z + sum
		}
		return
	}
	for i, z := range own {
		var a, b, c, d T
		for t, offset := range bank.Offsets {
			w, rise := bank.Weights[4*t:4*t+4], src[centre+i+int(offset)]-z
			a, b, c, d = a+w[0]*rise, b+w[1]*rise, c+w[2]*rise, d+w[3]*rise
		}
		z *= bank.Keep
		dst[i], dst[stride+i], dst[2*stride+i], dst[3*stride+i] = z+a, z+b, z+c, z+d
	}
}

// Interleave sets dst[i·rows+r] = src[r·stride+i] for each row r and each i below n.
func Interleave[T float32 | float64](dst, src []T, stride, rows, n int) {
	_, _ = dst[:n*rows], src[:(rows-1)*stride+n]
	done := interleaveVector(dst, src, stride, rows, n)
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
		if !(v > low && v < high) || T(math.Abs(float64(v-avoid))) <= margin {
			return false
		}
	}
	return plain
}
