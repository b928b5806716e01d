package textgrid

import (
	"math"
	"strings"

	"github.com/demshep/demshep/core/internal/text"
)

// endingCells is how many of a file's last numbers are compared.
const endingCells = 16

// An ending holds the last cells of a file that are of one kind. A file that is cut inside its last number has all
// the values that it should have, so only their shape can tell.
type ending struct {
	cells [endingCells]string // cell number i is at i % endingCells
	count int
}

func (e *ending) add(cell string) {
	e.cells[e.count%endingCells] = cell
	e.count++
}

// fromLast returns the cell that came so many before the last.
func (e *ending) fromLast(back int) string { return text.Tidy(e.cells[(e.count-1-back)%endingCells]) }

// decimalsIn counts the characters from a number's decimal mark on.
func decimalsIn(cell string) int {
	if at := strings.LastIndexAny(cell, ".,"); at >= 0 {
		return len(cell) - at
	}
	return 0
}

// checkEnding judges the last number of a file whose last line has no line end. Many whole files lack that too.
func (g *grid) checkEnding(e *ending, line int, decimal byte) error {
	const leastCompared = 3
	if line == 0 || e.count == 0 {
		return nil
	}
	last := e.fromLast(0)
	lastValue, _, _ := parseCell(last, decimal)
	compared, fewest, most, smallest := 0, math.MaxInt, 0, math.Inf(1)
	for back := 1; back < min(e.count, endingCells); back++ {
		cell := e.fromLast(back)
		value, _, _ := parseCell(cell, decimal)
		if math.IsNaN(value) {
			continue
		}
		compared++
		fewest = min(fewest, decimalsIn(cell))
		most = max(most, decimalsIn(cell))
		smallest = min(smallest, math.Abs(value))
	}
	if compared < leastCompared || math.IsNaN(lastValue) {
		return nil
	}
	// Losing a digit before the decimal mark leaves a tenth of a number, give or take the slope of the ground.
	const shrinkage = 4
	lostDecimals := fewest == most && decimalsIn(last) < fewest
	lostDigits := decimalsIn(last) == 0 && shrinkage*math.Abs(lastValue) < smallest
	switch {
	case lostDecimals && lostDigits:
		return g.fault(line, "ends in %s, which is shorter than the numbers before it, and has no line end; the file "+
			"is cut short, so fetch or make it again, or end that line if it is whole", last)
	case lostDecimals || lostDigits:
		g.warn(line, "ends in %s, which is shorter than the numbers before it, and has no line end; "+
			"the file may be cut short", last)
	}
	return nil
}
