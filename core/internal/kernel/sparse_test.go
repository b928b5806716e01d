package kernel

import "testing"

func TestSparseSumsEachGroupsOwnTaps(t *testing.T) {
	defer func(best Level) { Active = best }(Active)
	// Small whole numbers add up exactly, in any order.
	numbers := func(length, period int) []float32 {
		list := make([]float32, length)
		for i := range list {
			list[i] = float32(i*i%period - period/2)
		}
		return list
	}
	const floor, stride, outputs = -3, 3 * LayerSlack, 3 * LayerGroup
	offsets := [][]int32{{0, 7, 40}, {}, {3, 19}}
	weights, src, start := numbers(5*LayerGroup, 11), numbers(stride+40, 17), numbers(outputs*stride, 13)
	layer := NewSparse(offsets, weights, floor)
	for _, Active = range Levels() {
		for _, n := range []int{1, 17, 25, 33, LayerSlack, 60, stride - LayerSlack} {
			dst := make([]float32, outputs*stride)
			layer.Apply(Rows{Cells: dst, Stride: stride}, Rows{Cells: start, Stride: stride}, src, n)
			for o := range outputs {
				firstTap := []int{0, 3, 3}[o/LayerGroup]
				for i := range n {
					want := start[o*stride+i]
					for k, offset := range offsets[o/LayerGroup] {
						want += weights[(firstTap+k)*LayerGroup+o%LayerGroup] * src[int(offset)+i]
					}
					if got := dst[o*stride+i]; got != max(want, floor) {
						t.Fatalf("%s, output %d, element %d of %d: got %g, want %g", Active, o, i, n, got, want)
					}
				}
			}
		}
	}
}
