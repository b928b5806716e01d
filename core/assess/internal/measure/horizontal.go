package measure

import (
	"math"

	"gonum.org/v1/gonum/stat"
)

// A Cell is the ground shape of a raster's cell, or of the square between four nodes. It is a parallelogram.
type Cell struct {
	Width, Height float64 // in metres
	Cosine        float64 // of the angle between its sides
}

// Area returns the cell's square metres.
func (c Cell) Area() float64 { return c.Width * c.Height * math.Sqrt(1-c.Cosine*c.Cosine) }

// length returns the metres of contour in a cut, by the law of cosines.
func (c Cell) length(cut *Cut) (sum float64) {
	for i := range cut.count {
		from, to := cut.caps[i].Contour()
		x := (to.X - from.X) * c.Width
		y := (to.Y - from.Y) * c.Height
		sum += math.Sqrt(x*x + y*y + 2*x*y*c.Cosine)
	}
	return sum
}

// Squares visits each pair of a square between two rows of nodes and a level
// that parts its eight heights. Each argument holds the upper row and then the
// lower. A square with a void is left out, so no contour follows a void's edge.
func Squares(levels Levels, reference, other []float64, visit func(column, level int, reference, other *Cut)) {
	width := len(reference) / 2
	upperA, lowerA := reference[:width], reference[width:][:width]
	upperB, lowerB := other[:width], other[width:][:width]
	var cutA, cutB Cut

	// A square has a left and a right side. These describe the left one: the levels that part its four heights.
	leftFrom, leftTo, leftValid := 0, 0, false
	// While heights stay between the same two levels, which most do, there is nothing to look up.
	floor := math.Inf(1)
	ceiling := math.Inf(-1)
	between := func(z float64) bool { return z > floor && z < ceiling }

	for right := range width {
		if between(upperA[right]) && between(lowerA[right]) && between(upperB[right]) && between(lowerB[right]) {
			continue
		}
		floor = math.Inf(1)
		low := min(upperA[right], lowerA[right], upperB[right], lowerB[right])
		high := max(upperA[right], lowerA[right], upperB[right], lowerB[right])
		if math.IsNaN(low) {
			leftValid = false
			continue
		}
		from, to := levels.Crossing(low, high)
		first := min(from, leftFrom)
		end := max(to, leftTo)
		if leftValid && first < end {
			left := right - 1
			cornersA := [4]float64{upperA[left], upperA[right], lowerA[right], lowerA[left]}
			cornersB := [4]float64{upperB[left], upperB[right], lowerB[right], lowerB[left]}
			for level := first; level < end; level++ {
				cutA.Set(&cornersA, levels.At(level))
				cutB.Set(&cornersB, levels.At(level))
				visit(left, level, &cutA, &cutB)
			}
		}
		leftFrom, leftTo, leftValid = from, to, true
		if from == to {
			floor = levels.At(from - 1)
			ceiling = levels.At(from)
		}
	}
}

// Horizontal sums the areas between contours, and their lengths, level by level.
type Horizontal struct {
	levels Levels
	sums   []levelSums
}

// levelSums holds the area between the two contours of a level, and the length of each.
type levelSums struct{ area, reference, other float64 }

// NewHorizontal returns empty sums.
func NewHorizontal(levels Levels) *Horizontal {
	return &Horizontal{levels: levels, sums: make([]levelSums, levels.Count)}
}

// Add takes in the squares between two rows of nodes, laid out as for [Squares].
func (h *Horizontal) Add(reference, other []float64, cellAt func(column int) Cell) {
	Squares(h.levels, reference, other, func(column, level int, a, b *Cut) {
		cell := cellAt(column)
		sum := &h.sums[level]
		sum.area += cell.Area() * Between(a, b)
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
			s.Area += sum.area
			s.Length += length
			each = append(each, sum.area/length)
		}
	}
	s.Levels = len(each)
	if s.Levels > 1 {
		s.Std = math.Sqrt(max(0, stat.PopVariance(each, nil)))
	}
	return s
}
