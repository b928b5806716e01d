package kernel

// The formulas here turn the outputs of the adaptive method's network into nodes, three along each side of a cell.

// A Triple is three nodes in a line through each cell of a row.
type Triple[T float32 | float64] struct{ First, Middle, Last []T }

// OnPlane adds rises to the plane of each cell, whose height is z. The nodes run along the row, line thirds of a
// cell below its middle. The sum is taken in float64, which keeps the digits of high ground.
func OnPlane[T float32 | float64](nodes Triple[T], rises Triple[float32], z []float64, s *Shapes, line int) {
	const third = 1.0 / 3
	vector := onPlaneF64Vector
	if single[T]() {
		vector = onPlaneF32Vector
	}
	n := len(z)
	done := vector.run(n, constants{float32(line)}, rowStarts{
		start(nodes.First, n), start(nodes.Middle, n), start(nodes.Last, n),
		start(rises.First, n), start(rises.Middle, n), start(rises.Last, n),
		start(z, n), start(s.SlopeX, n), start(s.SlopeY, n),
	})
	down := float64(line) * third
	for i := done; i < n; i++ {
		base := z[i] + float64(down*s.SlopeY[i])
		across := float64(s.SlopeX[i] * third)
		nodes.First[i] = T(base + (float64(rises.First[i]) - across))
		nodes.Middle[i] = T(base + float64(rises.Middle[i]))
		nodes.Last[i] = T(base + (float64(rises.Last[i]) + across))
	}
}

// Room gives a share of the sum of the sizes of 3 × 3 values. The rows have one more value at each end than dst.
func Room(dst, above, own, below []float32, share float32) {
	end := len(dst) + 1
	_, _, _ = above[end], own[end], below[end]
	column := func(i int) float32 { return abs(above[i]) + abs(own[i]) + abs(below[i]) }
	for i := roomVector.apply(constants{share}, dst, above, own, below); i < len(dst); i++ {
		dst[i] = share * (column(i) + column(i+1) + column(i+2))
	}
}

// Straighten keeps the outer nodes of each cell within its room of the parabola through three middle nodes: its own,
// and those of the cells before and after it along the same line. Where one of those is NaN, the nodes stay.
func Straighten[T float32 | float64](nodes Triple[T], before, after []T, rooms []float32) {
	vector := straightenF64Vector
	if single[T]() {
		vector = straightenF32Vector
	}
	n := len(rooms)
	done := vector.run(n, constants{}, rowStarts{
		start(nodes.First, n), start(nodes.Middle, n), start(nodes.Last, n),
		start(before, n), start(after, n), start(rooms, n),
	})
	for i := done; i < n; i++ {
		first, middle, last := nodes.First[i], nodes.Middle[i], nodes.Last[i]
		back := before[i] - middle
		ahead := after[i] - middle
		// These are the parabola's rises to the outer nodes, which are a third as far away.
		toFirst := T((back + back - ahead) * (1.0 / 9))
		toLast := T((ahead + ahead - back) * (1.0 / 9))
		firstOff := first - middle - toFirst
		lastOff := last - middle - toLast
		if room := T(rooms[i]); T(firstOff*firstOff)+T(lastOff*lastOff) > room*room {
			nodes.First[i] = min(max(first, middle+(toFirst-room)), middle+(toFirst+room))
			nodes.Last[i] = min(max(last, middle+(toLast-room)), middle+(toLast+room))
		}
	}
}
