package kernel

import "math"

// DirectSide is the side, in nodes, of the window that [Direct] reads.
const DirectSide = 8

// Direct evaluates the default operator (bicubic patches at every node of a
// square grid, power 2) at scattered points. z holds nodes in rows of stride,
// with [Slack]. Its first node lies at (left + ½, top + ½), for whole left and
// top. A point whose window is not within z gets an arbitrary value.
func Direct(dst, z []float32, stride int, left, top float64, x, y []float64) {
	// Assembly checks no bounds, so every window is held to start at or before last.
	last := min(len(z)-(DirectSide-1)*stride-DirectSide-Slack, math.MaxInt32-Slack)
	_, x, y = z[last], x[:len(dst)], y[:len(dst)]
	if left, top = left+3, top+3; len(dst) == 0 || directVector(dst, z, stride, last, x, y, left, top) {
		return
	}
	for i := range dst {
		column, row := math.Floor(x[i]-0.5), math.Floor(y[i]-0.5)
		if corner := (row-top)*float64(stride) + column - left; corner >= 0 && corner <= float64(last) {
			dst[i] = directGo(z[int(corner):], stride, float32(x[i]-0.5-column), float32(y[i]-0.5-row))
		}
	}
}

// floor keeps a squared distance above 0, so that a point on a node needs no
// case of its own: the patches without that node weigh 1e-30 of the others.
const floor = 1e-30

func directGo(z []float32, stride int, fx, fy float32) float32 {
	const patches = DirectSide - 3
	var dx, dy [DirectSide]float32
	for i := range dx {
		dx[i], dy[i] = fx+float32(3-i), fy+float32(3-i)
	}
	base := z[3*stride+3]
	var product, along [DirectSide][patches]float32
	for a := range patches {
		l := cubicCardinals(dx[a:])
		for j, d := range dy {
			across, row := d*d+floor, z[j*stride+a:][:4]
			product[j][a] = (dx[a]*dx[a] + across) * (dx[a+1]*dx[a+1] + across) * (dx[a+2]*dx[a+2] + across) * (dx[a+3]*dx[a+3] + across)
			along[j][a] = l[0]*(row[0]-base) + l[1]*(row[1]-base) + l[2]*(row[2]-base) + l[3]*(row[3]-base)
		}
	}
	var sum, total float32
	for b := range patches {
		l := cubicCardinals(dy[b:])
		for a := range patches {
			weight := 1 / (product[b][a] * product[b+1][a] * product[b+2][a] * product[b+3][a])
			sum += weight * (l[0]*along[b][a] + l[1]*along[b+1][a] + l[2]*along[b+2][a] + l[3]*along[b+3][a])
			total += weight
		}
	}
	return base + sum/total
}

// cubicCardinals takes a point's offsets from four nodes one apart.
func cubicCardinals(d []float32) [4]float32 {
	first, last := d[0]*d[1], d[2]*d[3]
	return [4]float32{last * d[1] / -6, last * d[0] / 2, first * d[3] / -2, first * d[2] / 6}
}
