package measure

import (
	"math"

	"gonum.org/v1/gonum/stat"
)

// A Cell is the ground shape of the squares between two rows of nodes.
type Cell struct {
	Width, Height float64 // in metres
	Cosine        float64 // of the angle between its sides
}

func (c Cell) length(cut *Cut) (sum float64) {
	for i := range cut.count {
		from, to := cut.caps[i].Contour()
		x, y := (to.X-from.X)*c.Width, (to.Y-from.Y)*c.Height
		sum += math.Sqrt(x*x + y*y + 2*x*y*c.Cosine)
	}
	return sum
}

// Squares visits each pair of a square between two rows of nodes and a level
// that parts its eight heights. Each argument holds the upper row and then the
// lower. A square with a void is left out, so no contour follows a void's edge.
func Squares(levels Levels, reference, other []float64, visit func(column, level int, reference, other *Cut)) {
	width := len(reference) / 2
	a0, a1, b0, b1 := reference[:width], reference[width:][:width], other[:width], other[width:][:width]
	var a, b Cut
	leftFrom, leftTo, leftValid := 0, 0, false
	// While heights stay between the same two levels, which most do, there is nothing to look up.
	floor, ceiling := math.Inf(1), math.Inf(-1)
	for i := range width {
		p, q, r, s := a0[i], a1[i], b0[i], b1[i]
		if p > floor && p < ceiling && q > floor && q < ceiling && r > floor && r < ceiling && s > floor && s < ceiling {
			continue
		}
		floor, ceiling = math.Inf(1), math.Inf(-1)
		low, high := min(p, q, r, s), max(p, q, r, s)
		if math.IsNaN(low) {
			leftValid = false
			continue
		}
		from, to := levels.Crossing(low, high)
		if first, end := min(from, leftFrom), max(to, leftTo); leftValid && first < end {
			za, zb := [4]float64{a0[i-1], p, q, a1[i-1]}, [4]float64{b0[i-1], r, s, b1[i-1]}
			for k := first; k < end; k++ {
				a.Set(&za, levels.At(k))
				b.Set(&zb, levels.At(k))
				visit(i-1, k, &a, &b)
			}
		}
		leftFrom, leftTo, leftValid = from, to, true
		if from == to {
			floor, ceiling = levels.At(from-1), levels.At(from)
		}
	}
}

// Horizontal sums the areas between contours, and their lengths, level by level.
type Horizontal struct {
	levels Levels
	sums   []struct{ area, reference, other float64 }
}

// NewHorizontal returns empty sums.
func NewHorizontal(levels Levels) *Horizontal {
	return &Horizontal{levels, make([]struct{ area, reference, other float64 }, levels.Count)}
}

// Add takes in the squares between two rows of nodes, laid out as for [Squares].
func (h *Horizontal) Add(reference, other []float64, cellAt func(column int) Cell) {
	Squares(h.levels, reference, other, func(column, level int, a, b *Cut) {
		cell := cellAt(column)
		whole := cell.Width * cell.Height * math.Sqrt(1-cell.Cosine*cell.Cosine)
		sum := &h.sums[level]
		sum.area += whole * Between(a, b)
		sum.reference += cell.length(a)
		sum.other += cell.length(b)
	})
}

// A Shift is the paper's H_d = Area/Length, over the levels at which both sets
// of heights have a contour. It is not defined if Levels is 0.
type Shift struct {
	Levels       int
	Area, Length float64 // Length is the mean of the two total lengths
	Std          float64 // of each level's own H_d
}

// Shift returns the result so far.
func (h *Horizontal) Shift() (s Shift) {
	var each []float64
	for _, sum := range h.sums {
		if sum.reference > 0 && sum.other > 0 {
			length := (sum.reference + sum.other) / 2
			s.Area, s.Length = s.Area+sum.area, s.Length+length
			each = append(each, sum.area/length)
		}
	}
	s.Levels = len(each)
	if s.Levels > 1 {
		s.Std = math.Sqrt(max(0, stat.PopVariance(each, nil)))
	}
	return s
}
