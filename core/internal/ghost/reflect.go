package ghost

// Reflect fills the margins by odd reflection: the ghost k nodes out is 2·edge less the
// node k in. The grid must reach at least as far inwards from an edge as its margin does outwards.
func (m Margin[T]) Reflect() {
	if m.Left > 0 || m.Right < m.Width {
		for j := m.Top; j < m.Bottom; j++ {
			reflectLines(m.Z[j*m.Width:][:m.Width], 1, m.Left, m.Right, m.Width)
		}
	}
	reflectLines(m.Z, m.Width, m.Top, m.Bottom, m.Height)
}

// reflectLines works outwards on both sides in step, because in a thin raster
// a ghost mirrors a ghost of the far side.
func reflectLines[T float32 | float64](z []T, length, first, end, lines int) {
	mirror := func(edge, k int) {
		ghost, on := z[(edge+k)*length:][:length], z[edge*length:][:length]
		if end-first == 1 {
			copy(ghost, on)
			return
		}
		for i, in := range z[(edge-k)*length:][:length] {
			ghost[i] = on[i] + (on[i] - in)
		}
	}
	for k := 1; k <= max(first, lines-end); k++ {
		if k <= first {
			mirror(first, -k)
		}
		if k <= lines-end {
			mirror(end-1, k)
		}
	}
}
