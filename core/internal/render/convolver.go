package render

import (
	"github.com/demshep/demshep/core/internal/kernel"
	"github.com/demshep/demshep/core/internal/raster"
	"github.com/demshep/demshep/core/internal/shepard"
	"github.com/demshep/demshep/core/internal/surface"
)

// A convolver applies a stencil table to the nodes of a field.
//
// The cells of one phase are a period apart, and so are the nodes that they read. To let a kernel run along both, each
// row of nodes is dealt into planes, one for each remainder of the column in the period. The kernel then makes a run
// for each phase, and those are interleaved into the target's row.
type convolver[T raster.Float] struct {
	table *stencilTable[T]
	// firstRow is the row of nodes with which the planes start.
	firstRow int

	// The tile's rows start skip cells into a period, and touch so many periods.
	skip, periods int

	// planes is indexed by the row of nodes, the remainder and the period, the last fastest.
	// It lies in dealt, unless the field serves as it is.
	planes, dealt []T
	planeStride   int
	lead          int // It counts the periods in a plane before the tile's first, which hold the halo.

	// banks are the table's, indexed by phase down, part and group. Their offsets are for a planeStride of banksFor.
	banks    [][][]kernel.Bank[T]
	banksFor int

	// phased has a run for each phase of a row, and then for each phase of the row's mirror image.
	phased []T
}

// With a period of one node, the rows of a field are planes already. They are used in place if they have at least
// wideField nodes. Shorter ones cost less to copy than the banks for their stride would cost to make.
const wideField = 200

// start takes the nodes for a tile of the table's target from a field, which must hold their halo.
func (c *convolver[T]) start(field *surface.Field[T], w raster.Rect) {
	x := c.table.x
	firstPeriod, skip := x.split(w.X)
	c.skip = skip
	c.periods = (skip + w.Width + x.phases - 1) / x.phases
	// The target's rows may run against the source's.
	top := c.table.y.axis.Place(w.Y).Cell
	bottom := c.table.y.axis.Place(w.Bottom() - 1).Cell
	c.firstRow = min(top, bottom) + 1 - c.table.op.ReachY
	endRow := max(top, bottom) + 1 + c.table.op.ReachY
	firstNode := x.place(firstPeriod * x.phases).Cell
	if x.nodes == 1 && field.Window.Width >= wideField {
		c.planes = field.Nodes.Z[field.Nodes.Index(field.Window.X, c.firstRow):]
		c.planeStride = field.Nodes.Stride
		c.lead = firstNode - field.Window.X
	} else {
		c.fillPlanes(field, firstNode, endRow-c.firstRow)
	}
	if c.banksFor != c.planeStride {
		c.banks = make([][][]kernel.Bank[T], c.table.y.phases)
		c.banksFor = c.planeStride
	}
}

// fillPlanes deals so many rows of a field into the planes, for a tile whose first period starts at a node. Columns
// that the field lacks are 0; only cells outside the tile see them.
func (c *convolver[T]) fillPlanes(field *surface.Field[T], firstNode, rows int) {
	nodes := c.table.x.nodes
	c.lead = (c.table.op.ReachX + nodes - 1) / nodes
	// Tiles of nearly the same width get the same stride, and so share their banks.
	c.planeStride = roundUp(c.periods+2*c.lead, kernel.Slack)
	c.dealt = raster.Sized(c.dealt, rows*nodes*c.planeStride+kernel.Slack)
	c.planes = c.dealt
	firstColumn := firstNode - c.lead*nodes - field.Window.X
	for j := range rows {
		row := field.Nodes.Z[field.Nodes.Index(field.Window.X, c.firstRow+j):][:field.Window.Width]
		for remainder := range nodes {
			plane := c.planes[(j*nodes+remainder)*c.planeStride:][:c.planeStride]
			deal(plane, row, firstColumn+remainder, nodes)
		}
	}
}

// roundUp returns the least multiple of step that is at least n.
func roundUp(n, step int) int { return (n + step - 1) / step * step }

// deal sets plane[k] to row[first + k·step], or to 0 where the row has no such element.
func deal[T raster.Float](plane, row []T, first, step int) {
	if first < 0 {
		missing := min((step-1-first)/step, len(plane))
		clear(plane[:missing])
		plane = plane[missing:]
		first += missing * step
	}
	dealt := 0
	if step == 1 {
		dealt = copy(plane, row[first:])
	} else {
		for i := first; dealt < len(plane) && i < len(row); i += step {
			plane[dealt] = row[i]
			dealt++
		}
	}
	clear(plane[dealt:])
}

// planeIndex returns where a node, counted from the start of a period, is in the planes.
func (c *convolver[T]) planeIndex(column, row int) int {
	nodes := c.table.x.nodes
	period := raster.FloorDiv(column, nodes)
	remainder := column - period*nodes
	return (row*nodes+remainder)*c.planeStride + period
}

// convolve fills row j of a tile with one of the table's parts. The rows of a tile must be asked for in order.
func (c *convolver[T]) convolve(dst raster.Array, j, part int) {
	if c.table.flipped {
		c.convolveRowPair(dst, j, part)
	} else {
		c.convolveRow(dst.Y+j, part, raster.Row[T](dst, j), nil)
	}
}

// convolveRowPair makes row j of dst together with its mirror image, unless that has made it already.
func (c *convolver[T]) convolveRowPair(dst raster.Array, j, part int) {
	_, phase := c.table.y.split(dst.Y + j)
	image := j + c.table.y.phases - 1 - 2*phase
	own := raster.Row[T](dst, j)
	switch {
	case image < 0:
		// The row is made as the image of the one above the tile, so that its bits do not depend on the tile.
		c.convolveRow(dst.Y+image, part, nil, own)
	case image >= dst.Height:
		c.convolveRow(dst.Y+j, part, own, nil)
	case image > j:
		c.convolveRow(dst.Y+j, part, own, raster.Row[T](dst, image))
	}
}

// convolveRow fills line with one part of a target row, and image with the row's mirror image. Either may be nil.
func (c *convolver[T]) convolveRow(row, part int, line, image []T) {
	_, phaseY := c.table.y.split(row)
	groups := c.table.rows[phaseY]()[part]
	banks := c.banksOf(phaseY)[part]
	phases := c.table.x.phases
	// A run has room for the kernel's slack, and starts on a multiple of it.
	stride := roundUp(c.periods+kernel.Slack, kernel.Slack)
	// A group always writes four runs, so the last needs spare ones. The next group overwrites those that it owns.
	c.phased = raster.Sized(c.phased, (2*phases+groupPhases-1)*stride)
	nodeRow := c.table.y.axis.Place(row).Cell - c.firstRow
	for g := range groups {
		group := &groups[g]
		// Meanwhile each group fetches into the cache its share of the rows that will be written.
		ahead := func(line []T) []T { return line[min(groupPhases*g*c.periods, len(line)):] }
		runs := c.phased[group.phase*stride:]
		centre := c.planeIndex(group.node, nodeRow) + c.lead
		kernel.Convolve(runs, stride, c.planes, centre, &banks[g], c.periods, ahead(line), ahead(image))
	}
	if c.table.flipped && c.table.order > 0 {
		mendSigns(any(c.phased).([]float32)[:2*phases*stride], c.table.parts[part])
	}
	interleave(line, c.phased, stride, phases, c.skip)
	interleave(image, c.phased[phases*stride:], stride, phases, c.skip)
}

// mendSigns negates the mirror images in which a derivative changes its sign. The quarters of runs hold the phases
// whose stencils were applied, their images across, their images down, and their images both ways.
func mendSigns(runs []float32, part int) {
	oddAcross := shepard.Jet{X: 1, XY: 1}.Parts()[part] != 0
	oddDown := shepard.Jet{Y: 1, XY: 1}.Parts()[part] != 0
	quarter := len(runs) / 4
	for k, changes := range [...]bool{false, oddAcross, oddDown, oddAcross != oddDown} {
		if changes {
			kernel.Negate(runs[k*quarter:][:quarter])
		}
	}
}

// banksOf returns the banks of each part for a phase down, with their taps placed in the planes.
func (c *convolver[T]) banksOf(phaseY int) [][]kernel.Bank[T] {
	if c.banks[phaseY] != nil {
		return c.banks[phaseY]
	}
	for _, groups := range c.table.rows[phaseY]() {
		var banks []kernel.Bank[T]
		for _, group := range groups {
			centre := c.planeIndex(group.node, 0)
			offsets := make([]int32, len(group.taps))
			for t, tap := range group.taps {
				offsets[t] = int32(c.planeIndex(group.node+tap.dx, tap.dy) - centre)
			}
			banks = append(banks, group.bank.At(offsets))
		}
		c.banks[phaseY] = append(c.banks[phaseY], banks)
	}
	return c.banks[phaseY]
}

// interleave fills line, which starts skip cells into a period, from a run for each phase. The runs are stride apart.
func interleave[T raster.Float](line, phased []T, stride, phases, skip int) {
	if len(line) == 0 {
		return
	}
	if skip > 0 {
		head := min(phases-skip, len(line))
		for i := range head {
			line[i] = phased[(skip+i)*stride]
		}
		line = line[head:]
		phased = phased[1:]
	}
	whole := len(line) / phases
	kernel.Interleave(line, phased, stride, phases, whole)
	tail := line[whole*phases:]
	for i := range tail {
		tail[i] = phased[i*stride+whole]
	}
}
