//go:build !amd64 && !arm64

package kernel

// applyVectors is never reached, since the only level here is Go.
func (s *Sparse) applyVectors(_, _ Rows, _ []float32, _ int) {}
