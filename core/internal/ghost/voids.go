package ghost

import "math"

// GradientReach is how far around a valid node its slope is sought.
const GradientReach = 8

// Reach returns how far around a void [Voids.Ghost] reads.
func Reach(ring int) int { return ring + max(ring, GradientReach) }

// Voids is a grid of heights with NaN at its voids. All beyond it counts as void.
type Voids[T float32 | float64] struct {
	Z             []T
	Width, Height int
	// X and Y are the coordinates of columns and rows, in mean spacings, or both nil if even.
	X, Y []float64
	// Caution, unless 0, lets a ghost carry on only the trend that valid nodes share within that reach.
	Caution int

	distance  []uint8 // to the nearest valid node, along rows, columns or diagonals
	gradients map[int][2]float64
}

// Prepare must follow any change to the fields, before the methods are used.
func (v *Voids[T]) Prepare() {
	if v.gradients == nil {
		v.gradients = map[int][2]float64{}
	}
	clear(v.gradients)

	// Two sweeps over a grid with a border of one find the chessboard distance.
	const far = 250
	stride := v.Width + 2
	if n := stride * (v.Height + 2); cap(v.distance) < n {
		v.distance = make([]uint8, n)
	} else {
		v.distance = v.distance[:n]
	}
	d := v.distance
	for i := range d {
		d[i] = far
	}
	for j := range v.Height {
		for i, z := range v.Z[j*v.Width:][:v.Width] {
			if at := (j+1)*stride + i + 1; z == z {
				d[at] = 0
			} else {
				d[at] = min(d[at-1], d[at-stride-1], d[at-stride], d[at-stride+1], far-1) + 1
			}
		}
	}
	for j := v.Height; j > 0; j-- {
		for at := j*stride + v.Width; at > j*stride; at-- {
			if d[at] > 1 {
				d[at] = min(d[at], min(d[at+1], d[at+stride-1], d[at+stride], d[at+stride+1])+1)
			}
		}
	}
}

func (v *Voids[T]) at(i, j int) (z float64, valid bool) {
	if uint(i) >= uint(v.Width) || uint(j) >= uint(v.Height) {
		return 0, false
	}
	z = float64(v.Z[j*v.Width+i])
	return z, z == z
}

func (v *Voids[T]) offset(i, j, fromI, fromJ int) (dx, dy float64) {
	if v.X == nil {
		return float64(i - fromI), float64(j - fromJ)
	}
	return v.X[i] - v.X[fromI], v.Y[j] - v.Y[fromJ]
}

// Ghost returns a height for the void at (i, j). It is 0 if no valid node is within ring.
func (v *Voids[T]) Ghost(i, j, ring int) T {
	distance := int(v.distance[(j+1)*(v.Width+2)+i+1])
	if distance > ring {
		return 0
	}
	if z, found := v.alongLines(i, j, distance, min(ring, 2*distance)); found {
		return T(z)
	}
	return T(v.fromNearest(i, j, distance))
}

// A vote averages the estimates that have the lowest cost.
type vote struct {
	cost, count int
	first, sum  float64
}

func (v *vote) add(cost int, z float64) {
	if v.count == 0 || cost < v.cost {
		*v = vote{cost: cost, count: 1, first: z}
	} else if cost == v.cost {
		v.count, v.sum = v.count+1, v.sum+(z-v.first)
	}
}

func (v *vote) mean() float64 { return v.first + v.sum/float64(v.count) }

// alongLines looks along the row, the column and the diagonals for valid nodes
// from near to far steps away. It interpolates across the void where it can,
// and otherwise reflects as at the border. An estimate's cost is the size of
// the error that curvature would give it.
func (v *Voids[T]) alongLines(i, j, near, far int) (float64, bool) {
	var best vote
	for _, line := range [...][2]int{{1, 0}, {0, 1}, {1, 1}, {1, -1}} {
		di, dj := line[0], line[1]
		length := di*di + dj*dj
		if length > 1 && (v.X != nil || best.count > 0 && best.cost < length*near*near) {
			break // on uneven axes a diagonal is not straight
		}
		position := func(k int) float64 {
			if v.X == nil {
				return float64(k)
			}
			dx, dy := v.offset(i+k*di, j+k*dj, i, j)
			return dx + dy
		}
		var steps [2]int
		var edge, beyond [2]float64
		mirrored := 0
		for side, sign := range [...]int{-1, 1} {
			for k := sign * near; k*sign <= far; k += sign {
				z, valid := v.at(i+k*di, j+k*dj)
				if !valid {
					continue
				}
				steps[side], edge[side] = k, z
				beyond[side], valid = v.at(i+2*k*di, j+2*k*dj)
				if valid && v.Caution == 0 {
					mirrored++
					best.add(2*k*k*length, z+(z-beyond[side])*position(k)/(position(2*k)-position(k)))
				}
				break
			}
		}
		if steps[0] == 0 || steps[1] == 0 {
			continue
		}
		share := position(steps[0]) / (position(steps[0]) - position(steps[1]))
		z := edge[0] + share*(edge[1]-edge[0])
		if mirrored == 2 && steps == [2]int{-1, 1} && v.X == nil {
			best.add(length-1, z+(edge[0]-beyond[0]+edge[1]-beyond[1])/6) // the cubic through all four
		} else {
			best.add(-steps[0]*steps[1]*length, z)
		}
	}
	return best.mean(), best.count > 0
}

// fromNearest carries on the slope of the nearest valid nodes.
func (v *Voids[T]) fromNearest(i, j, distance int) float64 {
	var best vote
	around(distance, func(di, dj int) {
		if z, valid := v.at(i+di, j+dj); valid && (best.count == 0 || di*di+dj*dj <= best.cost) {
			key := (j+dj)*v.Width + i + di
			g, known := v.gradients[key]
			if !known {
				g[0], g[1] = v.onwardGradient(i+di, j+dj)
				v.gradients[key] = g
			}
			dx, dy := v.offset(i, j, i+di, j+dj)
			best.add(di*di+dj*dj, z+g[0]*dx+g[1]*dy)
		}
	})
	return best.mean()
}

func (v *Voids[T]) onwardGradient(i, j int) (gx, gy float64) {
	if v.Caution > 0 {
		return v.SharedGradient(i, j, v.Caution)
	}
	return v.Gradient(i, j)
}

// around visits the square of nodes at a chessboard distance.
func around(distance int, visit func(di, dj int)) {
	for k := -distance; k < distance; k++ {
		visit(k, -distance)
		visit(distance, k)
		visit(-k, distance)
		visit(-distance, -k)
	}
}

// Gradient fits a plane to the fewest rings around the valid node (i, j) that
// determine one well. It needs no Prepare.
func (v *Voids[T]) Gradient(i, j int) (gx, gy float64) {
	own, _ := v.at(i, j)
	var plane Plane
	plane.Add(1, 0, 0, 0)
	low, high, steepest := 0.0, 0.0, 0.0
	for distance := 1; distance <= GradientReach; distance++ {
		around(distance, func(di, dj int) {
			if z, valid := v.at(i+di, j+dj); valid {
				dx, dy := v.offset(i+di, j+dj, i, j)
				plane.Add(1/float64(di*di+dj*dj), dx, dy, z-own)
				low, high = min(low, z-own), max(high, z-own)
			}
		})
		// Nodes almost in line can make rough ground look far steeper than the
		// heights at hand allow. Look further then, and in the end hold it back.
		var determined bool
		gx, gy, determined = plane.Gradient()
		steepest = math.Abs(gx) + math.Abs(gy)
		if determined && (v.X != nil || steepest <= 2*(high-low)) {
			return gx, gy
		}
	}
	if limit := 3 * (high - low); v.X == nil && steepest > limit {
		return gx * limit / steepest, gy * limit / steepest
	}
	return gx, gy
}
