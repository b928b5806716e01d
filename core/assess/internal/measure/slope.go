package measure

import "math"

// Slope sums how far the slopes of other heights miss the reference's. Its zero value is empty.
type Slope struct {
	count int
	sum   float64 // in radians
}

// Add takes in the squares between two rows of nodes, laid out as for [Squares]. metres is the length of one unit of
// height. A square with a void is left out.
func (s *Slope) Add(reference, other []float64, cellAt func(column int) Cell, metres float64) {
	for column := range len(reference)/2 - 1 {
		cell := cellAt(column)
		miss := math.Abs(slopeOf(other, column, cell, metres) - slopeOf(reference, column, cell, metres))
		if !math.IsNaN(miss) {
			s.count++
			s.sum += miss
		}
	}
}

// slopeOf returns the angle of a square. With u and v the rises in a metre along its two sides, and c the cosine
// between those sides, the squared gradient is (u² + v² - 2uvc) / (1 - c²).
func slopeOf(rows []float64, column int, cell Cell, metres float64) float64 {
	upper, lower := rows[column:], rows[len(rows)/2+column:]
	u := metres * (upper[1] - upper[0] + lower[1] - lower[0]) / (2 * cell.Width)
	v := metres * (lower[0] - upper[0] + lower[1] - upper[1]) / (2 * cell.Height)
	c := cell.Cosine
	return math.Atan(math.Sqrt((u*u + v*v - 2*u*v*c) / (1 - c*c)))
}

// Count returns the number of squares.
func (s *Slope) Count() int { return s.count }

// Mean returns the mean absolute difference, in degrees. It needs at least one square.
func (s *Slope) Mean() float64 { return s.sum / float64(s.count) * 180 / math.Pi }
