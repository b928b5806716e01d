package ghost

import "math"

// Reach returns how far around a void [Voids.Ghost] reads, for a ghost depth.
func Reach(depth int) int { return depth + max(depth, GradientReach) }

// Voids is a grid of heights with NaN at its voids. All beyond the grid counts as void.
type Voids[T float32 | float64] struct {
	Z             []T // Z[j·Width+i] is the height in column i of row j
	Width, Height int
	// X and Y are the coordinates of the columns and rows, in mean spacings. Both are nil on even axes.
	X, Y []float64
	// Caution, unless 0, lets a ghost carry on only the trend that valid nodes share within that reach.
	Caution int

	// distance holds each node's chessboard distance to the nearest valid node. It has
	// a border one node wide, so node (i, j) is at (j+1)·(Width+2) + i + 1.
	distance []uint8
	// gradients keeps the gradients found so far, by the node's index in Z.
	gradients map[int]gradient
}

type gradient struct{ x, y float64 }

// farthest stands for any distance beyond the deepest ghost. One more must still fit a byte.
const farthest = 250

// Prepare must follow any change to the fields, before [Voids.Ghost] is used.
func (v *Voids[T]) Prepare() {
	if v.gradients == nil {
		v.gradients = map[int]gradient{}
	}
	clear(v.gradients)
	v.measureDistances()
}

// measureDistances sweeps down the grid and back up. Each sweep looks at the four neighbours that it has passed.
func (v *Voids[T]) measureDistances() {
	stride := v.Width + 2
	size := stride * (v.Height + 2)
	if cap(v.distance) < size {
		v.distance = make([]uint8, size)
	}
	v.distance = v.distance[:size]
	d := v.distance
	for i := range d {
		d[i] = farthest
	}
	for j := range v.Height {
		for i, z := range v.Z[j*v.Width:][:v.Width] {
			at := (j+1)*stride + i + 1
			if math.IsNaN(float64(z)) {
				d[at] = min(d[at-1], d[at-stride-1], d[at-stride], d[at-stride+1], farthest-1) + 1
			} else {
				d[at] = 0
			}
		}
	}
	for j := v.Height; j > 0; j-- {
		for at := j*stride + v.Width; at > j*stride; at-- {
			if d[at] > 1 {
				nearest := min(d[at+1], d[at+stride-1], d[at+stride], d[at+stride+1])
				d[at] = min(d[at], nearest+1)
			}
		}
	}
}

// at returns the height of any node, on the grid or off it.
func (v *Voids[T]) at(i, j int) (z float64, valid bool) {
	if uint(i) >= uint(v.Width) || uint(j) >= uint(v.Height) {
		return 0, false
	}
	z = float64(v.Z[j*v.Width+i])
	return z, !math.IsNaN(z)
}

// offset returns the coordinates of node (i, j) less those of another.
func (v *Voids[T]) offset(i, j, fromI, fromJ int) (dx, dy float64) {
	if v.X == nil {
		return float64(i - fromI), float64(j - fromJ)
	}
	return v.X[i] - v.X[fromI], v.Y[j] - v.Y[fromJ]
}

// Ghost returns a height for the void at (i, j). It is 0 if no valid node lies within the ghost depth.
func (v *Voids[T]) Ghost(i, j, depth int) T {
	distance := int(v.distance[(j+1)*(v.Width+2)+i+1])
	if distance > depth {
		return 0
	}
	if z, found := v.alongLines(i, j, distance, min(depth, 2*distance)); found {
		return T(z)
	}
	return T(v.fromNearest(i, j, distance))
}

// fromNearest carries on the slope of the nearest valid nodes, which lie at this chessboard distance.
func (v *Voids[T]) fromNearest(i, j, distance int) float64 {
	var best vote
	around(distance, func(di, dj int) {
		z, valid := v.at(i+di, j+dj)
		cost := di*di + dj*dj
		if !valid || best.count > 0 && cost > best.cost {
			return
		}
		slope := v.onwardGradient(i+di, j+dj)
		dx, dy := v.offset(i, j, i+di, j+dj)
		best.add(cost, z+slope.x*dx+slope.y*dy)
	})
	return best.mean()
}

// onwardGradient returns the gradient with which ghosts go on from a valid node.
func (v *Voids[T]) onwardGradient(i, j int) gradient {
	slope, known := v.gradients[j*v.Width+i]
	if known {
		return slope
	}
	if v.Caution > 0 {
		slope.x, slope.y = v.SharedGradient(i, j, v.Caution)
	} else {
		slope.x, slope.y = v.Gradient(i, j)
	}
	v.gradients[j*v.Width+i] = slope
	return slope
}

// A vote averages the estimates that have the lowest cost.
type vote struct {
	cost, count int
	// The sum is of the differences from the first estimate, so that equal estimates give exactly their value.
	first, sum float64
}

func (v *vote) add(cost int, z float64) {
	switch {
	case v.count == 0 || cost < v.cost:
		*v = vote{cost: cost, count: 1, first: z}
	case cost == v.cost:
		v.count++
		v.sum += z - v.first
	}
}

func (v *vote) mean() float64 { return v.first + v.sum/float64(v.count) }
