package render

import (
	"cmp"
	"context"

	"github.com/demshep/demshep/core/internal/kernel"
	"github.com/demshep/demshep/core/internal/option"
	"github.com/demshep/demshep/core/internal/raster"
)

// A convolver renders tiles from a stencil table.
type convolver[T raster.Float] struct {
	rows  *rowFinisher[T]
	table *stencilTable[T]
	side  int // see Scene.PieceSide

	// planes holds the field's columns sorted by their remainder in the period,
	// so that the cells of one phase read adjacent values.
	planes      []T
	planeStride int
	lead        int // periods in planes before the tile's first

	// banks are the table's, by row phase, part and group, placed in planes whose stride is banksFor.
	banks    [][][]kernel.Bank[T]
	banksFor int

	phased []T
}

func newConvolver[T raster.Float](s *Scene, table *stencilTable[T]) *convolver[T] {
	return &convolver[T]{rows: newRowFinisher[T](s, table.x.lattice, table.y.lattice), table: table, side: s.PieceSide()}
}

func (c *convolver[T]) PieceSize() (width, height int) {
	return cmp.Or(c.side, 2048), cmp.Or(c.side, 128)
}

func (c *convolver[T]) Render(ctx context.Context, dst raster.Array) error {
	dst, err := c.rows.load(dst)
	x, w := c.table.x, raster.Rect(dst.Window)
	if err != nil || w.Empty() {
		return err
	}
	firstPeriod, skip := x.split(w.X)
	periods := (skip + w.Width + x.phases - 1) / x.phases
	c.sortColumns(x.lattice.Place(x.first+firstPeriod*x.phases).Cell, periods)

	for j := range w.Height {
		if err := ctx.Err(); err != nil {
			return err
		}
		out := raster.Row[T](dst, j)
		switch {
		case c.table.flipped:
			c.convolveRowPair(dst, j, skip, periods)
		case c.rows.product == option.Height:
			c.convolveRow(w.Y+j, 0, skip, periods, out, nil)
		default:
			c.rows.derivatives.Resize(len(out), option.Order(c.rows.product))
			for k, line := range c.rows.derivatives.List()[:len(c.table.parts)] {
				c.convolveRow(w.Y+j, k, skip, periods, line, nil)
			}
		}
		c.rows.finish(w.X, w.Y+j, out)
	}
	return nil
}

// sortColumns fills planes for periods that start at a node. Columns that the
// field lacks are 0; only cells outside the tile see them.
func (c *convolver[T]) sortColumns(firstNode, periods int) {
	nodes := c.table.x.nodes
	c.lead = (c.rows.model.Operator.ReachX + nodes - 1) / nodes
	c.planeStride = periods + 2*c.lead
	c.planes = raster.Sized(c.planes, c.rows.field.Window.Height*nodes*c.planeStride+kernel.Slack)
	clear(c.planes)
	for j := range c.rows.field.Window.Height {
		row := c.rows.field.Nodes.Z[j*c.rows.field.Nodes.Stride:][:c.rows.field.Window.Width]
		for remainder := range nodes {
			plane := c.planes[(j*nodes+remainder)*c.planeStride:][:c.planeStride]
			i := firstNode - c.lead*nodes + remainder - c.rows.field.Window.X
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
	period := raster.FloorDiv(column, nodes)
	return (row*nodes+column-period*nodes)*c.planeStride + period
}

// convolveRowPair makes row j of dst together with its mirror image, unless that has made it already.
func (c *convolver[T]) convolveRowPair(dst raster.Array, j, skip, periods int) {
	_, phase := c.table.y.split(dst.Y + j)
	switch image := j + c.table.y.phases - 1 - 2*phase; {
	case image < 0:
		c.convolveRow(dst.Y+image, 0, skip, periods, nil, raster.Row[T](dst, j))
	case image >= dst.Height:
		c.convolveRow(dst.Y+j, 0, skip, periods, raster.Row[T](dst, j), nil)
	case image > j:
		c.convolveRow(dst.Y+j, 0, skip, periods, raster.Row[T](dst, j), raster.Row[T](dst, image))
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
	c.phased = raster.Sized(c.phased, (2*phases+3)*stride)
	nodeRow := c.table.y.lattice.Place(row).Cell - c.rows.field.Window.Y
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
func interleave[T raster.Float](line, phased []T, stride, phases, skip int) {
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
