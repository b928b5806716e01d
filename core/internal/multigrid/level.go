package multigrid

import "github.com/demshep/demshep/core/internal/region"

const (
	// A cell is coupled to those within reach columns and rows, which make a square with this side.
	reach = 2
	side  = 2*reach + 1
	// diagonal is the place of the cell itself in that square, when it is read row after row.
	diagonal = side * side / 2
	// known is the number of a slot that is not unknown.
	known = -1
)

// A matrixRow holds the couplings of a cell to the cells before it in its square, and last to itself. The matrix is
// symmetric, so the later cells hold the rest. A coupling to a known slot is 0.
type matrixRow [diagonal + 1]float64

// A runReach is the slots at which the square of a run's first cell starts: two rows up, one row up, and in its own.
type runReach [reach + 1]int

// own returns the slot of the run's first cell.
func (r runReach) own() int { return r[reach] + reach }

// A level is the equations A·x = b on one grid. Vectors have a value for each slot, and are 0 at the known ones, so
// that the loops need not ask where the region ends.
type level struct {
	cells, slots region.Region
	reaches      []runReach  // There is one for each run of cells.
	numbers      []int32     // For each slot this is its number among the cells, or known.
	matrix       []matrixRow // There is one for each cell.
	x, b         []float64

	// The coarsest level is factored. All others have the rest.
	factored bool
	factors  cholesky
	coarser  *level
	inverses []float64 // For each cell this is 1 over the diagonal, or 0 where that is 0.
	scratch  []float64
	half     []coarseSquare // See coarsenMatrix.
}

// Factoring may take so many multiplications for each cell of the finest level. There it takes the place of all steps,
// and on a coarser level it only makes them a little fewer.
const (
	finestFactoring = 1000
	coarseFactoring = 100
)

// layOut makes this the finest of as many levels as it takes to come to one that is cheap to factor.
func (l *level) layOut(cells region.Region) {
	l.setCells(cells)
	allowed := finestFactoring
	for factoringCost(&l.cells) > float64(allowed*cells.Cells) {
		l.factored = false
		l.inverses = zeroed(l.inverses, l.cells.Cells)
		l.scratch = zeroed(l.scratch, l.slots.Cells)
		if l.coarser == nil {
			l.coarser = new(level)
		}
		l.coarser.setCells(l.cells.Parents(firstParent, firstParent))
		l = l.coarser
		allowed = coarseFactoring
	}
	l.factored = true
}

// setCells gives the level empty equations for some cells.
func (l *level) setCells(cells region.Region) {
	l.cells = cells
	l.slots = cells.Grow(reach)
	l.reaches = zeroed(l.reaches, len(cells.Runs))
	l.numbers = zeroed(l.numbers, l.slots.Cells)
	l.matrix = zeroed(l.matrix, cells.Cells)
	l.x = zeroed(l.x, l.slots.Cells)
	l.b = zeroed(l.b, l.slots.Cells)
	for slot := range l.numbers {
		l.numbers[slot] = known
	}
	for k, run := range cells.Runs {
		for j := range l.reaches[k] {
			l.reaches[k][j] = l.slots.Index(run.First-reach, run.Y-reach+j)
		}
		for i := range run.Len() {
			l.numbers[l.reaches[k].own()+i] = int32(run.Start + i)
		}
	}
}

// prepare derives from the level's matrix all that cycle needs.
func (l *level) prepare() {
	if l.factored {
		l.factors.factor(l)
		return
	}
	for n := range l.matrix {
		l.inverses[n] = 0
		if d := l.matrix[n][diagonal]; d > 0 {
			l.inverses[n] = 1 / d
		}
	}
	l.coarsenMatrix()
	l.coarser.prepare()
}

// cycle sets x near the solution for b. A sweep of Gauss and Seidel's method finds the fine detail, the coarser levels
// find the rest, and a sweep backward makes the whole symmetric, as conjugate gradients need it to be.
func (l *level) cycle() {
	if l.factored {
		l.factors.solve(l)
		return
	}
	residual := l.scratch
	l.sweepForward(residual)
	l.restrict(residual)
	l.coarser.cycle()
	l.addCoarseSolution()
	l.sweepBackward()
}

// sweepForward solves each cell's equation in turn, from x = 0. The residual is then what the later cells add to it.
func (l *level) sweepForward(residual []float64) {
	clear(residual)
	for k, run := range l.cells.Runs {
		at := l.reaches[k]
		for i := range run.Len() {
			row := &l.matrix[run.Start+i]
			slot := at.own() + i
			x := (l.b[slot] - row.gather(l.x, &at, i)) * l.inverses[run.Start+i]
			l.x[slot] = x
			row.scatter(residual, &at, i, -x)
		}
	}
}

// sweepBackward solves each cell's equation in turn, from the last.
func (l *level) sweepBackward() {
	fromLater := l.scratch
	clear(fromLater)
	for k := len(l.cells.Runs) - 1; k >= 0; k-- {
		run, at := l.cells.Runs[k], l.reaches[k]
		for i := run.Len() - 1; i >= 0; i-- {
			row := &l.matrix[run.Start+i]
			slot := at.own() + i
			x := (l.b[slot] - row.gather(l.x, &at, i) - fromLater[slot]) * l.inverses[run.Start+i]
			l.x[slot] = x
			row.scatter(fromLater, &at, i, x)
		}
	}
}

// multiply sets product to A·v.
func (l *level) multiply(product, v []float64) {
	for k, run := range l.cells.Runs {
		at := l.reaches[k]
		for i := range run.Len() {
			row := &l.matrix[run.Start+i]
			slot := at.own() + i
			product[slot] = row.gather(v, &at, i) + row[diagonal]*v[slot]
			row.scatter(product, &at, i, v[slot])
		}
	}
}

// gather returns the sum of the couplings times v, over the cells before the i-th of a run.
func (m *matrixRow) gather(v []float64, at *runReach, i int) float64 {
	far := (*[side]float64)(v[at[0]+i:])
	near := (*[side]float64)(v[at[1]+i:])
	own := (*[reach]float64)(v[at[2]+i:])
	sumFar := m[0]*far[0] + m[1]*far[1] + m[2]*far[2] + m[3]*far[3] + m[4]*far[4]
	sumNear := m[5]*near[0] + m[6]*near[1] + m[7]*near[2] + m[8]*near[3] + m[9]*near[4]
	return sumFar + sumNear + m[10]*own[0] + m[11]*own[1]
}

// scatter adds the couplings times x to v, at the cells before the i-th of a run.
func (m *matrixRow) scatter(v []float64, at *runReach, i int, x float64) {
	far := (*[side]float64)(v[at[0]+i:])
	near := (*[side]float64)(v[at[1]+i:])
	own := (*[reach]float64)(v[at[2]+i:])
	far[0] += m[0] * x
	far[1] += m[1] * x
	far[2] += m[2] * x
	far[3] += m[3] * x
	far[4] += m[4] * x
	near[0] += m[5] * x
	near[1] += m[6] * x
	near[2] += m[7] * x
	near[3] += m[8] * x
	near[4] += m[9] * x
	own[0] += m[10] * x
	own[1] += m[11] * x
}
