package flats

import (
	"math"

	"github.com/demshep/demshep/core/internal/raster"
)

// Cells are the heights at the centres of some cells, row after row, with NaN at voids and outside the raster.
// Square (i, j) lies between the centres of cell (i, j) and cell (i+1, j+1).
type Cells struct {
	raster.Rect
	Z []float64
}

// corners returns the indexes of a square's cells, from the index of its first.
func (c *Cells) corners(square int) [4]int {
	return [4]int{square, square + 1, square + c.Width, square + c.Width + 1}
}

// around returns the index of a cell or square with those of its eight neighbours.
func (c *Cells) around(k int) [9]int {
	above, below := k-c.Width, k+c.Width
	return [9]int{above - 1, above, above + 1, k - 1, k, k + 1, below - 1, below, below + 1}
}

func (c *Cells) isLevel(square int) bool {
	z := c.Z[square]
	return z == c.Z[square+1] && z == c.Z[square+c.Width] && z == c.Z[square+c.Width+1]
}

// AnyLevel tells whether any square has four equal cells.
func (c *Cells) AnyLevel() bool {
	for j := range c.Height - 1 {
		for i := range c.Width - 1 {
			if c.isLevel(j*c.Width + i) {
				return true
			}
		}
	}
	return false
}

// stepAround returns the mean step from a cell to its unequal neighbours, or 0 if it has none. Where a low beach lies
// before a cliff, it returns a share of the cliff, which makes the ripples there.
func (c *Cells) stepAround(cell int) float64 {
	const rippleShare = 0.1
	sum, count := 0.0, 0.0
	for _, beside := range c.around(cell) {
		if step := math.Abs(c.Z[beside] - c.Z[cell]); step > 0 {
			sum += step
			count++
		}
	}
	if count == 0 {
		return 0
	}
	mean := sum / count
	for _, beside := range c.around(cell) {
		for _, beyond := range c.around(beside) {
			if ripple := rippleShare * math.Abs(c.Z[beyond]-c.Z[cell]); ripple > mean {
				mean = ripple
			}
		}
	}
	return mean
}
