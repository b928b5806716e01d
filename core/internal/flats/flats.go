// Package flats prepares a surface's heights for tracing contours where the ground is exactly level, as on water and
// on the terraces of heights in whole metres. It does two things, and leaves all other ground as it is.
//
// A surface ripples beside a slope, and a level near the height of a lake would outline each ripple. So between the
// centres of four equal cells, the surface is given their height.
//
// Where that height is itself a level, the contour could run anywhere on the flat. Along the centres of its outer
// cells, it would be a staircase. So those cells sink by as much as their neighbours rise, and the line runs smoothly
// half way between the two. The sinking fades out towards the next levels, whose lines stay where they are.
package flats

import (
	"math"

	"github.com/demshep/demshep/core/internal/raster"
)

// Halo is how many cells around a position have a say in its height.
const Halo = 5

// A GapAt function returns the height from a level to the nearest other one, or 0 for a height that is no level.
type GapAt = func(height float64) float64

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

// A square says what becomes of the heights in it.
type square uint8

const (
	level   square = 1 << iota // It has the height of its valid cells.
	sinking                    // One of its cells sinks.
)

// A sink is how far a cell sinks, and the gap to the next level. Both are 0 for a cell that stays.
type sink struct {
	depth, gap float64
	done       bool // The cell has been looked at.
}

// Ground is the flats among some cells. It serves one goroutine.
type Ground struct {
	GapAt GapAt

	cells   *Cells
	squares []square // laid out as the cells are
	sinks   []sink
}

// Find looks for flats, and tells whether there are any. A square must be level both in the cells, which the ground
// keeps, and in the stored heights of the same window. The outer [Halo] cells are only read.
func (g *Ground) Find(cells, stored *Cells) (found bool) {
	g.cells = cells
	g.squares = raster.Sized(g.squares, len(cells.Z))
	g.sinks = raster.Sized(g.sinks, len(cells.Z))
	clear(g.squares)
	// A level square has a say in the squares beside it, whose cells look at their own neighbours.
	const margin = 2
	for j := margin; j < cells.Height-1-margin; j++ {
		for k := j*cells.Width + margin; k < (j+1)*cells.Width-1-margin; k++ {
			if !cells.isLevel(k) || !stored.isLevel(k) {
				continue
			}
			if !found {
				clear(g.sinks)
				found = true
			}
			g.addLevel(k)
		}
	}
	return found
}

// addLevel takes a square of four equal cells.
func (g *Ground) addLevel(k int) {
	height := g.cells.Z[k]
	for _, beside := range g.cells.around(k) {
		// This also carries the flat on to a border or a void, where squares lack cells.
		if g.squares[beside]&level != 0 || !g.liesAt(beside, height) {
			continue
		}
		g.squares[beside] |= level
		for _, cell := range g.cells.corners(beside) {
			g.sink(cell)
		}
	}
}

// liesAt tells whether all valid cells of a square have a height.
func (g *Ground) liesAt(k int, height float64) bool {
	for _, cell := range g.cells.corners(k) {
		if z := g.cells.Z[cell]; z != height && !math.IsNaN(z) {
			return false
		}
	}
	return true
}

// sink lowers a cell on the rim of a flat that lies at a level. It goes down by the mean step to its unequal
// neighbours, but stays well above the next level.
func (g *Ground) sink(cell int) {
	const mostOfGap = 0.9
	if g.sinks[cell].done {
		return
	}
	g.sinks[cell].done = true
	height := g.cells.Z[cell]
	sum, count := 0.0, 0.0
	for _, beside := range g.cells.around(cell) {
		if step := math.Abs(g.cells.Z[beside] - height); step > 0 {
			sum += step
			count++
		}
	}
	if count == 0 {
		return
	}
	gap := g.GapAt(height)
	if gap == 0 {
		return
	}
	g.sinks[cell] = sink{depth: min(sum/count, mostOfGap*gap), gap: gap, done: true}
	for _, k := range g.cells.corners(cell - g.cells.Width - 1) {
		g.squares[k] |= sinking
	}
}

// Calm changes the heights at some positions, which count cells from the raster's corner.
func Calm[T raster.Float](g *Ground, heights []T, columns, rows []float64) {
	cells := g.cells
	for n, z := range heights {
		// Whole cells are counted apart from the rest, so that the bits do not depend on the window.
		i, j := math.Floor(columns[n]-0.5), math.Floor(rows[n]-0.5)
		if math.IsNaN(float64(z)) || !cells.Contains(int(i), int(j)) {
			continue
		}
		if k := cells.Index(int(i), int(j)); g.squares[k] != 0 {
			heights[n] = T(g.calmed(float64(z), k, columns[n]-0.5-i, rows[n]-0.5-j))
		}
	}
}

// calmed returns a height in square k, at shares of the way across and down it.
//
// Each valid cell takes off depth · (1 - |z - its height| / gap), if that is positive. The cells' weights are products
// of smoothsteps, so that lines have no kink between squares.
func (g *Ground) calmed(z float64, k int, across, down float64) float64 {
	right := across * across * (3 - 2*across)
	lower := down * down * (3 - 2*down)
	weights := [4]float64{(1 - right) * (1 - lower), right * (1 - lower), (1 - right) * lower, right * lower}
	sunk, total := 0.0, 0.0
	for n, cell := range g.cells.corners(k) {
		height := g.cells.Z[cell]
		if math.IsNaN(height) {
			continue
		}
		if g.squares[k]&level != 0 {
			z = height
		}
		total += weights[n]
		if s := g.sinks[cell]; s.depth > 0 {
			sunk += weights[n] * s.depth * max(1-math.Abs(z-height)/s.gap, 0)
		}
	}
	if sunk == 0 {
		return z
	}
	return z - sunk/total
}
