package core

import (
	"context"
	"math"

	"github.com/demshep/demshep/core/internal/kernel"
	"github.com/demshep/demshep/core/internal/shepard"
)

// A convolver renders tiles from a stencil table.
type convolver[T float] struct {
	*scatterer[T]
	table   *stencilTable[T]
	product Product

	// planes holds the field's columns sorted by their remainder in the period,
	// so that the cells of one phase read adjacent values.
	planes      []T
	planeStride int
	lead        int // periods in planes before the tile's first

	// banks are the table's, by row phase, part and group, placed in planes whose stride is banksFor.
	banks    [][][]kernel.Bank[T]
	banksFor int

	phased  []T
	lines   [5][]T
	places  []shepard.Place // of the tile's columns, if a limit or a closed covering needs them
	columns []int           // their cells, if there are voids
}

func (c *convolver[T]) pieceSize() (width, height int) { return 8 * blockSide, blockSide / 2 }

func (c *convolver[T]) render(ctx context.Context, dst Array) error {
	x, l := c.table.x, c.limits
	w, cells := l.covered(dst.Window, x.lattice, c.table.y.lattice)
	if w != dst.Window {
		for j := range dst.Height {
			fill(rowOf[T](dst, j), T(math.NaN()))
		}
		if w.empty() {
			return nil
		}
		dst = dst.part(w)
	}
	if err := c.load(cells); err != nil {
		return err
	}
	firstPeriod, skip := x.split(w.X)
	periods := (skip + w.Width + x.phases - 1) / x.phases
	c.sortColumns(x.place(x.first+firstPeriod*x.phases).Cell, periods)

	c.places, c.columns = c.places[:0], c.columns[:0]
	for i := w.X; i < w.right() && (c.limited || !c.op.Y.Open); i++ {
		c.places = append(c.places, x.place(i))
	}
	for i := w.X; i < w.right() && c.voids; i++ {
		column, _ := l.cell(x.centre(i), 0)
		c.columns = append(c.columns, column)
	}
	for j := range w.Height {
		if err := ctx.Err(); err != nil {
			return err
		}
		out := rowOf[T](dst, j)
		var parts [5][]T
		for k := range c.table.parts {
			if parts[k] = out; c.product != Height {
				c.lines[k] = sized(c.lines[k], len(out))
				parts[k] = c.lines[k]
			}
			if c.table.flipped {
				c.convolveRowPair(dst, j, skip, periods)
			} else {
				c.convolveRow(w.Y+j, k, skip, periods, parts[k], nil)
			}
		}
		c.finishRow(w.X, w.Y+j, &parts, out)
	}
	return nil
}

// sortColumns fills planes for periods that start at a node. Columns that the
// field lacks are 0; only cells outside the tile see them.
func (c *convolver[T]) sortColumns(firstNode, periods int) {
	nodes := c.table.x.nodes
	c.lead = (c.op.ReachX + nodes - 1) / nodes
	c.planeStride = periods + 2*c.lead
	c.planes = sized(c.planes, c.window.Height*nodes*c.planeStride+kernel.Slack)
	clear(c.planes)
	for j := range c.window.Height {
		row := c.nodes.Z[j*c.nodes.Stride:][:c.window.Width]
		for remainder := range nodes {
			plane := c.planes[(j*nodes+remainder)*c.planeStride:][:c.planeStride]
			i := firstNode - c.lead*nodes + remainder - c.window.X
			if i < 0 {
				missing := min((nodes-1-i)/nodes, len(plane))
				plane, i = plane[missing:], i+missing*nodes
			}
			if nodes == 1 {
				copy(plane, row[i:])
				continue
			}
			for k := 0; k < len(plane) && i < len(row); k, i = k+1, i+nodes {
				plane[k] = row[i]
			}
		}
	}
	if c.banksFor != c.planeStride {
		c.banks, c.banksFor = make([][][]kernel.Bank[T], c.table.y.phases), c.planeStride
	}
}

// planeIndex returns where a node, counted from the start of a period, is in planes.
func (c *convolver[T]) planeIndex(column, row int) int {
	nodes := c.table.x.nodes
	period := floorDiv(column, nodes)
	return (row*nodes+column-period*nodes)*c.planeStride + period
}

// convolveRowPair makes row j of dst together with its mirror image, unless that has made it already.
func (c *convolver[T]) convolveRowPair(dst Array, j, skip, periods int) {
	_, phase := c.table.y.split(dst.Y + j)
	switch image := j + c.table.y.phases - 1 - 2*phase; {
	case image < 0:
		c.convolveRow(dst.Y+image, 0, skip, periods, nil, rowOf[T](dst, j))
	case image >= dst.Height:
		c.convolveRow(dst.Y+j, 0, skip, periods, rowOf[T](dst, j), nil)
	case image > j:
		c.convolveRow(dst.Y+j, 0, skip, periods, rowOf[T](dst, j), rowOf[T](dst, image))
	}
}

// convolveRow fills line, and image with the flipped row. They start skip cells into the first period, and may be nil.
func (c *convolver[T]) convolveRow(row, part, skip, periods int, line, image []T) {
	_, phaseY := c.table.y.split(row)
	groups := c.table.rows[phaseY]()
	if c.banks[phaseY] == nil {
		c.banks[phaseY] = make([][]kernel.Bank[T], len(groups))
		for k := range groups {
			for _, group := range groups[k] {
				offsets := make([]int32, len(group.taps))
				for t, tap := range group.taps {
					offsets[t] = int32(c.planeIndex(group.node+tap[0], tap[1]) - c.planeIndex(group.node, 0))
				}
				c.banks[phaseY][k] = append(c.banks[phaseY][k], group.bank.At(offsets))
			}
		}
	}
	// A group always writes four rows; the next one overwrites those that it does not own.
	stride, phases := (periods+2*kernel.Slack-1)/kernel.Slack*kernel.Slack, c.table.x.phases
	c.phased = sized(c.phased, (2*phases+3)*stride)
	nodeRow := c.table.y.place(row).Cell - c.window.Y
	for g := range groups[part] {
		group := &groups[part][g]
		ahead := func(line []T) []T { return line[min(4*g*periods, len(line)):] }
		kernel.Convolve(c.phased[group.phase*stride:], stride, c.planes, c.planeIndex(group.node, nodeRow)+c.lead,
			&c.banks[phaseY][part][g], periods, ahead(line), ahead(image))
	}
	interleave(line, c.phased, stride, phases, skip)
	interleave(image, c.phased[phases*stride:], stride, phases, skip)
}

// interleave fills line from a row for each phase.
func interleave[T float](line, phased []T, stride, phases, skip int) {
	if len(line) == 0 {
		return
	}
	if skip > 0 {
		head := min(phases-skip, len(line))
		for i := range head {
			line[i] = phased[(skip+i)*stride]
		}
		line, phased = line[head:], phased[1:]
	}
	whole := len(line) / phases
	kernel.Interleave(line, phased, stride, phases, whole)
	for i := range line[whole*phases:] {
		line[whole*phases+i] = phased[i*stride+whole]
	}
}

// finishRow turns convolved parts into the product, and marks voids.
func (c *convolver[T]) finishRow(firstColumn, row int, parts *[5][]T, out []T) {
	y, centre := c.table.y.place(row), c.table.y.centre(row)
	if !c.op.Y.Open {
		c.redoIrregular(y, parts)
	}
	switch {
	case c.product == Height && c.limited:
		for i, z := range parts[0] {
			out[i] = shepard.Limit(z, &c.nodes, c.places[i], y)
		}
	case c.product == Height:
	case c.crs.Geographic && !c.terrain.grid.upright():
		for i := range out {
			for k := range c.table.parts {
				c.parts[k][0] = parts[k][i]
			}
			derive(c.terrain, c.product, c.terrain.metricAt(c.table.x.centre(firstColumn+i), centre), &c.parts, out[i:i+1])
		}
	default:
		derive(c.terrain, c.product, c.terrain.metricAt(0, centre), parts, out)
	}
	if c.voids {
		_, cellRow := c.limits.cell(0, centre)
		start, nan := c.nodes.Index(0, cellRow), T(math.NaN())
		for i, column := range c.columns {
			if !c.valid[start+column] {
				out[i] = nan
			}
		}
	}
}

// redoIrregular evaluates anew the cells near the border of a closed covering, where the table does not hold.
func (c *convolver[T]) redoIrregular(y shepard.Place, parts *[5][]T) {
	redo := func(i int) {
		if c.product == Height {
			c.point.Move(c.places[i], y, 0)
			parts[0][i] = T(shepard.Value(c.point, &c.nodes))
			return
		}
		jet := c.derivatives(c.places[i], y).Parts()
		for k, part := range c.table.parts {
			parts[k][i] = T(jet[part])
		}
	}
	regularRow := c.op.Y.Regular(y.Cell, c.op.ReachY)
	left := 0
	for ; left < len(c.places) && !(regularRow && c.op.X.Regular(c.places[left].Cell, c.op.ReachX)); left++ {
		redo(left)
	}
	for i := len(c.places) - 1; i > left && !c.op.X.Regular(c.places[i].Cell, c.op.ReachX); i-- {
		redo(i)
	}
}
