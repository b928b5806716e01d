package kernel

// DirectSide is the side, in nodes, of the window that [Direct] reads.
const DirectSide = 8

// Direct evaluates the default operator (bicubic patches at every node of a
// square grid, power 2) at scattered points. Point i has the 8 × 8 window that
// starts at z[corner[i]], and lies fx[i] and fy[i], from 0 to 1, past its node
// (3, 3). z needs [Slack].
func Direct(dst, z []float32, stride int, corner []int32, fx, fy []float32) {
	n := len(corner)
	if n == 0 {
		return
	}
	low, high := corner[0], corner[0]
	for _, c := range corner {
		low, high = min(low, c), max(high, c)
	}
	// Assembly checks no bounds, so these must.
	_, _ = z[low], z[int(high)+(DirectSide-1)*stride+DirectSide+Slack-1]
	_, _, _ = dst[n-1], fx[n-1], fy[n-1]
	for i := directVector(dst, z, stride, corner, fx, fy); i < n; i++ {
		dst[i] = directGo(z[corner[i]:], stride, fx[i], fy[i])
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
