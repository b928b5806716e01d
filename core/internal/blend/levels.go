package blend

import (
	"iter"
	"math"

	"github.com/demshep/demshep/core/internal/raster"
)

const (
	// topReach is the most cells that the blend distance spans on the top level. With fewer, the shape of the rim would
	// hardly show there, and with more the membranes would take too many sweeps.
	topReach = 12
	// topHalo is the halo of a block of the top level, in blend distances. Along a band as wide as that distance, a
	// disturbance of a membrane falls by the factor exp(π) over each.
	topHalo = 3

	// detailSweeps add the detail of each finer level. They overshoot by detailFactor, which spreads it sooner.
	detailSweeps = 6
	detailFactor = 1.3
	// detailHalo is as far as those sweeps carry anything, so blocks agree where they meet.
	detailHalo = 2 * detailSweeps

	// Distances are kept up to slack cells past the blend distance, so that they can be interpolated there.
	slack = 3
)

// blocksOver lists the blocks of a level that meet a window. Those of coarse levels have fewer cells, since each of
// their cells makes the surveys be read over a wide area.
func blocksOver(level int, w raster.Rect) iter.Seq[raster.Rect] {
	const finestSide, leastSide = 128, 8
	halvings := 2 * level / 3
	side := max(finestSide>>halvings, leastSide)
	return w.Blocks(side, side)
}

// finer returns a window in the cells of a level that is some levels lower.
func finer(w raster.Rect, levels int) raster.Rect {
	return raster.Between(w.X<<levels, w.Y<<levels, w.Right()<<levels, w.Bottom()<<levels)
}

// farthest returns the distance, in blend distances, that stands for all greater ones on a level.
func (f *Field) farthest(level int) float64 {
	reach := f.reachOn(level)
	return 1 + slack/min(reach.Columns, reach.Rows)
}

// solve returns the membranes over a block of a level. They have no cells if the block is out of the rim's reach.
func (f *Field) solve(level int, block raster.Rect) (*membranes, error) {
	start, sweeps, factor := f.startFromCoarser, detailSweeps, detailFactor
	if level == f.top {
		start = f.startFromRim
		sweeps, factor = settling(f.reachOn(level))
	}
	m, err := start(level, block)
	if err != nil || m == nil {
		return new(membranes), err
	}
	if err := f.pin(level, m); err != nil {
		return nil, err
	}
	m.relax(f.reachOn(level), sweeps, factor)
	result := newMembranes(block)
	result.take(m)
	return result, nil
}

// settling returns the sweeps, and the factor by which they overshoot, that solve a membrane from a rough start.
// The factor is the best for a gap of twice the reach, the widest there is, and leaves about 1e-5 of the error.
func settling(reach Reach) (sweeps int, factor float64) {
	const sweepsPerCell, leastGap = 2, 4
	gap := max(2*reach.Columns, 2*reach.Rows, leastGap)
	return sweepsPerCell * int(math.Ceil(gap)), 2 / (1 + math.Sin(math.Pi/gap))
}

// startFromRim returns a first guess over a block of the top level and its halo: each cell has the step of the nearest
// rim cell in full. It returns nil if no rim is near.
func (f *Field) startFromRim(level int, block raster.Rect) (*membranes, error) {
	reach := f.reachOn(level)
	grown := func(reaches float64) raster.Rect {
		return block.Grow(int(reaches*reach.Columns)+slack+1, int(reaches*reach.Rows)+slack+1)
	}
	if near, err := f.rimIn(level, grown(1)); len(near) == 0 {
		return nil, err
	}
	m := newMembranes(grown(topHalo))
	rim, err := f.rimIn(level, m.cells)
	if err != nil {
		return nil, err
	}
	farthest := f.farthest(level)
	for at, cell := range nearestOf(rim, m.cells, reach, m.distance) {
		m.distance[at] = min(math.Sqrt(m.distance[at]), farthest)
		m.step[at] = cell.step
		m.hold[at] = 1
	}
	return m, nil
}

// nearestOf returns the nearest rim cell for each cell of a window, and sets the squares of their distances, in blend
// distances. By Danielsson's method, each cell tries its neighbours' choices, in a pass down the rows and a pass up.
func nearestOf(rim []rimCell, w raster.Rect, reach Reach, squares []float64) []*rimCell {
	nearest := make([]*rimCell, w.Cells())
	raster.Fill(squares, math.Inf(1))
	perColumn, perRow := 1/reach.Columns, 1/reach.Rows
	try := func(x, y int, cell *rimCell) {
		at := w.Index(x, y)
		if cell == nil || cell == nearest[at] {
			return
		}
		across := (float64(x) + 0.5 - cell.sampleX) * perColumn
		down := (float64(y) + 0.5 - cell.sampleY) * perRow
		if square := across*across + down*down; square < squares[at] {
			squares[at] = square
			nearest[at] = cell
		}
	}
	passRow := func(y, rowBefore int) {
		if w.Contains(w.X, rowBefore) {
			for x := w.X; x < w.Right(); x++ {
				try(x, y, nearest[w.Index(x, rowBefore)])
			}
		}
		for x := w.X + 1; x < w.Right(); x++ {
			try(x, y, nearest[w.Index(x-1, y)])
		}
		for x := w.Right() - 2; x >= w.X; x-- {
			try(x, y, nearest[w.Index(x+1, y)])
		}
	}
	for k := range rim {
		try(rim[k].x, rim[k].y, &rim[k])
	}
	for y := w.Y; y < w.Bottom(); y++ {
		passRow(y, y-1)
	}
	for y := w.Bottom() - 1; y >= w.Y; y-- {
		passRow(y, y+1)
	}
	return nearest
}

// startFromCoarser interpolates the next coarser level over a block and its halo. It returns nil if no rim is near.
func (f *Field) startFromCoarser(level int, block raster.Rect) (*membranes, error) {
	w := block.Grow(detailHalo, detailHalo)
	coarse := newMembranes(raster.Between(w.X>>1, w.Y>>1, w.Right()>>1, w.Bottom()>>1).Grow(1, 1))
	raster.Fill(coarse.distance, f.farthest(level+1))
	for part := range blocksOver(level+1, coarse.cells) {
		key := blockKey{field: f, level: level + 1, cells: part}
		solved := f.store.membranes.Find(key)
		if solved == nil {
			var err error
			if solved, err = f.solve(level+1, part); err != nil {
				return nil, err
			}
			f.store.membranes.Keep(key, solved, entryBytes+solved.bytes())
		}
		coarse.take(solved)
	}
	if !coarse.anyNearer(f.farthest(level)) {
		return nil, nil
	}
	return coarse.doubled(w), nil
}

// pin gives each cell its role, and the cells at both ends of the membranes their values.
func (f *Field) pin(level int, m *membranes) error {
	lower, err := f.surveys.LowerCovers(level, m.cells)
	if err != nil {
		return err
	}
	m.roles = make([]role, len(lower))
	// A finer level may find that the ground reaches the distance after all, and could not bend the membranes down
	// so far by itself. So the last cells before the distance never count as voids.
	reach := f.reachOn(level)
	lastCells := 1 - 1/min(reach.Columns, reach.Rows)
	for at, covered := range lower {
		if !covered && (level == 0 || m.distance[at] < lastCells) {
			m.roles[at] = void
		}
		if m.distance[at] >= 1 {
			m.roles[at] |= pinned
			m.step[at] = 0
			m.hold[at] = 0
		}
	}
	if level == 0 {
		// The membranes are not needed beneath the upper survey, and among small holes that is nearly everywhere.
		upper, err := f.surveys.UpperCovers(m.cells)
		if err != nil {
			return err
		}
		for at, covered := range upper {
			if covered {
				m.roles[at] |= pinned
			}
		}
	}
	rim, err := f.rimIn(level, m.cells)
	for _, cell := range rim {
		at := m.cells.Index(cell.x, cell.y)
		m.roles[at] = pinned
		m.step[at] = cell.step
		m.hold[at] = 1
	}
	return err
}
