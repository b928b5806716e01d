package multigrid

// A coarse cell covers 2 x 2 fine ones, and each fine cell is interpolated linearly from the four coarse cells around
// it, its parents. Call that P. Repeated, it gives quadratic splines, which are smooth enough for a thin plate. The
// coarse matrix is Pᵀ·A·P, whose couplings reach two cells as those of A do.

// firstParent returns the coarse column or row before a fine one. The other parent is the next.
func firstParent(fine int) int { return (fine - 1) >> 1 }

// shares returns the weights of the two parents of a fine column or row.
func shares(fine int) (first, second float64) {
	first = 0.25 + 0.5*float64(fine&1)
	return first, 1 - first
}

// restrict sets the coarser level's b to Pᵀ·residual.
func (l *level) restrict(residual []float64) {
	coarse := l.coarser
	clear(coarse.b)
	for k, run := range l.cells.Runs {
		left, top := firstParent(run.First), firstParent(run.Y)
		above := coarse.b[coarse.slots.Index(left, top):]
		below := coarse.b[coarse.slots.Index(left, top+1):]
		upper, lower := shares(run.Y)
		for i, r := range residual[l.reaches[k].own():][:run.Len()] {
			p := firstParent(run.First+i) - left
			first, second := shares(run.First + i)
			above[p] += upper * first * r
			above[p+1] += upper * second * r
			below[p] += lower * first * r
			below[p+1] += lower * second * r
		}
	}
}

// addCoarseSolution adds P times the coarser level's x to x.
func (l *level) addCoarseSolution() {
	coarse := l.coarser
	for k, run := range l.cells.Runs {
		left, top := firstParent(run.First), firstParent(run.Y)
		above := coarse.x[coarse.slots.Index(left, top):]
		below := coarse.x[coarse.slots.Index(left, top+1):]
		upper, lower := shares(run.Y)
		x := l.x[l.reaches[k].own():][:run.Len()]
		for i := range x {
			p := firstParent(run.First+i) - left
			first, second := shares(run.First + i)
			x[i] += upper*(first*above[p]+second*above[p+1]) + lower*(first*below[p]+second*below[p+1])
		}
	}
}

// A coarseRow is a matrix row times P. Its rows and columns start one before the first parent of the row's cell.
type coarseRow [3][4]float64

// A coarseSquare holds a coarse cell's couplings to the cells from two rows above it to one row below.
type coarseSquare [4][side]float64

// coarsenMatrix sets the coarser level's matrix to Pᵀ·A·P. A is H + Hᵀ, where H is the stored rows with half their
// diagonal, so it sums up Pᵀ·H·P and then adds the transpose.
func (l *level) coarsenMatrix() {
	coarse := l.coarser
	l.half = zeroed(l.half, coarse.cells.Cells)
	half := l.half
	for _, run := range l.cells.Runs {
		left, top := firstParent(run.First), firstParent(run.Y)
		above := half[coarse.cells.Index(left, top):]
		below := half[coarse.cells.Index(left, top+1):]
		upper, lower := shares(run.Y)
		for x := run.First; x < run.End; x++ {
			row := l.matrix[run.Start+x-run.First].timesP(x, run.Y)
			p := firstParent(x) - left
			first, second := shares(x)
			above[p].add(&row, 1, 1, upper*first)
			above[p+1].add(&row, 0, 1, upper*second)
			below[p].add(&row, 1, 0, lower*first)
			below[p+1].add(&row, 0, 0, lower*second)
		}
	}
	for k, run := range coarse.cells.Runs {
		for i := range run.Len() {
			row := &coarse.matrix[run.Start+i]
			for place := range row {
				row[place] = 0
				down, across := place/side, place%side
				other := coarse.numbers[coarse.reaches[k][down]+i+across]
				if other == known {
					continue
				}
				row[place] = half[run.Start+i][down][across]
				if down > 0 {
					row[place] += half[other][side-1-down][side-1-across]
				}
			}
		}
	}
}

// timesP returns the row of H·P for the cell at x and y.
func (m *matrixRow) timesP(x, y int) (product coarseRow) {
	far := alongRow(x, m[0], m[1], m[2], m[3], m[4])
	near := alongRow(x, m[5], m[6], m[7], m[8], m[9])
	own := alongRow(x, m[10], m[11], m[diagonal]/2, 0, 0)
	for i := range far {
		if y&1 == 1 {
			product[0][i] = 0.75*far[i] + 0.25*near[i]
			product[1][i] = 0.25*far[i] + 0.75*near[i] + 0.75*own[i]
			product[2][i] = 0.25 * own[i]
		} else {
			product[0][i] = 0.25 * far[i]
			product[1][i] = 0.75*far[i] + 0.75*near[i] + 0.25*own[i]
			product[2][i] = 0.25*near[i] + 0.75*own[i]
		}
	}
	return product
}

// alongRow shares out the values of the five columns around x among the four coarse columns that are their parents.
func alongRow(x int, a, b, c, d, e float64) [4]float64 {
	if x&1 == 1 {
		return [4]float64{0.75*a + 0.25*b, 0.25*(a+d) + 0.75*(b+c), 0.25*c + 0.75*(d+e), 0.25 * e}
	}
	return [4]float64{0.25 * a, 0.25*c + 0.75*(a+b), 0.25*(b+e) + 0.75*(c+d), 0.25*d + 0.75*e}
}

// add adds a share of a row, whose first value goes to a column and a row of the square.
func (s *coarseSquare) add(row *coarseRow, left, top int, share float64) {
	for j := range row {
		to := (*[4]float64)(s[top+j][left:])
		to[0] += share * row[j][0]
		to[1] += share * row[j][1]
		to[2] += share * row[j][2]
		to[3] += share * row[j][3]
	}
}
