package contour

import "github.com/demshep/demshep/core/internal/raster"

// splitting holds what a tracer needs to cut squares into parts. The corners of the parts get their heights from
// cubics through the 4 × 4 samples around.
type splitting struct {
	// weights[n] are Lagrange's for the samples at -1, 0, 1 and 2, at the place n / parts.
	weights [][4]float64

	edge    []corner     // of the parts of one edge
	columns [][4]float64 // for each column of corners, its heights in the four rows of samples
	corners []corner     // of the parts of one square, row after row
	// rowFirsts and columnFirsts have the index of the first vertex on the edge that leads from each of those corners
	// along its row, and down its column.
	rowFirsts, columnFirsts []int32
}

func newSplitting(parts int) splitting {
	side := parts + 1
	s := splitting{
		edge:         make([]corner, side),
		columns:      make([][4]float64, side),
		corners:      make([]corner, side*side),
		rowFirsts:    make([]int32, side*side),
		columnFirsts: make([]int32, side*side),
	}
	for n := range side {
		x := float64(n) / float64(parts)
		s.weights = append(s.weights, [4]float64{
			-x * (x - 1) * (x - 2) / 6,
			(x + 1) * (x - 1) * (x - 2) / 2,
			-(x + 1) * x * (x - 2) / 2,
			(x + 1) * x * (x - 1) / 6,
		})
	}
	return s
}

// share returns the length of so many parts.
func (f fineness) share(parts int) float64 { return float64(parts) / float64(f.parts) }

// cubic interpolates between the middle two of four heights. Beside level ground it stays between those two, since a
// ripple there would become a line.
func cubic(z, weights *[4]float64) float64 {
	value := z[1] + weights[0]*(z[0]-z[1]) + weights[2]*(z[2]-z[1]) + weights[3]*(z[3]-z[1])
	if z[0] == z[1] || z[2] == z[3] {
		return min(max(value, min(z[1], z[2])), max(z[1], z[2]))
	}
	return value
}

// splitEdge returns the corners of an edge's parts. The heights follow a cubic only between two split squares, because
// any other square expects each level at most once.
func (t *tracer) splitEdge(e edge) []corner {
	index := t.patch.Index(e.i, e.j)
	along, across := t.strides(e)
	curved := t.kinds[index] == split && t.kinds[index-across] == split
	samples := t.patch.z
	z := [4]float64{samples[index-along], samples[index], samples[index+along], samples[index+2*along]}
	band := max(t.marks[index].band(), 0)
	for n := range t.edge {
		var height float64
		switch {
		case n == t.parts:
			height = z[2]
		case curved:
			height = cubic(&z, &t.weights[n])
		default:
			height = z[1] + t.share(n)*(z[2]-z[1])
		}
		band = t.levels.band(height, band)
		t.edge[n] = corner{z: height, band: band}
	}
	return t.edge
}

// traceSplit traces square (i, j) in parts. firsts has the index of the first vertex on each side.
func (t *tracer) traceSplit(i, j int, firsts [4]int32) {
	// inner numbers the corners of the parts.
	inner := raster.Rect{Width: t.parts + 1, Height: t.parts + 1}
	t.takeSide(edge{i: i, j: j}, 0, firsts[top])
	t.takeSide(edge{i: i, j: j + 1}, inner.Index(0, t.parts), firsts[bottom])
	t.takeSide(edge{i: i, j: j, down: true}, 0, firsts[left])
	t.takeSide(edge{i: i + 1, j: j, down: true}, inner.Index(t.parts, 0), firsts[right])
	t.interpolateInside(i, j)

	for row := range t.parts {
		for column := range t.parts {
			k := inner.Index(column, row)
			below := k + inner.Width
			corners := [4]corner{t.corners[k], t.corners[k+1], t.corners[below+1], t.corners[below]}
			if band := corners[0].band; band == corners[1].band && band == corners[2].band && band == corners[3].band {
				continue
			}
			if column+1 < t.parts {
				t.columnFirsts[k+1] = int32(len(t.vertices))
				start := point{x: float64(i) + t.share(column+1), y: float64(j) + t.share(row)}
				t.crossPart(corners[1], corners[2], start, true, t.share(1))
			}
			if row+1 < t.parts {
				t.rowFirsts[below] = int32(len(t.vertices))
				start := point{x: float64(i) + t.share(column), y: float64(j) + t.share(row+1)}
				t.crossPart(corners[3], corners[2], start, false, t.share(1))
			}
			// A part lies in the cell of the nearest sample.
			if t.patch.valid[t.patch.Index(i+2*column/t.parts, j+2*row/t.parts)] {
				t.link(&corners, &[4]int32{
					top:    t.rowFirsts[k],
					right:  t.columnFirsts[k+1],
					bottom: t.rowFirsts[below],
					left:   t.columnFirsts[k],
				})
			}
		}
	}
}

// takeSide stores the corners on a side of the square from the one numbered start on, and finds each part's vertices
// among those that the side has from the index first on.
func (t *tracer) takeSide(e edge, start int, first int32) {
	stride, firsts := 1, t.rowFirsts
	if e.down {
		stride, firsts = t.parts+1, t.columnFirsts
	}
	corners := t.splitEdge(e)
	for n, c := range corners {
		t.corners[start+n*stride] = c
		if n < t.parts {
			firsts[start+n*stride] = first
			rise := corners[n+1].band - c.band
			first += max(rise, -rise)
		}
	}
}

// interpolateInside gives heights to the corners that are on no side of square (i, j).
func (t *tracer) interpolateInside(i, j int) {
	for row := range 4 {
		samples := (*[4]float64)(t.patch.z[t.patch.Index(i-1, j-1+row):])
		for column := 1; column < t.parts; column++ {
			t.columns[column][row] = cubic(samples, &t.weights[column])
		}
	}
	for row := 1; row < t.parts; row++ {
		corners := t.corners[row*(t.parts+1):]
		for column := 1; column < t.parts; column++ {
			z := cubic(&t.columns[column], &t.weights[row])
			corners[column] = corner{z: z, band: t.levels.band(z, corners[column-1].band)}
		}
	}
}
