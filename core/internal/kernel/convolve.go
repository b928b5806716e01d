package kernel

// A Kind says how many stencils a bank has, and which symmetry it uses.
type Kind int

// The kinds of bank.
const (
	Single   Kind = iota
	Four          // four stencils that share their taps
	Mirrored      // two stencils and their mirror images
	Flipped       // those four, and the same upside down
)

// Count returns how many weights a tap has.
func (k Kind) Count() int { return [...]int{Single: 1, Four: 4, Mirrored: 2, Flipped: 2}[k] }

// A Bank is stencils that are applied together.
type Bank[T float32 | float64] struct {
	Kind    Kind
	Weights []T // Kind.Count for each tap
	Keep    T   // 1 adds the centre back; 0 suits a derivative
	// A Mirrored bank costs half as much. Its
	// taps come in mirrored pairs a, b, and each pair has
	// four weights: both stencils' for a + b, then both stencils' for a − b. The
	// images go to rows Mirror and Mirror − 1.
	Mirror int
	// A Flipped bank writes its upside-down images into the rows
	// Flip further on. Each pair is then followed by its image, and has eight
	// weights: four for the sum of the two pairs, then four for their difference.
	Flip int

	offsets   []int32
	low, high int32
}

// At returns the bank with its taps at these offsets from the centre, which must not change afterwards.
func (b Bank[T]) At(offsets []int32) Bank[T] {
	b.offsets, b.low, b.high = offsets, 0, 0
	for _, offset := range offsets {
		b.low, b.high = min(b.low, offset), max(b.high, offset)
	}
	return b
}

// Convolve sets, for each stencil s and each i below n, with z = src[centre+i],
//
//	dst[s·stride+i] = Keep·z + Σ Weights[t·Count+s] · (src[centre+i+offsets[t]] − z).
//
// Working on differences keeps the digits that high ground would take. src and
// each row of dst need [Slack]. Meanwhile it fetches into the cache as much
// from the start of ahead as it writes, and from that of flipAhead for the
// flipped rows; those may be nil.
func Convolve[T float32 | float64](dst []T, stride int, src []T, centre int, bank *Bank[T], n int, ahead, flipAhead []T) {
	lastRow, weights := max(bank.Kind.Count()-1, bank.Mirror), len(bank.offsets)*bank.Kind.Count()
	// Assembly checks no bounds, so these must.
	_, _ = src[centre+int(bank.low)], src[centre+int(bank.high)+n+Slack-1]
	_, _ = dst[(lastRow+bank.Flip)*stride+n+Slack-1], bank.Weights[:weights]
	switch {
	case len(bank.offsets) > 0 && convolveVector(dst, stride, (lastRow-1)*stride, src[centre:], bank, n, ahead, flipAhead):
	case bank.Kind == Flipped:
		convolveFlippedGo(dst, stride, src, centre, bank, n)
	case bank.Kind == Mirrored:
		convolveMirroredGo(dst, stride, src, centre, bank, n)
	default:
		convolveGo(dst, stride, src, centre, bank, n)
	}
}

func convolveFlippedGo[T float32 | float64](dst []T, stride int, src []T, centre int, bank *Bank[T], n int) {
	for i, z := range src[centre:][:n] {
		var s0, s1, s2, s3, s4, s5, s6, s7 T
		for t := 0; t+4 <= len(bank.offsets); t += 4 {
			w, at := bank.Weights[2*t:2*t+8], bank.offsets[t:t+4]
			a, b, c, d := src[centre+i+int(at[0])]-z, src[centre+i+int(at[1])]-z, src[centre+i+int(at[2])]-z, src[centre+i+int(at[3])]-z
			a, b, c, d = a+b, a-b, c+d, c-d
			a, b, c, d = a+c, b+d, a-c, b-d
			s0, s1, s2, s3, s4, s5, s6, s7 = s0+w[0]*a, s1+w[1]*a, s2+w[2]*b, s3+w[3]*b, s4+w[4]*c, s5+w[5]*c, s6+w[6]*d, s7+w[7]*d
		}
		z *= bank.Keep
		for half, sign := range [2]T{1, -1} {
			even0, even1, odd0, odd1, out := s0+sign*s4, s1+sign*s5, s2+sign*s6, s3+sign*s7, dst[half*bank.Flip*stride+i:]
			out[0], out[bank.Mirror*stride] = z+(even0+odd0), z+(even0-odd0)
			out[stride], out[(bank.Mirror-1)*stride] = z+(even1+odd1), z+(even1-odd1)
		}
	}
}

func convolveMirroredGo[T float32 | float64](dst []T, stride int, src []T, centre int, bank *Bank[T], n int) {
	for i, z := range src[centre:][:n] {
		var even0, even1, odd0, odd1 T
		for t := 1; t < len(bank.offsets); t += 2 {
			w, a, b := bank.Weights[2*t-2:2*t+2], src[centre+i+int(bank.offsets[t-1])]-z, src[centre+i+int(bank.offsets[t])]-z
			even0, even1, odd0, odd1 = even0+w[0]*(a+b), even1+w[1]*(a+b), odd0+w[2]*(a-b), odd1+w[3]*(a-b)
		}
		z *= bank.Keep
		dst[i], dst[bank.Mirror*stride+i] = z+(even0+odd0), z+(even0-odd0)
		dst[stride+i], dst[(bank.Mirror-1)*stride+i] = z+(even1+odd1), z+(even1-odd1)
	}
}

func convolveGo[T float32 | float64](dst []T, stride int, src []T, centre int, bank *Bank[T], n int) {
	own := src[centre:][:n]
	if bank.Kind == Single {
		for i, z := range own {
			var sum T
			for t, offset := range bank.offsets {
				sum += bank.Weights[t] * (src[centre+i+int(offset)] - z)
			}
			dst[i] = bank.Keep*z + sum
		}
		return
	}
	for i, z := range own {
		var a, b, c, d T
		for t, offset := range bank.offsets {
			w, rise := bank.Weights[4*t:4*t+4], src[centre+i+int(offset)]-z
			a, b, c, d = a+w[0]*rise, b+w[1]*rise, c+w[2]*rise, d+w[3]*rise
		}
		z *= bank.Keep
		dst[i], dst[stride+i], dst[2*stride+i], dst[3*stride+i] = z+a, z+b, z+c, z+d
	}
}
