package ghost

// A Margin is a grid whose inner part has heights, and whose margins need ghosts.
type Margin[T float32 | float64] struct {
	Z             []T // Z[j·Width+i] is the height in column i of row j
	Width, Height int
	// The inner part spans columns Left to Right−1 and rows Top to Bottom−1.
	Left, Top, Right, Bottom int
	// X and Y are the coordinates of the columns and rows, or nil if those are evenly spaced.
	X, Y []float64
}

// Reflect fills the margins by odd reflection: the ghost k nodes out is twice the height at the edge, less
// the height k nodes in. The grid must reach at least as far inwards from an edge as its margin does outwards.
func (m Margin[T]) Reflect() {
	if m.Left > 0 || m.Right < m.Width {
		for j := m.Top; j < m.Bottom; j++ {
			row := m.Z[j*m.Width:][:m.Width]
			reflectLines(row, 1, m.Left, m.Right, m.Width)
		}
	}
	reflectLines(m.Z, m.Width, m.Top, m.Bottom, m.Height)
}

// reflectLines takes z as so many lines of one length, of which those from first up to end have heights.
// It works outwards on both sides in step, because in a thin raster a ghost mirrors a ghost of the far side.
func reflectLines[T float32 | float64](z []T, length, first, end, lines int) {
	mirror := func(edgeLine, outwards int) {
		ghosts := z[(edgeLine+outwards)*length:][:length]
		edge := z[edgeLine*length:][:length]
		if end-first == 1 {
			copy(ghosts, edge) // A single line has no slope to carry on.
			return
		}
		inner := z[(edgeLine-outwards)*length:][:length]
		for i := range inner {
			ghosts[i] = edge[i] + (edge[i] - inner[i])
		}
	}
	before, after := first, lines-end
	for k := 1; k <= max(before, after); k++ {
		if k <= before {
			mirror(first, -k)
		}
		if k <= after {
			mirror(end-1, k)
		}
	}
}

// Continue fills the margins with the trend that the last so many pairs of nodes in each
// row and column share, so that a step at the border is not carried outwards.
func (m Margin[T]) Continue(pairs int) {
	for j := m.Top; j < m.Bottom; j++ {
		row := line[T]{z: m.Z[j*m.Width:], stride: 1, coordinates: m.X}
		row.continueTrend(m.Left, m.Right, m.Width, pairs)
	}
	for i := range m.Width {
		column := line[T]{z: m.Z[i:], stride: m.Width, coordinates: m.Y}
		column.continueTrend(m.Top, m.Bottom, m.Height, pairs)
	}
}

// A line is a row or a column of a grid. Its node k has the height z[k·stride].
type line[T float32 | float64] struct {
	z           []T
	stride      int
	coordinates []float64 // nil if node k lies at k
}

// apart returns the coordinate of node a less that of node b.
func (l line[T]) apart(a, b int) float64 {
	if l.coordinates == nil {
		return float64(a - b)
	}
	return l.coordinates[a] - l.coordinates[b]
}

// continueTrend gives ghosts to the nodes before first, and to those from end up to length.
func (l line[T]) continueTrend(first, end, length, pairs int) {
	pairs = min(pairs, end-first-1)
	l.extend(first, -1, first, pairs)
	l.extend(end-1, 1, length-end, pairs)
}

// extend makes so many ghosts past the node at an edge. outwards is 1 or −1.
func (l line[T]) extend(edge, outwards, ghosts, pairs int) {
	if ghosts <= 0 {
		return
	}
	var shared trend
	for k := range pairs {
		outer := edge - k*outwards
		inner := outer - outwards
		step := float64(l.z[outer*l.stride]) - float64(l.z[inner*l.stride])
		shared.add(step / l.apart(outer, inner))
	}
	for k := 1; k <= ghosts; k++ {
		node := edge + k*outwards
		l.z[node*l.stride] = l.z[edge*l.stride] + T(shared.rise*l.apart(node, edge))
	}
}
