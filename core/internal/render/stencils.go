package render

import (
	"math"
	"slices"
	"sync"

	"github.com/demshep/demshep/core/internal/kernel"
	"github.com/demshep/demshep/core/internal/raster"
	"github.com/demshep/demshep/core/internal/shepard"
	"github.com/demshep/demshep/core/internal/warp"
)

const (
	// Beyond these, a table costs more than it saves.
	maxPhases      = 128
	maxStencilTaps = 4 << 20
	// groupPhases is how many phases the kernel makes at once, from one pass over the nodes.
	groupPhases = 4
)

// A stencilTable holds the operator as convolutions, for target cells that repeat their places. The operator is
// linear, so a cell is Σ w(dx, dy)·z(i + dx, j + dy), with (i, j) the node before it and weights that depend only on
// its two phases.
type stencilTable[T raster.Float] struct {
	op    shepard.Operator
	x, y  period
	order int
	parts []int // These are the parts of a jet that are wanted; see [shepard.PartsOf].
	// flipped tells that a row's groups also make the row that mirrors it about the middle between two rows of nodes.
	flipped bool
	// rows has, for each phase down, the groups of each part, from left to right. They are built when first needed.
	rows []func() [][]stencilGroup[T]
}

// A tap is a node, counted from the node before a cell.
type tap struct{ dx, dy int }

// A stencilGroup makes up to four phases that follow the same node.
type stencilGroup[T raster.Float] struct {
	phase, node int // They are the first of the phases, and that node, both counted within the period.
	taps        []tap
	bank        kernel.Bank[T] // It lacks its offsets, which depend on the tile.
}

// A stencilAt returns the weights of the nodes for a place, and for derivatives up to the table's order.
type stencilAt func(x, y shepard.Place) shepard.Stencil

// newStencilTable takes a target's axes among the nodes. It returns nil where a table does not pay. With byPart, the
// caller makes all rows of one part before the next part, and its cells are Float32.
func newStencilTable[T raster.Float](
	op shepard.Operator, x, y warp.AxisStep, order int, byPart bool, stencil stencilAt,
) *stencilTable[T] {
	_, phasesX := x.Ratio()
	_, phasesY := y.Ratio()
	if x.Step() < 0 || max(phasesX, phasesY) > maxPhases {
		return nil
	}
	t := &stencilTable[T]{
		op:    op,
		x:     newPeriod(x, op.X.Step),
		y:     newPeriod(y, op.Y.Step),
		order: order,
		parts: shepard.PartsOf(order),
	}
	stencils := t.x.phases * t.y.phases * len(t.parts)
	tapsInStencil := 2 * op.ReachX * 2 * op.ReachY
	if t.x.phases > maxPhases || stencils*tapsInStencil > maxStencilTaps {
		return nil
	}
	halves := op.X.Step == 1 && op.Y.Step == 1 && t.x.halves() && t.y.halves()
	t.flipped = halves && (order == 0 || byPart && t.x.phases >= groupPhases)
	for phase := range t.y.phases {
		t.rows = append(t.rows, sync.OnceValue(func() [][]stencilGroup[T] { return t.buildRow(phase, stencil) }))
	}
	return t
}

// symmetric tells whether phases that mirror each other across share their stencils. A covering with patches further
// apart than one node has a left and a right. A derivative may change its sign, which only a flipped table mends.
func (t *stencilTable[T]) symmetric() bool { return t.flipped || t.order == 0 && t.op.X.Step == 1 }

// buildRow returns the groups of each part, for one phase down.
func (t *stencilTable[T]) buildRow(phaseY int, stencil stencilAt) [][]stencilGroup[T] {
	groups := make([][]stencilGroup[T], len(t.parts))
	y := t.y.place(phaseY)
	for first := 0; first < t.x.phases; {
		// These are the stencils of the phases from first on that follow the same node.
		node := t.x.place(first).Cell
		var stencils []shepard.Stencil
		for phase := first; t.x.place(phase).Cell == node; phase++ {
			stencils = append(stencils, stencil(t.x.place(phase), y))
		}
		add := func(part, s int, group stencilGroup[T]) {
			group.phase = first + s
			group.node = node - t.x.place(0).Cell
			groups[part] = append(groups[part], group)
		}

		plain := t.unmirrored(first, len(stencils))
		for s := 0; s < plain; s += groupPhases {
			for k, part := range t.parts {
				add(k, s, t.merge(stencils[s:min(s+groupPhases, plain)], part))
			}
		}
		// The others are taken from both ends inwards, two and their two images at a time.
		for s, last := plain, len(stencils)-1; s <= last; s, last = s+2, last-2 {
			if last-s < 2 && s > plain {
				s, last = s-1, last+1 // The middle ones share a group with the pair around them.
			}
			for k, part := range t.parts {
				add(k, s, t.mirror(stencils[s:s+2], last-s, part))
			}
		}
		first += len(stencils)
	}
	return groups
}

// unmirrored takes count phases from first on, which follow one node. It returns how many at their start have no
// mirror image among them: none, the one on the node, or all.
func (t *stencilTable[T]) unmirrored(first, count int) int {
	for _, onNode := range []int{1, 0} {
		// A lone pair takes a group for itself, in which each is also the other's image. That still halves its cost.
		pays := count-onNode >= groupPhases || count == 2 && onNode == 0
		if t.symmetric() && pays && t.x.mirrored(first+onNode, first+count-1) {
			return onNode
		}
	}
	return count
}

// weightOf leaves out weights too small to matter, whose subnormal products would slow the processor down.
func weightOf[T raster.Float](w float64) T {
	const negligible = 1e-20
	if math.Abs(w) < negligible {
		return 0
	}
	return T(w)
}

// merge makes one part of up to four stencils, which share their taps.
func (t *stencilTable[T]) merge(stencils []shepard.Stencil, part int) stencilGroup[T] {
	group := stencilGroup[T]{bank: kernel.Bank[T]{Kind: kernel.Four}}
	if len(stencils) == 1 {
		group.bank.Kind = kernel.Single
	}
	if part == 0 {
		group.bank.Keep = 1
	}
	for dy := 1 - t.op.ReachY; dy <= t.op.ReachY; dy++ {
		for dx := 1 - t.op.ReachX; dx <= t.op.ReachX; dx++ {
			if dx == 0 && dy == 0 {
				continue // The kernel weighs the rises above this node, so it needs no weight.
			}
			var weights [groupPhases]T
			for s := range stencils {
				weights[s] = weightOf[T](stencils[s].At(dx, dy).Parts()[part])
			}
			if weights != [groupPhases]T{} {
				group.taps = append(group.taps, tap{dx: dx, dy: dy})
				group.bank.Weights = append(group.bank.Weights, weights[:group.bank.Kind.Count()]...)
			}
		}
	}
	return group
}

// hadamard is the matrix of signs that turns a node and its three mirror images (across, down and both) into sums
// that mirroring only changes the sign of. Its upper left quarter does the same for a node and one image. The kernel
// weighs those sums once, and gets a stencil's result and its images' by adding and subtracting the products.
var hadamard = [4][4]float64{
	{1, 1, 1, 1},
	{1, -1, 1, -1},
	{1, 1, -1, -1},
	{1, -1, -1, 1},
}

// mirror makes one part of two phases and of their images across, of which the first lies apart phases on.
func (t *stencilTable[T]) mirror(stencils []shepard.Stencil, apart, part int) stencilGroup[T] {
	group := stencilGroup[T]{bank: kernel.Bank[T]{Kind: kernel.Mirrored, Mirror: apart}}
	if part == 0 {
		group.bank.Keep = 1
	}
	lastRow := t.op.ReachY
	if t.flipped {
		group.bank.Kind = kernel.Flipped
		group.bank.Flip = t.x.phases
		lastRow = 0
	}
	for dy := 1 - t.op.ReachY; dy <= lastRow; dy++ {
		for dx := 1 - t.op.ReachX; dx <= 0; dx++ {
			images := []tap{{dx: dx, dy: dy}, {dx: 1 - dx, dy: dy}}
			if t.flipped {
				images = append(images, tap{dx: dx, dy: 1 - dy}, tap{dx: 1 - dx, dy: 1 - dy})
			}
			weights := signedSumWeights[T](stencils, images, part)
			if slices.ContainsFunc(weights, func(w T) bool { return w != 0 }) {
				group.taps = append(group.taps, images...)
				group.bank.Weights = append(group.bank.Weights, weights...)
			}
		}
	}
	return group
}

// signedSumWeights returns, for each sum that hadamard makes of a node's images, each stencil's weight for it. The
// matrix is its own inverse, but for a division by its size.
func signedSumWeights[T raster.Float](stencils []shepard.Stencil, images []tap, part int) (weights []T) {
	for _, signs := range hadamard[:len(images)] {
		for s := range stencils {
			sum := 0.0
			for n, image := range images {
				sum += signs[n] * stencils[s].At(image.dx, image.dy).Parts()[part]
			}
			weights = append(weights, weightOf[T](sum/float64(len(images))))
		}
	}
	return weights
}
