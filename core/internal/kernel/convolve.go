package kernel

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
