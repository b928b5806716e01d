package kernel

import "math"

// The formulas here describe cells to the adaptive method's network; package refine says why.

// Shapes are what the 3 × 3 heights around each cell of a row say of it.
type Shapes struct {
	// These are the central differences. The network takes them in float32, and the cell's plane in full.
	SlopeX, SlopeY           []float64
	ShortSlopeX, ShortSlopeY []float32

	Height      []float32 // the cell's own
	Right, Down []float32 // the rises to the next cells
	XX, YY, XY  []float32 // the second differences
}

// Rises lead from a cell to its four neighbours. Twist is how much more the row below rises across
// the cell than the row above.
type Rises struct{ Left, Right, Up, Down, Twist float64 }

// Set describes cell i.
func (s *Shapes) Set(i int, height float64, r Rises) {
	slopeX := (r.Right - r.Left) / 2
	slopeY := (r.Down - r.Up) / 2
	s.SlopeX[i], s.ShortSlopeX[i] = slopeX, float32(slopeX)
	s.SlopeY[i], s.ShortSlopeY[i] = slopeY, float32(slopeY)
	s.Height[i] = float32(height)
	s.Right[i] = float32(r.Right)
	s.Down[i] = float32(r.Down)
	s.XX[i] = float32(r.Left + r.Right)
	s.YY[i] = float32(r.Up + r.Down)
	s.XY[i] = float32(r.Twist / 4)
}

// Differences describes a row of cells. The rows of heights have one more at each end.
func Differences(s *Shapes, above, own, below []float64) {
	n := len(s.Height)
	done := differencesVector.run(n, constants{}, rowStarts{
		start(above, n+2), start(own, n+2), start(below, n+2),
		start(s.SlopeX, n), start(s.SlopeY, n),
		start(s.Height, n), start(s.ShortSlopeX, n), start(s.ShortSlopeY, n),
		start(s.Right, n), start(s.Down, n),
		start(s.XX, n), start(s.YY, n), start(s.XY, n),
	})
	for i := done; i < n; i++ {
		centre := own[i+1]
		s.Set(i, centre, Rises{
			Left:  own[i] - centre,
			Right: own[i+2] - centre,
			Up:    above[i+1] - centre,
			Down:  below[i+1] - centre,
			Twist: (below[i+2] - below[i]) - (above[i+2] - above[i]),
		})
	}
}

// Roughness sums the sizes of the four third differences around each cell. xx has one more cell at each end.
func Roughness(dst, xx, yyAbove, yy, yyBelow []float32) {
	_ = xx[len(dst)+1]
	for i := roughnessVector.apply(constants{}, dst, xx, yyAbove, yy, yyBelow); i < len(dst); i++ {
		dst[i] = abs(xx[i+1]-xx[i]) + abs(xx[i+1]-xx[i+2]) + abs(yy[i]-yyAbove[i]) + abs(yy[i]-yyBelow[i])
	}
}

// LeastDifference gives the least of each cell's rises and straight second differences that is more than
// a share of its height. It gives none where there is no such difference, or only a greater one.
func LeastDifference(dst []float32, s *Shapes, share, none float32) {
	done := leastDifferenceVector.apply(constants{share, none}, dst, s.Height, s.Right, s.Down, s.XX, s.YY)
	for i := done; i < len(dst); i++ {
		floor := abs(share * s.Height[i])
		least := none
		for _, difference := range [...]float32{s.Right[i], s.Down[i], s.XX[i], s.YY[i]} {
			if abs(difference) > floor {
				least = min(least, abs(difference))
			}
		}
		dst[i] = least
	}
}

// Misfit gives how far the worst of those differences lies from a whole number of the cell's steps.
func Misfit(dst, steps []float32, s *Shapes) {
	const dropsFraction = 3 << 22 // A float32 of this size has no digits after the point.
	for i := misfitVector.apply(constants{}, dst, steps, s.Right, s.Down, s.XX, s.YY); i < len(dst); i++ {
		perStep := 1 / steps[i]
		var worst float32
		for _, difference := range [...]float32{s.Right[i], s.Down[i], s.XX[i], s.YY[i]} {
			count := float32(difference * perStep)
			whole := float32(count+dropsFraction) - dropsFraction
			worst = max(worst, abs(count-whole))
		}
		dst[i] = worst
	}
}

// Least gives the least of three numbers, none of which is NaN.
func Least(dst, a, b, c []float32) {
	for i := leastVector.apply(constants{}, dst, a, b, c); i < len(dst); i++ {
		dst[i] = min(a[i], b[i], c[i])
	}
}

// Greatest gives the greatest of three numbers, none of which is NaN.
func Greatest(dst, a, b, c []float32) {
	for i := greatestVector.apply(constants{}, dst, a, b, c); i < len(dst); i++ {
		dst[i] = max(a[i], b[i], c[i])
	}
}

// Faded are the inputs of the network that fade with the roughness, and so are 0 on planes and paraboloids.
type Faded struct {
	LeanX, LeanY []float32 // slope · roughness / (roughness + |slopeX| + |slopeY|)
	Roughness    []float32 // a quarter of it
	Step         []float32 // at most the roughness
	Noise        []float32 // at most noisePerRoughness times the roughness
}

// Fade works out those inputs for a row of cells.
func Fade(dst *Faded, s *Shapes, roughness, steps []float32, noise float32) {
	const (
		noisePerRoughness = 2
		tiny              = 1e-30 // It keeps 0/0 away from level ground.
	)
	done := fadeVector.apply(constants{noise, noisePerRoughness, tiny},
		dst.LeanX, dst.LeanY, dst.Roughness, dst.Step, dst.Noise, s.ShortSlopeX, s.ShortSlopeY, roughness, steps)
	for i := done; i < len(dst.LeanX); i++ {
		slopeX, slopeY := s.ShortSlopeX[i], s.ShortSlopeY[i]
		fade := roughness[i] / (roughness[i] + abs(slopeX) + abs(slopeY) + tiny)
		dst.LeanX[i] = fade * slopeX
		dst.LeanY[i] = fade * slopeY
		dst.Roughness[i] = roughness[i] / 4
		dst.Step[i] = min(steps[i], roughness[i])
		dst.Noise[i] = min(noise, noisePerRoughness*roughness[i])
	}
}

func abs(v float32) float32 { return math.Float32frombits(math.Float32bits(v) &^ (1 << 31)) }
