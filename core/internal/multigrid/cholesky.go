package multigrid

import (
	"math"
	"slices"

	"github.com/demshep/demshep/core/internal/region"
)

// leastPivot, as a share of the diagonal, tells an equation that only repeats earlier ones. Coarse levels have such
// equations where the region is thin. Their cells get 0.
const leastPivot = 1e-10

// A cholesky is the lower triangle L for which A = L·Lᵀ. Row n is 0 before the first cell that is coupled to cell n,
// so it is stored from there, and without its diagonal.
type cholesky struct {
	entries  []float64
	starts   []int     // Row n is entries[starts[n]:starts[n+1]], and ends at column n−1.
	inverses []float64 // These are 1 over the diagonal, or 0 for a repeated equation.
	x        []float64 // There is one for each cell.
}

// factoringCost estimates the multiplications that factoring takes. A row of L spans about two rows of cells.
func factoringCost(cells *region.Region) (cost float64) {
	var farRow, nearRow float64
	top, bottom := cells.Rows()
	for y := top; y < bottom; y++ {
		count := 0.0
		for _, run := range cells.Row(y) {
			count += float64(run.Len())
		}
		span := farRow + nearRow
		cost += count * span * span / 2
		farRow, nearRow = nearRow, count
	}
	return cost
}

func (c *cholesky) row(n int) []float64 { return c.entries[c.starts[n]:c.starts[n+1]] }

// factor factors a level's matrix.
func (c *cholesky) factor(l *level) {
	c.load(l)
	for n := range l.matrix {
		row := c.row(n)
		for k := range row {
			column := n - len(row) + k
			other := c.row(column)
			shared := min(k, len(other))
			row[k] = (row[k] - dot(row[k-shared:k], other[len(other)-shared:])) * c.inverses[column]
		}
		c.inverses[n] = 0
		if pivot := l.matrix[n][diagonal] - dot(row, row); pivot > leastPivot*l.matrix[n][diagonal] {
			c.inverses[n] = 1 / math.Sqrt(pivot)
		}
	}
}

// load copies the couplings of a level's matrix to their places in L.
func (c *cholesky) load(l *level) {
	c.starts = zeroed(c.starts, l.cells.Cells+1)
	c.inverses = zeroed(c.inverses, l.cells.Cells)
	c.x = zeroed(c.x, l.cells.Cells)
	c.entries = c.entries[:0]
	for k, run := range l.cells.Runs {
		for i := range run.Len() {
			n := run.Start + i
			c.starts[n+1] = c.starts[n]
			for place, coupling := range l.matrix[n][:diagonal] {
				if coupling == 0 {
					continue
				}
				before := n - int(l.numbers[l.reaches[k][place/side]+i+place%side])
				if c.starts[n+1] == c.starts[n] {
					c.starts[n+1] += before
					c.entries = slices.Grow(c.entries, before)[:c.starts[n+1]]
					clear(c.row(n))
				}
				c.entries[c.starts[n+1]-before] = coupling
			}
		}
	}
}

// solve sets the level's x to the solution for its b.
func (c *cholesky) solve(l *level) {
	for k, run := range l.cells.Runs {
		copy(c.x[run.Start:][:run.Len()], l.b[l.reaches[k].own():])
	}
	for n := range c.x {
		row := c.row(n)
		c.x[n] = (c.x[n] - dot(row, c.x[n-len(row):n])) * c.inverses[n]
	}
	for n := len(c.x) - 1; n >= 0; n-- {
		x := c.x[n] * c.inverses[n]
		c.x[n] = x
		row := c.row(n)
		earlier := c.x[n-len(row):][:len(row)]
		for k, entry := range row {
			earlier[k] -= entry * x
		}
	}
	for k, run := range l.cells.Runs {
		copy(l.x[l.reaches[k].own():][:run.Len()], c.x[run.Start:])
	}
}
