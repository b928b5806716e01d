package kernel

func (s *Sparse) applyVectors(dst, start Rows, src []float32, n int) {
	sparseNEON(&dst.Cells[0], dst.Stride, &start.Cells[0], start.Stride, &src[0],
		s.offsets, first[float32](s.weights), &s.counts[0], len(s.counts), s.floor, n)
}
