package kernel

// A Sparse is a convolutional layer in which each group of [LayerGroup] outputs has taps of its own.
type Sparse struct {
	offsets []int32   // of all taps, group after group
	counts  []int32   // of each group's taps
	weights []float32 // tap by tap, one for each output of its group
	floor   float32
	reach   int // the greatest offset
}

// NewSparse takes the offsets of each group's taps, none of which is negative. It keeps the weights without a copy.
func NewSparse(offsets [][]int32, weights []float32, floor float32) Sparse {
	s := Sparse{floor: floor}
	for _, group := range offsets {
		s.offsets = append(s.offsets, group...)
		s.counts = append(s.counts, int32(len(group)))
		for _, offset := range group {
			s.reach = max(s.reach, int(uint32(offset)))
		}
	}
	s.weights = weights[:LayerGroup*len(s.offsets)]
	return s
}

// Apply computes a row of each output. For each output o and each i below n,
//
//	dst[o][i] = max(floor, start[o][i] + Σ weight(o, t) · src[offset(t)+i]), over the taps t of its group.
//
// It may read and write [LayerSlack] elements more.
func (s *Sparse) Apply(dst, start Rows, src []float32, n int) {
	// Assembly checks no bounds, so these must.
	lastOutput := LayerGroup*len(s.counts) - 1
	lastElement := n + LayerSlack - 1
	_ = dst.Cells[lastOutput*dst.Stride+lastElement]
	_ = start.Cells[lastOutput*start.Stride+lastElement]
	_ = src[s.reach+lastElement]
	if Active != Go {
		s.applyVectors(dst, start, src, n)
		return
	}
	offsets, weights := s.offsets, s.weights
	for group, count := range s.counts {
		o := LayerGroup * group
		groupOfOutputs(dst.from(o), start.from(o), src, offsets[:count], weights, s.floor, n)
		offsets = offsets[count:]
		weights = weights[LayerGroup*count:]
	}
}
