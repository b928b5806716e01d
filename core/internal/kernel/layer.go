package kernel

// LayerSlack is how many elements past the last one [Layer] may read or write in each row.
const LayerSlack = 48

// LayerGroup is how many outputs of a layer are computed together.
const LayerGroup = 4

// A Rows is rows of one length, Stride apart.
type Rows struct {
	Cells  []float32
	Stride int
}

// Layer computes a row of each output of a convolutional layer. For each output o and each i below n,
//
//	dst[o][i] = max(floor, start[o][i] + Σ weight(o, t) · src[offsets[t]+i]).
//
// The weights come in groups of [LayerGroup] outputs, and within a group tap by tap. No offset is negative.
func Layer(dst, start Rows, src []float32, offsets []int32, weights []float32, floor float32, n int) {
	outputs := len(weights) / len(offsets)
	// Assembly checks no bounds, so these must.
	_, _ = dst.Cells[(outputs-1)*dst.Stride+n+LayerSlack-1], start.Cells[(outputs-1)*start.Stride+n+LayerSlack-1]
	last := uint32(0)
	for _, offset := range offsets {
		last = max(last, uint32(offset))
	}
	_ = src[int(last)+n+LayerSlack-1]
	if layerVector(dst, start, src, offsets, weights, outputs/LayerGroup, floor, n) {
		return
	}
	for o := 0; o < outputs; o += LayerGroup {
		group := weights[o*len(offsets):]
		for i := range n {
			from := start.Cells[o*start.Stride+i:]
			a, b, c, d := from[0], from[start.Stride], from[2*start.Stride], from[3*start.Stride]
			for t, offset := range offsets {
				w, v := group[4*t:4*t+4], src[int(offset)+i]
				a, b, c, d = a+w[0]*v, b+w[1]*v, c+w[2]*v, d+w[3]*v
			}
			for k, sum := range [...]float32{a, b, c, d} {
				dst.Cells[(o+k)*dst.Stride+i] = max(sum, floor)
			}
		}
	}
}
