package kernel

// The functions here evaluate one point, which lies fx and fy past the last node of the first half of its window.

const (
	mostNodes   = 10
	mostPatches = mostNodes - 3
)

func directGo[T float32 | float64](z []T, stride int, fx, fy float64) float64 {
	reach := DirectReach[T]()
	patches, base := 2*reach-3, float64(z[(reach-1)*(stride+1)])
	if fx == 0 && fy == 0 {
		return base
	}
	dx, dy := offsets(fx, reach), offsets(fy, reach)
	var along, down [mostPatches][4]float64
	for p := range patches {
		along[p], _ = cubicCardinals(dx[p:])
		down[p], _ = cubicCardinals(dy[p:])
	}
	var cubics, products [mostPatches][mostNodes]float64
	for j, d := range dy[:2*reach] {
		// The floor keeps weights finite where a fraction has rounded to 1.
		row, across := z[j*stride:][:2*reach], d*d+1e-100
		z0, z1, z2 := float64(row[0])-base, float64(row[1])-base, float64(row[2])-base
		q0, q1, q2 := dx[0]*dx[0]+across, dx[1]*dx[1]+across, dx[2]*dx[2]+across
		for a, height := range row[3:] {
			l, z3, q3 := &along[a], float64(height)-base, dx[a+3]*dx[a+3]+across
			cubics[a][j], products[a][j] = l[0]*z0+l[1]*z1+l[2]*z2+l[3]*z3, q0*q1*(q2*q3)
			z0, z1, z2, q0, q1, q2 = z1, z2, z3, q1, q2, q3
		}
	}
	var sum, total float64
	for a := range patches {
		for b := range patches {
			l, c, q := &down[b], cubics[a][b:b+4], products[a][b:b+4]
			w := 1 / (q[0] * q[1] * (q[2] * q[3]))
			sum, total = sum+w*(l[0]*c[0]+l[1]*c[1]+l[2]*c[2]+l[3]*c[3]), total+w
		}
	}
	return base + sum/total
}

func gradientGo[T float32 | float64](z []T, stride int, fx, fy float64) (byX, byY float64) {
	reach := DirectReach[T]()
	patches, base := 2*reach-3, float64(z[(reach-1)*(stride+1)])
	dx, dy := offsets(fx, reach), offsets(fy, reach)
	// Leaving the nearest node out of the products, and giving it to the patches without it, keeps weights finite on it.
	nearestX, nearestY := reach-1+int(fx+0.5), reach-1+int(fy+0.5)
	var rows [mostNodes][mostPatches]struct{ cubic, slope, product, pullX, pullY float64 }
	for a := range patches {
		l, s := cubicCardinals(dx[a:])
		for j := range 2 * reach {
			cubic, slope, product, pullX, pullY := 0.0, 0.0, 1.0, 0.0, 0.0
			for k, height := range z[j*stride+a:][:4] {
				cubic, slope = cubic+l[k]*(float64(height)-base), slope+s[k]*(float64(height)-base)
				if q := dx[a+k]*dx[a+k] + dy[j]*dy[j]; j != nearestY || a+k != nearestX {
					product, pullX, pullY = product*q, pullX+dx[a+k]/q, pullY+dy[j]/q
				}
			}
			r := &rows[j][a]
			r.cubic, r.slope, r.product, r.pullX, r.pullY = cubic, slope, product, pullX, pullY
		}
	}
	var sum, total, totalX, totalY float64
	for b := range patches {
		l, s := cubicCardinals(dy[b:])
		for a := range patches {
			product, p, pX, pY, pullX, pullY := 1.0, 0.0, 0.0, 0.0, 0.0, 0.0
			for k := range 4 {
				r := &rows[b+k][a]
				product, pullX, pullY = product*r.product, pullX+r.pullX, pullY+r.pullY
				p, pX, pY = p+l[k]*r.cubic, pX+l[k]*r.slope, pY+s[k]*r.cubic
			}
			w := 1 / product
			wX, wY := -2*w*pullX, -2*w*pullY
			if uint(nearestX-a) > 3 || uint(nearestY-b) > 3 {
				x, y := dx[nearestX], dy[nearestY]
				w, wX, wY = w*(x*x+y*y), wX*(x*x+y*y)+2*w*x, wY*(x*x+y*y)+2*w*y
			}
			sum, byX, byY = sum+w*p, byX+w*pX+wX*p, byY+w*pY+wY*p
			total, totalX, totalY = total+w, totalX+wX, totalY+wY
		}
	}
	return (byX - sum/total*totalX) / total, (byY - sum/total*totalY) / total
}

func offsets(fraction float64, reach int) (d [mostNodes]float64) {
	for i := range d {
		d[i] = fraction + float64(reach-1-i)
	}
	return d
}

// cubicCardinals takes a point's offsets from four nodes one apart.
func cubicCardinals(d []float64) (values, slopes [4]float64) {
	first, last, firstSum, lastSum := d[0]*d[1], d[2]*d[3], d[0]+d[1], d[2]+d[3]
	const sixth = 1.0 / 6
	return [4]float64{-sixth * last * d[1], last * d[0] / 2, -first * d[3] / 2, sixth * first * d[2]},
		[4]float64{-sixth * (last + lastSum*d[1]), (last + lastSum*d[0]) / 2, -(first + firstSum*d[3]) / 2, sixth * (first + firstSum*d[2])}
}
