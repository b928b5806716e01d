// Package region holds sets of cells of any shape, so that work on a winding river costs as much as its cells do and
// not as much as the box around it.
package region

import (
	"cmp"
	"slices"
)

// A Run is the cells of row Y from column First up to, but without, End.
type Run struct {
	Y, First, End int
	// Start is the number of the run's first cell within its region.
	Start int
}

// Len counts the run's cells.
func (r Run) Len() int { return r.End - r.First }

// A Region is a set of cells. They are numbered row after row, and a slice with a value for each cell has that order.
type Region struct {
	// Runs are in the order of their cells, and those of one row do not touch.
	Runs  []Run
	Cells int

	top       int
	rowStarts []int // The runs of row top+j are Runs[rowStarts[j]:rowStarts[j+1]].
}

// New returns the union of some runs, which may overlap and be in any order. It takes over the slice.
func New(runs []Run) Region {
	slices.SortFunc(runs, compare)
	return ofSorted(runs)
}

func compare(a, b Run) int { return cmp.Or(a.Y-b.Y, a.First-b.First) }

// ofSorted joins the runs that touch, and numbers the cells.
func ofSorted(runs []Run) Region {
	if len(runs) == 0 {
		return Region{}
	}
	r := Region{Runs: runs[:0], top: runs[0].Y}
	r.rowStarts = make([]int, 0, runs[len(runs)-1].Y-r.top+2)
	for _, run := range runs {
		r.Runs = appendJoining(r.Runs, run)
	}
	for k := range r.Runs {
		run := &r.Runs[k]
		run.Start = r.Cells
		r.Cells += run.Len()
		for len(r.rowStarts) <= run.Y-r.top {
			r.rowStarts = append(r.rowStarts, k)
		}
	}
	r.rowStarts = append(r.rowStarts, len(r.Runs))
	return r
}

// appendJoining adds a run that starts no earlier than the last one, or lengthens the last one if the two touch.
func appendJoining(runs []Run, run Run) []Run {
	if last := len(runs) - 1; last >= 0 && runs[last].Y == run.Y && runs[last].End >= run.First {
		runs[last].End = max(runs[last].End, run.End)
		return runs
	}
	return append(runs, run)
}

// Rows returns the first row, and the one after the last.
func (r *Region) Rows() (top, bottom int) { return r.top, r.top + max(len(r.rowStarts)-1, 0) }

// Row returns the runs of any row, from left to right.
func (r *Region) Row(y int) []Run {
	j := y - r.top
	if j < 0 || j+1 >= len(r.rowStarts) {
		return nil
	}
	return r.Runs[r.rowStarts[j]:r.rowStarts[j+1]]
}

// Index returns the number of a cell, which must be in the region.
func (r *Region) Index(x, y int) int {
	row := r.Row(y)
	for len(row) > 1 {
		half := len(row) / 2
		if row[half].First <= x {
			row = row[half:]
		} else {
			row = row[:half]
		}
	}
	return row[0].Start + x - row[0].First
}

// Part returns the values of a run's cells, which must all be in the region, out of the values of the region's.
func Part[T any](r *Region, values []T, run Run) []T {
	return values[r.Index(run.First, run.Y):][:run.Len()]
}

// Grow returns the cells that are at most reach columns and reach rows from one of the region's.
func (r *Region) Grow(reach int) Region {
	grown := *r
	// After growing by some rows, each column of cells is so tall that copies twice as far apart still join up.
	for done := 0; done < reach; {
		step := min(2*done+1, reach-done)
		grown = grown.withCopies(step)
		done += step
	}
	return grown
}

// withCopies widens the runs by step on both sides, and adds copies of them step rows above and below.
func (r *Region) withCopies(step int) Region {
	top, bottom := r.Rows()
	runs := make([]Run, 0, len(r.Runs)+2*step+2)
	for y := top - step; y < bottom+step; y++ {
		rows := [...][]Run{r.Row(y - step), r.Row(y), r.Row(y + step)}
		for {
			leftmost := -1
			for k, row := range rows {
				if len(row) > 0 && (leftmost < 0 || row[0].First < rows[leftmost][0].First) {
					leftmost = k
				}
			}
			if leftmost < 0 {
				break
			}
			run := rows[leftmost][0]
			rows[leftmost] = rows[leftmost][1:]
			runs = appendJoining(runs, Run{Y: y, First: run.First - step, End: run.End + step})
		}
	}
	return ofSorted(runs)
}

// Parents returns the cells of a coarser grid from which the region's cells are interpolated. Cell (x, y) lies between
// the columns column(x) and column(x)+1 of that grid, and between its rows row(y) and row(y)+1.
func (r *Region) Parents(column, row func(int) int) Region {
	runs := make([]Run, 0, 2*len(r.Runs))
	for _, run := range r.Runs {
		above := Run{Y: row(run.Y), First: column(run.First), End: column(run.End-1) + 2}
		below := above
		below.Y++
		runs = append(runs, above, below)
	}
	return New(runs)
}
