package surface

import (
	"fmt"
	"math/bits"
	"sync"

	"github.com/demshep/demshep/core/internal/kernel"
	"github.com/demshep/demshep/core/internal/shepard"
)

// A Split is the operator as separable terms, for Float32: its value, or its derivatives up to an order.
type Split struct {
	Parts  []*shepard.Factors
	blocks [][]block // of each part
}

// A block is a square of the window, with its terms as tables for [kernel.Scatter].
type block struct {
	dx, dy int // its first node, from the point's cell
	terms  kernel.Terms
}

// Splitting takes a while and depends on few things, so a process keeps what it has found.
var splits = struct {
	sync.Mutex
	found map[string]func() *Split
}{found: map[string]func() *Split{}}

// Split returns nil for an operator that has no short sum of terms.
func (m *Model) Split(order int) *Split {
	op := m.Operator
	if op.X.Uneven != nil || op.Y.Uneven != nil || min(op.X.Degree, op.Y.Degree) == 0 {
		return nil
	}
	for _, a := range []*shepard.Axis{&op.X, &op.Y} {
		// Only where a reversed covering starts depends on the count of nodes.
		a.Nodes = 1 + (a.Nodes-1)%a.Step
	}
	key := fmt.Sprint(op, order)
	splits.Lock()
	if splits.found[key] == nil {
		const mostKept = 32
		if len(splits.found) >= mostKept {
			clear(splits.found)
		}
		splits.found[key] = sync.OnceValue(func() *Split { return newSplit(op, order) })
	}
	split := splits.found[key]
	splits.Unlock()
	return split()
}

func newSplit(op shepard.Operator, order int) *Split {
	// Second derivatives lose more than this to the rounding of float32 heights.
	tolerance := [...]float64{5.5e-7, 1e-6, 2e-5}[order]
	s := &Split{Parts: op.Factor(shepard.PartsOf(order), tolerance)}
	if s.Parts == nil {
		return nil
	}
	for _, f := range s.Parts {
		var blocks []block
		for b := 0; b < f.Y.Taps; b += kernel.Side {
			for a := 0; a < f.X.Taps; a += kernel.Side {
				blocks = append(blocks, block{a + 1 - f.X.Taps/2, b + 1 - f.Y.Taps/2, kernel.Terms{Count: f.Terms, X: cubicTable(&f.X, f.Terms, a), Y: cubicTable(&f.Y, f.Terms, b)}})
			}
		}
		s.blocks = append(s.blocks, blocks)
	}
	return s
}

// pieces returns into how many a cell is cut, each with cubics of its own. It is a power of two.
func pieces(f *shepard.Factor) int { return 1 << bits.Len(uint(f.Places()*3/4)) * (1 + f.Places()/30) }

// cubicTable lays out the taps from a first one as [kernel.Terms] wants them, for each phase and piece.
func cubicTable(f *shepard.Factor, terms, first int) (table []float32) {
	var at [4][]float64
	for i := range at {
		at[i] = make([]float64, terms*f.Taps)
	}
	count := pieces(f)
	for piece := range f.Phases * count {
		for i, t := range [...]float64{0, 0.25, 0.75, 1} {
			f.At(at[i], shepard.Place{Cell: piece / count, Fraction: (float64(piece%count) + t) / float64(count)})
		}
		for k := range terms {
			var rows [4 * kernel.Side]float32
			for a := range min(kernel.Side, f.Taps-first) {
				n := k*f.Taps + first + a
				p, q, r := at[1][n]-at[0][n], at[2][n]-at[0][n], at[3][n]-at[0][n]
				for power, c := range [...]float64{(32*p - 32*q + 16*r) / 3, (-56*p + 40*q - 16*r) / 3, 8*p - 8*q/3 + r, at[0][n]} {
					rows[power*kernel.Side+a] = float32(c)
				}
			}
			table = append(table, rows[:]...)
		}
	}
	return table
}
