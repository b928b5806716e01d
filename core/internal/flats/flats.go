// Package flats prepares a surface's heights for tracing contours where the ground is exactly level, as on water and
// on the terraces of heights in whole metres. It does two things, and leaves all other ground as it is.
//
// A surface ripples beside a slope, and a level near the height of a lake would outline each ripple. So between the
// centres of four equal cells the surface is given their height, and on the shore it may not dip under that.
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
const Halo = 6

// A GapAt function returns the finite height from a level to the nearest other one, or 0 for a height that is no level.
type GapAt = func(height float64) float64

// A square says what becomes of the heights in it.
type square uint8

const (
	level square = 1 << iota // It has the height of its valid cells.
	shore                    // One of its cells is on the rim of a flat.
)

// A role is what a cell is to the flats.
type role struct {
	flat bool // It is a corner of a level square.
	// depth is how far it sinks, and gap the height to the next level. Both are 0 for a cell that stays.
	depth, gap float64
}

// Ground is the flats among some cells. It serves one goroutine.
type Ground struct {
	GapAt GapAt

	cells   *Cells
	squares []square // laid out as the cells are
	roles   []role
}

// Find looks for flats, and tells whether there are any. A square must be level both in the cells, which the ground
// keeps, and in the stored heights of the same window. The outer [Halo] cells are only read.
func (g *Ground) Find(cells, stored *Cells) (found bool) {
	g.cells = cells
	g.squares = raster.Sized(g.squares, len(cells.Z))
	g.roles = raster.Sized(g.roles, len(cells.Z))
	clear(g.squares)
	// A level square has a say in the squares beside it, whose cells look two cells around.
	const margin = 3
	for j := margin; j < cells.Height-1-margin; j++ {
		for k := j*cells.Width + margin; k < (j+1)*cells.Width-1-margin; k++ {
			if !cells.isLevel(k) || !stored.isLevel(k) {
				continue
			}
			if !found {
				clear(g.roles)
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
			g.addFlat(cell)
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

// addFlat takes a cell of a flat, and works out how far it sinks if that lies at a level.
func (g *Ground) addFlat(cell int) {
	// The inside of a flat sinks a little, so that no interpolation between samples reaches the level there. No cell
	// reaches the next level.
	const insideShare, mostShare = 0.005, 0.9
	height := g.cells.Z[cell]
	r := &g.roles[cell]
	if r.flat || math.IsNaN(height) {
		return
	}
	r.flat = true
	r.gap = g.GapAt(height)
	r.depth = insideShare * r.gap
	if step := g.cells.stepAround(cell); step > 0 {
		r.depth = min(step, mostShare*r.gap)
		for _, k := range g.cells.corners(cell - g.cells.Width - 1) {
			g.squares[k] |= shore
		}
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
		switch k := cells.Index(int(i), int(j)); {
		case g.squares[k]&shore != 0:
			heights[n] = T(g.sunk(g.unrippled(float64(z), k), k, columns[n]-0.5-i, rows[n]-0.5-j))
		case g.squares[k]&level != 0:
			heights[n] = T(g.inside(k))
		}
	}
}

// inside returns the height all over a level square that no shore touches.
func (g *Ground) inside(k int) float64 {
	for _, cell := range g.cells.corners(k) {
		if g.roles[cell].flat {
			return g.cells.Z[cell] - g.roles[cell].depth
		}
	}
	return math.NaN()
}

// unrippled keeps a height in square k from passing a flat that is the lowest or the highest of the square's cells.
// In a level square it is both.
func (g *Ground) unrippled(z float64, k int) float64 {
	low, high := math.Inf(1), math.Inf(-1)
	for _, cell := range g.cells.corners(k) {
		if height := g.cells.Z[cell]; !math.IsNaN(height) {
			low = min(low, height)
			high = max(high, height)
		}
	}
	for _, cell := range g.cells.corners(k) {
		height := g.cells.Z[cell]
		if g.roles[cell].flat && (height == low && z < low || height == high && z > high) {
			return height
		}
	}
	return z
}

// sunk returns a height in square k, at shares of the way across and down it, after its cells have sunk.
//
// Each valid cell takes off depth · (1 - |z - its height| / gap), if that is positive. The cells' weights are products
// of smoothsteps, so that lines have no kink between squares.
func (g *Ground) sunk(z float64, k int, across, down float64) float64 {
	right := across * across * (3 - 2*across)
	lower := down * down * (3 - 2*down)
	weights := [4]float64{(1 - right) * (1 - lower), right * (1 - lower), (1 - right) * lower, right * lower}
	drop, total := 0.0, 0.0
	for n, cell := range g.cells.corners(k) {
		height := g.cells.Z[cell]
		if math.IsNaN(height) {
			continue
		}
		total += weights[n]
		if r := g.roles[cell]; r.depth > 0 {
			drop += weights[n] * r.depth * max(1-math.Abs(z-height)/r.gap, 0)
		}
	}
	if drop == 0 {
		return z
	}
	return z - drop/total
}
