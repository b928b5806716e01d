package kernel

// The functions here define the direct kernels. Each evaluates one point, which lies fx and fy past the last node
// of the first half of its window z. With q the squared distance from the point to a node, the surface is
//
//	Σ w·p / Σ w over the patches,
//
// where p is the bicubic through a patch's 4 × 4 nodes, and w is 1 over the product of their q.
// Both are built up along each row of the window first, which neighbouring patches share.

const (
	mostNodes   = 10            // along a side of a window
	mostPatches = mostNodes - 3 // along a side of a window
	// leastSquare is added to every q. It keeps weights finite where a fraction has rounded to 1.
	leastSquare = 1e-100
)

func directGo[T float32 | float64](z []T, stride, reach int, fx, fy float64) float64 {
	patches := 2*reach - 3
	base := float64(z[(reach-1)*(stride+1)])
	if fx == 0 && fy == 0 {
		return base
	}
	dx := offsets(fx, reach)
	dy := offsets(fy, reach)
	var across, down [mostPatches][4]float64
	for p := range patches {
		across[p], _ = cubicCardinals(dx[p:])
		down[p], _ = cubicCardinals(dy[p:])
	}

	// cubics[a][j] and products[a][j] belong to the four nodes from column a on in row j.
	var cubics, products [mostPatches][mostNodes]float64
	for j, d := range dy[:2*reach] {
		row := z[j*stride:][:2*reach]
		rowSquare := d*d + leastSquare
		z0 := float64(row[0]) - base
		z1 := float64(row[1]) - base
		z2 := float64(row[2]) - base
		q0 := dx[0]*dx[0] + rowSquare
		q1 := dx[1]*dx[1] + rowSquare
		q2 := dx[2]*dx[2] + rowSquare
		for a, height := range row[3:] {
			z3 := float64(height) - base
			q3 := dx[a+3]*dx[a+3] + rowSquare
			l := &across[a]
			cubics[a][j] = l[0]*z0 + l[1]*z1 + l[2]*z2 + l[3]*z3
			products[a][j] = q0 * q1 * (q2 * q3)
			z0, z1, z2 = z1, z2, z3
			q0, q1, q2 = q1, q2, q3
		}
	}

	var sum, total float64
	for a := range patches {
		for b := range patches {
			q := products[a][b : b+4]
			weight := 1 / (q[0] * q[1] * (q[2] * q[3]))
			l, c := &down[b], cubics[a][b:b+4]
			sum += weight * (l[0]*c[0] + l[1]*c[1] + l[2]*c[2] + l[3]*c[3])
			total += weight
		}
	}
	return base + sum/total
}

// A patchRow is what four nodes in a row give to the patches that hold them.
type patchRow struct {
	cubic, slope float64 // the cubic through their heights, and its derivative by x
	product      float64 // of their q
	// The pulls are the sums of dx/q and of dy/q. A weight's derivative is −2·w times its patch's pull.
	pullX, pullY float64
}

func gradientGo[T float32 | float64](z []T, stride int, fx, fy float64) (byX, byY float64) {
	reach := DirectReach[T]()
	patches := 2*reach - 3
	base := float64(z[(reach-1)*(stride+1)])
	dx := offsets(fx, reach)
	dy := offsets(fy, reach)
	// Weights stay finite on the nearest node if its q is left out of the products, and multiplies the other patches.
	nearestX := reach - 1 + int(fx+0.5)
	nearestY := reach - 1 + int(fy+0.5)

	var rows [mostNodes][mostPatches]patchRow
	for a := range patches {
		cardinals, slopes := cubicCardinals(dx[a:])
		for j := range 2 * reach {
			var cubic, slope, pullX, pullY float64
			product := 1.0
			for k, height := range z[j*stride+a:][:4] {
				rise := float64(height) - base
				cubic += cardinals[k] * rise
				slope += slopes[k] * rise
				if j != nearestY || a+k != nearestX {
					q := dx[a+k]*dx[a+k] + dy[j]*dy[j]
					product *= q
					pullX += dx[a+k] / q
					pullY += dy[j] / q
				}
			}
			rows[j][a] = patchRow{cubic: cubic, slope: slope, product: product, pullX: pullX, pullY: pullY}
		}
	}

	// sum is Σ w·p, with the derivatives byX and byY. total is Σ w, with the derivatives totalX and totalY.
	var sum, total, totalX, totalY float64
	for b := range patches {
		cardinals, slopes := cubicCardinals(dy[b:])
		for a := range patches {
			var p, pX, pY, pullX, pullY float64
			product := 1.0
			for k := range 4 {
				row := &rows[b+k][a]
				product *= row.product
				pullX += row.pullX
				pullY += row.pullY
				p += cardinals[k] * row.cubic
				pX += cardinals[k] * row.slope
				pY += slopes[k] * row.cubic
			}
			w := 1 / product
			wX := -2 * w * pullX
			wY := -2 * w * pullY
			if nearestX < a || nearestX > a+3 || nearestY < b || nearestY > b+3 {
				x, y := dx[nearestX], dy[nearestY]
				q := x*x + y*y
				wX = wX*q + 2*w*x
				wY = wY*q + 2*w*y
				w *= q
			}
			sum += w * p
			byX = byX + w*pX + wX*p
			byY = byY + w*pY + wY*p
			total += w
			totalX += wX
			totalY += wY
		}
	}
	surface := sum / total
	return (byX - surface*totalX) / total, (byY - surface*totalY) / total
}

// offsets returns the point's coordinate less that of each node along a side of its window.
func offsets(fraction float64, reach int) (d [mostNodes]float64) {
	for i := range d {
		d[i] = fraction + float64(reach-1-i)
	}
	return d
}

// cubicCardinals returns Lagrange's cubics and their derivatives, given a point's offsets from four nodes one apart.
func cubicCardinals(d []float64) (values, slopes [4]float64) {
	const sixth = 1.0 / 6
	// A node's cubic has the offsets of the other pair of nodes as a factor.
	firstPair, firstSum := d[0]*d[1], d[0]+d[1]
	lastPair, lastSum := d[2]*d[3], d[2]+d[3]
	values = [4]float64{
		-sixth * lastPair * d[1],
		lastPair * d[0] / 2,
		-firstPair * d[3] / 2,
		sixth * firstPair * d[2],
	}
	slopes = [4]float64{
		-sixth * (lastPair + lastSum*d[1]),
		(lastPair + lastSum*d[0]) / 2,
		-(firstPair + firstSum*d[3]) / 2,
		sixth * (firstPair + firstSum*d[2]),
	}
	return values, slopes
}
