package surface

import (
	"fmt"
	"math/bits"
	"sync"

	"github.com/demshep/demshep/core/internal/kernel"
	"github.com/demshep/demshep/core/internal/shepard"
)

// A Split is the operator as separable terms, for Float32. Node (a, b) has the weight Σ_k X_k(u, a)·Y_k(v, b) at the
// place (u, v).
type Split struct {
	// Parts has the terms of the value alone, or of each derivative up to an order; see [shepard.PartsOf].
	Parts  []*shepard.Factors
	blocks [][]block // It has each part's terms again, as tables.
}

// A block is a square of the nodes around a point, with their terms as tables for [kernel.Scatter].
type block struct {
	dx, dy int // They lead from the node before the point to the block's first node.
	terms  kernel.Terms
}

// splitTolerances are the share of the relief by which the terms may miss the operator, for each order of
// derivatives. Second derivatives lose more than theirs to the rounding of float32 heights.
var splitTolerances = [...]float64{5.5e-7, 1e-6, 2e-5}

// Splitting takes a while and depends on few things, so a process keeps up to mostSplits of them.
const mostSplits = 32

var splits = struct {
	sync.Mutex
	found map[string]func() *Split
}{found: map[string]func() *Split{}}

// Split returns the terms for an order of derivatives, or nil if the operator is no short sum of terms.
func (m *Model) Split(order int) *Split {
	op := m.Operator
	if op.X.Uneven != nil || op.Y.Uneven != nil || min(op.X.Degree, op.Y.Degree) == 0 {
		return nil
	}
	for _, axis := range []*shepard.Axis{&op.X, &op.Y} {
		// The count of nodes only says where a reversed covering starts, so rasters of many sizes share a split.
		axis.Nodes = 1 + (axis.Nodes-1)%axis.Step
	}
	key := fmt.Sprint(op, order)
	splits.Lock()
	if splits.found[key] == nil {
		if len(splits.found) >= mostSplits {
			clear(splits.found)
		}
		splits.found[key] = sync.OnceValue(func() *Split { return newSplit(op, order) })
	}
	split := splits.found[key]
	splits.Unlock()
	return split()
}

func newSplit(op shepard.Operator, order int) *Split {
	parts := op.Factor(shepard.PartsOf(order), splitTolerances[order])
	if parts == nil {
		return nil
	}
	s := &Split{Parts: parts}
	for _, part := range parts {
		s.blocks = append(s.blocks, blocksOf(part))
	}
	return s
}

// blocksOf cuts the nodes that a part weighs into squares of the size that the kernel takes.
func blocksOf(part *shepard.Factors) []block {
	var blocks []block
	for tapY := 0; tapY < part.Y.Taps; tapY += kernel.Side {
		for tapX := 0; tapX < part.X.Taps; tapX += kernel.Side {
			// Half of the taps lie after the node before the point.
			blocks = append(blocks, block{
				dx: tapX + 1 - part.X.Taps/2,
				dy: tapY + 1 - part.Y.Taps/2,
				terms: kernel.Terms{
					Count: part.Terms,
					X:     cubicTable(&part.X, part.Terms, tapX),
					Y:     cubicTable(&part.Y, part.Terms, tapY),
				},
			})
		}
	}
	return blocks
}

// pieces returns into how many pieces a cell is cut, each with cubics of its own. The more points it took to follow
// the weights across a cell, the more sharply they bend: 20, 36 and 54 points give 16, 64 and 128 pieces. It is a
// power of two, so that a shift finds a piece's cell.
func pieces(f *shepard.Factor) int {
	const sharpFrom = 30
	count := 1 << bits.Len(uint(f.Places()*3/4))
	if f.Places() >= sharpFrom {
		return 2 * count
	}
	return count
}

// cubicKnots are where in a piece a cubic meets the weight that it stands for. They are Chebyshev's points.
var cubicKnots = [4]float64{0, 0.25, 0.75, 1}

// cubicThrough returns the coefficients, the highest power first, of the cubic with these values at cubicKnots.
func cubicThrough(values [4]float64) [4]float64 {
	// These solve c₃t³ + c₂t² + c₁t = value − values[0] at the three other knots.
	p := values[1] - values[0]
	q := values[2] - values[0]
	r := values[3] - values[0]
	return [4]float64{
		(32*p - 32*q + 16*r) / 3,
		(-56*p + 40*q - 16*r) / 3,
		8*p - 8*q/3 + r,
		values[0],
	}
}

// cubicTable fits a cubic to the weight of each of [kernel.Side] taps from a first one, in each piece of a cell. The
// table is indexed by phase, piece, term, power and tap, the last fastest. Taps past the factor's last have zeros.
func cubicTable(f *shepard.Factor, terms, firstTap int) []float32 {
	var atKnots [len(cubicKnots)][]float64 // Each is indexed by term and tap.
	for knot := range atKnots {
		atKnots[knot] = make([]float64, terms*f.Taps)
	}
	count := pieces(f)
	var table []float32
	for piece := range f.Phases * count {
		for knot, t := range cubicKnots {
			fraction := (float64(piece%count) + t) / float64(count)
			f.At(atKnots[knot], shepard.Place{Cell: piece / count, Fraction: fraction})
		}
		for term := range terms {
			var rows [len(cubicKnots) * kernel.Side]float32
			for tap := range min(kernel.Side, f.Taps-firstTap) {
				n := term*f.Taps + firstTap + tap
				cubic := cubicThrough([4]float64{atKnots[0][n], atKnots[1][n], atKnots[2][n], atKnots[3][n]})
				for power, coefficient := range cubic {
					rows[power*kernel.Side+tap] = float32(coefficient)
				}
			}
			table = append(table, rows[:]...)
		}
	}
	return table
}
