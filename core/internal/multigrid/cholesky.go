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

// factor factors a level's matrix. It takes two rows at a time where it can, since both need the same earlier rows.
func (c *cholesky) factor(l *level) {
	c.load(l)
	count := len(l.matrix)
	if count%2 == 1 {
		c.finishRow(l, 0, 0)
	}
	for n := count % 2; n < count; n += 2 {
		upper, lower := c.row(n), c.row(n+1)
		upperFirst, lowerFirst := n-len(upper), n+1-len(lower)
		common := min(max(upperFirst, lowerFirst), n)
		c.eliminate(n, upperFirst, common)
		c.eliminate(n+1, lowerFirst, common)
		for column := common; column < n; column++ {
			other := c.row(column)
			first := column - len(other)
			// Where one row starts later than the other, that one's first entries are summed alone.
			from := max(first, common)
			upperSum, lowerSum := dots(other[from-first:], upper[from-upperFirst:], lower[from-lowerFirst:])
			if upperFirst < from && first < from {
				upperSum += overlap(upper[:from-upperFirst], other[:from-first])
			} else if first < from {
				lowerSum += overlap(lower[:from-lowerFirst], other[:from-first])
			}
			upper[column-upperFirst] = (upper[column-upperFirst] - upperSum) * c.inverses[column]
			lower[column-lowerFirst] = (lower[column-lowerFirst] - lowerSum) * c.inverses[column]
		}
		c.finishRow(l, n, n)
		c.finishRow(l, n+1, max(n, lowerFirst))
	}
}

// eliminate works out the entries of row n in the columns from one up to another.
func (c *cholesky) eliminate(n, from, end int) {
	row := c.row(n)
	first := n - len(row)
	for column := from; column < end; column++ {
		row[column-first] = (row[column-first] - overlap(row[:column-first], c.row(column))) * c.inverses[column]
	}
}

// finishRow works out the entries of row n from a column on, and then its diagonal.
func (c *cholesky) finishRow(l *level, n, from int) {
	c.eliminate(n, from, n)
	row := c.row(n)
	if pivot := l.matrix[n][diagonal] - dot(row, row); pivot > leastPivot*l.matrix[n][diagonal] {
		c.inverses[n] = 1 / math.Sqrt(pivot)
	}
}

// overlap returns the dot product of two parts of rows that end at the same column.
func overlap(a, b []float64) float64 {
	shared := min(len(a), len(b))
	return dot(a[len(a)-shared:], b[len(b)-shared:])
}

// dots returns the dot products of one vector with the starts of two others.
func dots(v, a, b []float64) (withA, withB float64) {
	a = a[:len(v)]
	b = b[:len(v)]
	for i, x := range v {
		withA += x * a[i]
		withB += x * b[i]
	}
	return withA, withB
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
