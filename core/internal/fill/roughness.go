package fill

import "math"

// A roughness tells how soon the ground forgets its slope and its height. It holds sums over rows and columns of three
// cells. The constants of its methods gave the least error in voids that were cut into the training terrain.
type roughness struct {
	bends, slopes float64 // These are the sizes of the second differences, and of the first ones.
	// These are the squares of the centred slopes, and of the middle heights above the rim's plane.
	squaredSlopes, squaredHeights float64
}

// add counts three heights in a line, unless one is NaN.
func (r *roughness) add(before, z, after float64) {
	if bend := before - 2*z + after; !math.IsNaN(bend) {
		r.bends += math.Abs(bend)
		r.slopes += math.Abs(z-before) + math.Abs(after-z)
		r.squaredSlopes += (after - before) * (after - before) / 4
		r.squaredHeights += z * z
	}
}

// tension returns the tension for a void of some width. A plate carries the slopes at its rim far into the void. That
// is right on hills, where bends are a fifth of slopes, and wrong among houses and trees, where they are more than
// half.
func (r roughness) tension(width float64) float64 {
	const roughest = 50
	ratio := 1.0
	if r.slopes > 0 {
		ratio = r.bends / r.slopes
	}
	squared := ratio * ratio
	return roughest * squared * squared / (width * math.Sqrt(width))
}

// springShare returns how hard the fill is drawn to the rim's plane, as a share of the tension. Slopes over heights are
// the wavenumber of the relief. Where its waves are much shorter than the void is wide, as roofs are in a district,
// the heights on the rim say nothing of the middle. Among hills that are as large as the void, it is 0.
func (r roughness) springShare(width float64) float64 {
	const (
		strength   = 0.15
		leastPhase = 12 // These are the radians of a wave within the width, or about two waves.
	)
	if r.squaredHeights == 0 {
		return 0
	}
	squaredWavenumber := 2 * r.squaredSlopes / r.squaredHeights // Each height is counted for a row and for a column.
	least := leastPhase / width
	return strength * max(squaredWavenumber-least*least, 0)
}
