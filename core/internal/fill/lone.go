package fill

import "math"

// loneReach is how many cells around a void of one cell have a say in its height.
const loneReach = 2

// A loneSite is the heights around a void of one cell, which lies in the middle. They are by row and then by column.
type loneSite [2*loneReach + 1][2*loneReach + 1]float64

// fill returns the height of a plate without a grain, which is one division. Such voids come by the million, and
// setting up a site would take many times as long. The height is NaN if one of the four nearest cells is.
func (z *loneSite) fill(aspect float64, withinShore bool) float64 {
	const middle = loneReach
	d := plainStiffness(aspect)
	centre := 2 * (d.xx + d.yy)

	// The four lines of five cells that pass the void tell how rough the ground is.
	var rough roughness
	for _, line := range [...]int{middle - 1, middle + 1} {
		for k := 1; k < 2*loneReach; k++ {
			rough.add(z[line][k-1], z[line][k], z[line][k+1])
			rough.add(z[k-1][line], z[k][line], z[k+1][line])
		}
	}

	// The void first gets the mean of its neighbours, which leaves it neither bent nor pulled. Then it moves by what
	// makes the sum of squares least, with the bending of those neighbours that have all theirs.
	mean := (d.xx*(z[middle][middle-1]+z[middle][middle+1]) + d.yy*(z[middle-1][middle]+z[middle+1][middle])) / centre
	z[middle][middle] = mean
	force := 0.0
	resistance := centre*centre + rough.tension(1)*centre
	neighbours := [...]struct {
		x, y   int
		factor float64
	}{
		{x: middle - 1, y: middle, factor: d.xx},
		{x: middle + 1, y: middle, factor: d.xx},
		{x: middle, y: middle - 1, factor: d.yy},
		{x: middle, y: middle + 1, factor: d.yy},
	}
	for _, n := range neighbours {
		bending := d.xx*(z[n.y][n.x-1]+z[n.y][n.x+1]) + d.yy*(z[n.y-1][n.x]+z[n.y+1][n.x]) - centre*z[n.y][n.x]
		if !math.IsNaN(bending) {
			force -= n.factor * bending
			resistance += n.factor * n.factor
		}
	}
	height := mean + force/resistance
	if !withinShore {
		return height
	}
	lowest, highest := mean, mean
	for _, row := range z[middle-1 : middle+2] {
		for _, shore := range row[middle-1 : middle+2] {
			if !math.IsNaN(shore) {
				lowest = min(lowest, shore)
				highest = max(highest, shore)
			}
		}
	}
	return min(max(height, lowest), highest)
}
