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

// from returns the rows from one on.
func (r Rows) from(row int) Rows { return Rows{Cells: r.Cells[row*r.Stride:], Stride: r.Stride} }

// Layer computes a row of each output of a convolutional layer. For each output o and each i below n,
//
//	dst[o][i] = max(floor, start[o][i] + Σ weight(o, t) · src[offsets[t]+i]).
//
// The weights come in groups of [LayerGroup] outputs, and within a group tap by tap. No offset is negative.
func Layer(dst, start Rows, src []float32, offsets []int32, weights []float32, floor float32, n int) {
	outputs := len(weights) / len(offsets)
	// Assembly checks no bounds, so these must.
	lastElement := n + LayerSlack - 1
	_ = dst.Cells[(outputs-1)*dst.Stride+lastElement]
	_ = start.Cells[(outputs-1)*start.Stride+lastElement]
	reach := uint32(0)
	for _, offset := range offsets {
		reach = max(reach, uint32(offset))
	}
	_ = src[int(reach)+lastElement]
	if layerVector(dst, start, src, offsets, weights, outputs/LayerGroup, floor, n) {
		return
	}
	for o := 0; o < outputs; o += LayerGroup {
		groupOfOutputs(dst.from(o), start.from(o), src, offsets, weights[o*len(offsets):], floor, n)
	}
}

// groupOfOutputs is the plain loop for the first [LayerGroup] rows of dst.
func groupOfOutputs(dst, start Rows, src []float32, offsets []int32, weights []float32, floor float32, n int) {
	for i := range n {
		from := start.Cells[i:]
		a, b, c, d := from[0], from[start.Stride], from[2*start.Stride], from[3*start.Stride]
		for t, offset := range offsets {
			w := weights[LayerGroup*t:][:LayerGroup]
			v := src[int(offset)+i]
			a += w[0] * v
			b += w[1] * v
			c += w[2] * v
			d += w[3] * v
		}
		for o, sum := range [...]float32{a, b, c, d} {
			dst.Cells[o*dst.Stride+i] = max(sum, floor)
		}
	}
}
