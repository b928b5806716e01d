package ghost

import "math"

// GradientReach is how far around a valid node its slope is sought.
const GradientReach = 8

// Nodes almost in line can make rough ground look far steeper than the heights at hand allow. These
// bound |gx| + |gy|, in multiples of the range of those heights.
const (
	plausibleSteepness = 2 // A steeper fit takes in more nodes.
	greatestSteepness  = 3 // If there are no more, the fit is scaled down to this.
)

// planeTolerance is the share of a height by which it may miss a plane: a few roundings of a float32.
const planeTolerance = 1e-6

// Gradient fits a plane to the smallest square of nodes around the valid node (i, j) that determines
// one well. Each node is weighed by 1 over its squared distance. It needs no Prepare.
func (v *Voids[T]) Gradient(i, j int) (gx, gy float64) {
	own, _ := v.at(i, j)
	even := v.X == nil
	var plane Plane
	plane.Add(1, 0, 0, 0)
	var low, high, steepness float64
	for distance := 1; distance <= GradientReach; distance++ {
		around(distance, func(di, dj int) {
			z, valid := v.at(i+di, j+dj)
			if !valid {
				return
			}
			dx, dy := v.offset(i+di, j+dj, i, j)
			plane.Add(1/float64(di*di+dj*dj), dx, dy, z-own)
			low = min(low, z-own)
			high = max(high, z-own)
		})
		var determined bool
		gx, gy, determined = plane.Gradient()
		steepness = math.Abs(gx) + math.Abs(gy)
		if determined && (!even || steepness <= plausibleSteepness*(high-low)) {
			return gx, gy
		}
	}
	if limit := greatestSteepness * (high - low); even && steepness > limit {
		return gx * limit / steepness, gy * limit / steepness
	}
	return gx, gy
}

// Planar tells whether all valid nodes lie, within rounding, on the plane with this gradient through node (i, j).
func (v *Voids[T]) Planar(i, j int, gx, gy float64) bool {
	own, _ := v.at(i, j)
	tolerance := planeTolerance * (math.Abs(own) + math.Abs(gx) + math.Abs(gy))
	for n, z := range v.Z[:v.Width*v.Height] {
		dx, dy := v.offset(n%v.Width, n/v.Width, i, j)
		miss := math.Abs(float64(z) - own - gx*dx - gy*dy) // A void gives NaN, which passes.
		if miss > tolerance*(1+math.Abs(dx)+math.Abs(dy)) {
			return false
		}
	}
	return true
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
