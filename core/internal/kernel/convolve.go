package kernel

// A Kind says how many stencils a bank has, and which symmetry it uses.
type Kind int

// The kinds of bank. A tap is a node that the stencils weigh, and its rise is its height less the centre's.
const (
	// Single is one stencil, with a weight for each tap.
	Single Kind = iota
	// Four is four stencils that share their taps, with four weights for each tap.
	Four
	// Mirrored is two stencils and their mirror images, at half the cost of Four. Its taps come in pairs that
	// mirror each other, with the rises a and b. A pair has four weights: both stencils' for a + b, then both
	// stencils' for a − b. A stencil is the sum of those two parts, and its image is their difference.
	Mirrored
	// Flipped is the four of Mirrored, and the same upside down. Each pair of taps is followed by its own image
	// upside down, and those four have eight weights: four for the sum of the pairs, then four for their difference.
	Flipped
)

// Count returns how many weights there are for each tap.
func (k Kind) Count() int { return [...]int{Single: 1, Four: 4, Mirrored: 2, Flipped: 2}[k] }

// A Bank is stencils that are applied together.
type Bank[T float32 | float64] struct {
	Kind    Kind
	Weights []T // tap after tap, as the Kind says
	Keep    T   // 1 adds the centre's height back; 0 suits a derivative
	// Mirror is the row to which a Mirrored or Flipped bank writes the image of its first
	// stencil. The image of the second goes to the row before that.
	Mirror int
	// Flip is how many rows further on a Flipped bank writes the four that are upside down.
	Flip int

	offsets   []int32
	low, high int32 // the extremes of offsets and 0
}

// At returns the bank with its taps at these offsets from the centre, which must not change afterwards.
func (b Bank[T]) At(offsets []int32) Bank[T] {
	b.offsets = offsets
	b.low, b.high = 0, 0
	for _, offset := range offsets {
		b.low = min(b.low, offset)
		b.high = max(b.high, offset)
	}
	return b
}

// lastRow returns the last row of dst that the bank writes, leaving out those upside down.
func (b *Bank[T]) lastRow() int { return max(b.Kind.Count()-1, b.Mirror) }

// Convolve sets, for each stencil s and each i below n, with z = src[centre+i],
//
//	dst[s·stride+i] = Keep·z + Σ over the taps t of weight(s, t) · (src[centre+i+offsets[t]] − z).
//
// Working on differences keeps the digits that high ground would take. src and
// each row of dst need [Slack]. Meanwhile it fetches into the cache as much
// from the start of ahead as it writes, and from the start of flipAhead for the
// flipped rows; those may be nil.
func Convolve[T float32 | float64](
	dst []T, stride int, src []T, centre int, bank *Bank[T], n int, ahead, flipAhead []T,
) {
	// Assembly checks no bounds, so these lines must.
	_ = src[centre+int(bank.low)]
	_ = src[centre+int(bank.high)+n+Slack-1]
	_ = dst[(bank.lastRow()+bank.Flip)*stride+n+Slack-1]
	_ = bank.Weights[:len(bank.offsets)*bank.Kind.Count()]

	if Active != Go && len(bank.offsets) > 0 {
		convolveVector(dst, stride, src[centre:], bank, n, ahead, flipAhead)
		return
	}
	switch bank.Kind {
	case Single:
		convolveSingle(dst, src, centre, bank, n)
	case Four:
		convolveFour(dst, stride, src, centre, bank, n)
	case Mirrored:
		convolveMirrored(dst, stride, src, centre, bank, n)
	case Flipped:
		convolveFlipped(dst, stride, src, centre, bank, n)
	}
}

// The loops below keep their sums in separate variables, since Go does not put an array in registers.

func convolveSingle[T float32 | float64](dst, src []T, centre int, bank *Bank[T], n int) {
	for i, z := range src[centre:][:n] {
		var sum T
		for t, offset := range bank.offsets {
			sum += bank.Weights[t] * (src[centre+i+int(offset)] - z)
		}
		dst[i] = bank.Keep*z + sum
	}
}

func convolveFour[T float32 | float64](dst []T, stride int, src []T, centre int, bank *Bank[T], n int) {
	for i, z := range src[centre:][:n] {
		var sum0, sum1, sum2, sum3 T
		for t, offset := range bank.offsets {
			w := bank.Weights[4*t : 4*t+4]
			rise := src[centre+i+int(offset)] - z
			sum0 += w[0] * rise
			sum1 += w[1] * rise
			sum2 += w[2] * rise
			sum3 += w[3] * rise
		}
		kept := z * bank.Keep
		dst[i] = kept + sum0
		dst[stride+i] = kept + sum1
		dst[2*stride+i] = kept + sum2
		dst[3*stride+i] = kept + sum3
	}
}

func convolveMirrored[T float32 | float64](dst []T, stride int, src []T, centre int, bank *Bank[T], n int) {
	for i, z := range src[centre:][:n] {
		var even0, even1, odd0, odd1 T
		for t := 1; t < len(bank.offsets); t += 2 {
			w := bank.Weights[2*t-2 : 2*t+2]
			a := src[centre+i+int(bank.offsets[t-1])] - z
			b := src[centre+i+int(bank.offsets[t])] - z
			even0 += w[0] * (a + b)
			even1 += w[1] * (a + b)
			odd0 += w[2] * (a - b)
			odd1 += w[3] * (a - b)
		}
		kept := z * bank.Keep
		writeImages(dst[i:], 0, bank.Mirror*stride, kept, even0, odd0)
		writeImages(dst[i:], stride, (bank.Mirror-1)*stride, kept, even1, odd1)
	}
}

func convolveFlipped[T float32 | float64](dst []T, stride int, src []T, centre int, bank *Bank[T], n int) {
	for i, z := range src[centre:][:n] {
		// The parts whose names start with "flip" change their sign upside down.
		var even0, even1, odd0, odd1 T
		var flipEven0, flipEven1, flipOdd0, flipOdd1 T
		for t := 0; t+4 <= len(bank.offsets); t += 4 {
			w := bank.Weights[2*t : 2*t+8]
			offsets := bank.offsets[t : t+4]
			a := src[centre+i+int(offsets[0])] - z
			b := src[centre+i+int(offsets[1])] - z
			c := src[centre+i+int(offsets[2])] - z
			d := src[centre+i+int(offsets[3])] - z
			even := (a + b) + (c + d)
			odd := (a - b) + (c - d)
			flipEven := (a + b) - (c + d)
			flipOdd := (a - b) - (c - d)
			even0 += w[0] * even
			even1 += w[1] * even
			odd0 += w[2] * odd
			odd1 += w[3] * odd
			flipEven0 += w[4] * flipEven
			flipEven1 += w[5] * flipEven
			flipOdd0 += w[6] * flipOdd
			flipOdd1 += w[7] * flipOdd
		}
		kept := z * bank.Keep
		upright := dst[i:]
		writeImages(upright, 0, bank.Mirror*stride, kept, even0+flipEven0, odd0+flipOdd0)
		writeImages(upright, stride, (bank.Mirror-1)*stride, kept, even1+flipEven1, odd1+flipOdd1)
		flipped := dst[bank.Flip*stride+i:]
		writeImages(flipped, 0, bank.Mirror*stride, kept, even0-flipEven0, odd0-flipOdd0)
		writeImages(flipped, stride, (bank.Mirror-1)*stride, kept, even1-flipEven1, odd1-flipOdd1)
	}
}

// writeImages puts a stencil's result at one index of dst, and that of its mirror image at another.
func writeImages[T float32 | float64](dst []T, own, image int, kept, even, odd T) {
	dst[own] = kept + (even + odd)
	dst[image] = kept + (even - odd)
}
