package fill

import (
	"fmt"

	"github.com/demshep/demshep/core/internal/raster"
	"github.com/demshep/demshep/core/internal/region"
)

// A Count is a number of voids, and of their cells.
type Count struct{ Voids, Cells int }

// Plus adds two counts.
func (c Count) Plus(other Count) Count {
	return Count{Voids: c.Voids + other.Voids, Cells: c.Cells + other.Cells}
}

func (c Count) String() string {
	switch {
	case c.Voids == 0:
		return "no void"
	case c.Cells == 1:
		return "1 void of 1 cell"
	case c.Voids == 1:
		return fmt.Sprintf("1 void of %d cells", c.Cells)
	}
	return fmt.Sprintf("%d voids of %d cells in all", c.Voids, c.Cells)
}

// A Tally counts the voids of a raster whose tiles come from left to right and from top to bottom.
// It holds one row of tiles at a time.
type Tally struct {
	// Enclosed and AtBorder are complete after the last tile.
	Enclosed, AtBorder Count

	grid  raster.Rect
	wraps bool
	runs  []region.Run // They are those of this row of tiles.
	// The last row of cells above those tiles may have voids that go on: growing[voidOf[k]] has the run lastRow[k].
	lastRow []region.Run
	voidOf  []int
	growing []growingVoid
}

type growingVoid struct {
	cells    int
	atBorder bool
}

// NewTally returns the tally of a grid. wraps tells that its last column lies next to its first.
func NewTally(grid raster.Grid, wraps bool) *Tally {
	return &Tally{grid: raster.Whole(grid), wraps: wraps}
}

// Add takes the cells of the next tile that have a certain mark.
func (t *Tally) Add(tile raster.Rect, marks []byte, mark byte) {
	for y := tile.Y; y < tile.Bottom(); y++ {
		row := marks[tile.Index(tile.X, y):][:tile.Width]
		for i := 0; i < len(row); i++ {
			first := i
			for i < len(row) && row[i] == mark {
				i++
			}
			if i > first {
				t.runs = append(t.runs, region.Run{Y: y, First: tile.X + first, End: tile.X + i})
			}
		}
	}
	if tile.Right() == t.grid.Right() {
		t.endRows(tile.Bottom() - 1)
	}
}

// endRows counts the voids that end above a row, and keeps the others.
func (t *Tally) endRows(last int) {
	carried := len(t.lastRow)
	cells := region.New(append(t.runs, t.lastRow...)) // The carried runs come first, since they lie highest.
	groups := cells.NewGrouping()
	voids := make([]growingVoid, len(cells.Runs))

	// Runs that hung together above belong together still.
	firstRun := map[int]int{}
	for k, v := range t.voidOf {
		if _, seen := firstRun[v]; !seen {
			firstRun[v] = k
			voids[k] = t.growing[v]
		}
		groups.Join(k, firstRun[v])
	}
	if t.wraps {
		t.joinAtSeam(&cells, groups)
	}
	groupOf, count := groups.Numbers()
	whole := make([]growingVoid, count)
	for k, run := range cells.Runs {
		if k >= carried {
			voids[k] = growingVoid{cells: run.Len(), atBorder: t.touchesBorder(run)}
		}
		v := &whole[groupOf[k]]
		v.cells += voids[k].cells
		v.atBorder = v.atBorder || voids[k].atBorder
	}

	t.lastRow, t.voidOf, t.growing = nil, nil, whole
	goesOn := make([]bool, count)
	if last+1 < t.grid.Bottom() {
		for k, run := range cells.Row(last) {
			group := groupOf[cells.RunsBefore(last)+k]
			goesOn[group] = true
			t.lastRow = append(t.lastRow, run)
			t.voidOf = append(t.voidOf, group)
		}
	}
	for group, v := range whole {
		if !goesOn[group] {
			t.count(v)
		}
	}
	t.runs = cells.Runs[:0]
}

// joinAtSeam joins each run that starts in the first column to those that end in the last one, a row away at most.
func (t *Tally) joinAtSeam(cells *region.Region, groups region.Grouping) {
	for k, run := range cells.Runs {
		for y := run.Y - 1; run.First == 0 && y <= run.Y+1; y++ {
			if row := cells.Row(y); len(row) > 0 && row[len(row)-1].End == t.grid.Right() {
				groups.Join(k, cells.RunsBefore(y)+len(row)-1)
			}
		}
	}
}

func (t *Tally) touchesBorder(run region.Run) bool {
	atSide := run.First == 0 || run.End == t.grid.Right()
	return run.Y == 0 || run.Y == t.grid.Bottom()-1 || atSide && !t.wraps
}

func (t *Tally) count(v growingVoid) {
	count := &t.Enclosed
	if v.atBorder {
		count = &t.AtBorder
	}
	count.Voids++
	count.Cells += v.cells
}
