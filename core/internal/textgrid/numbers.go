package textgrid

import (
	"math"
	"slices"
	"strings"

	"github.com/demshep/demshep/core/internal/text"
)

// voidWords stand for a void in grids, besides those that do in any table.
var voidWords = []string{
	"*", "nodata", "no_data", "no data", "-nan", "+nan", "inf", "-inf", "+inf", "infinity", "-infinity",
	"-nan(ind)", "1.#qnan", "-1.#qnan", "1.#ind", "-1.#ind", "1.#inf", "-1.#inf",
}

// parseCell is [text.ParseNumber], but knows Fortran's exponents, and gives NaN for a cell that says it has no value.
func parseCell(cell string, decimal byte) (value float64, mark byte, ok bool) {
	if value, mark, ok := text.ParseNumber(cell, decimal); ok {
		return value, mark, true
	}
	word := strings.ToLower(text.Tidy(cell))
	if value, mark, ok := text.ParseNumber(strings.Replace(word, "d", "e", 1), decimal); ok {
		return value, mark, true
	}
	return math.NaN(), 0, text.IsMissing(cell) || slices.Contains(voidWords, word)
}

// countNumbers counts the cells that hold a number, and those that say that it is missing.
func countNumbers(cells []string) (numbers, missing int) {
	for _, cell := range cells {
		value, _, ok := parseCell(cell, '.')
		switch {
		case ok && math.IsNaN(value):
			missing++
		case ok:
			numbers++
		}
	}
	return numbers, missing
}

// A markTally is what some numbers show of one mark, the point or the comma.
type markTally struct {
	proofs int // how many have it for their decimal mark beyond doubt
	// These tell of the undecided numbers, such as 1,234, in which the mark may also part thousands.
	line    int     // of the first, or 0
	example string  // the first
	largest float64 // the size of the largest, if the mark parts thousands
}

// A spelling reads one kind of number in a file, the heights or the coordinates, and keeps count of their marks.
type spelling struct {
	decimal      byte // the mark that undecided numbers are read with
	point, comma markTally
}

func (s *spelling) tally(mark byte) *markTally {
	if mark == ',' {
		return &s.comma
	}
	return &s.point
}

// read is parseCell for a cell on some line.
func (s *spelling) read(cell string, line int) (value float64, ok bool) {
	value, proven, ok := parseCell(cell, s.decimal)
	if proven != 0 {
		s.tally(proven).proofs++
		return value, ok
	}
	at := strings.IndexAny(cell, ".,")
	if at < 0 || math.IsNaN(value) {
		return value, ok
	}
	tally := s.tally(cell[at])
	if tally.line == 0 {
		tally.line, tally.example = line, text.Tidy(cell)
	}
	size := math.Abs(value)
	if cell[at] == s.decimal {
		size *= 1000
	}
	tally.largest = max(tally.largest, size)
	return value, ok
}

// proven returns the decimal mark of all those numbers that show theirs, or 0 if there are none or they disagree.
func (s *spelling) proven() byte {
	switch {
	case s.point.proofs > 0 && s.comma.proofs == 0:
		return '.'
	case s.comma.proofs > 0 && s.point.proofs == 0:
		return ','
	}
	return 0
}

// readRightly tells whether the numbers so far would be the same with this decimal mark.
func (s *spelling) readRightly(decimal byte) bool {
	return decimal == s.decimal || s.point.line == 0 && s.comma.line == 0
}

// highestGround is beyond any height or depth on Earth, in feet too. A greater number has no thousands in it.
const highestGround = 40_000

// chooseDecimal settles the undecided numbers of one kind: by the others of that kind, or else by those of the other
// kind. No number of the kind is larger than limit.
func (g *grid) chooseDecimal(own, other *spelling, delimiter byte, limit float64) (byte, error) {
	if mark := own.proven(); mark != 0 {
		return mark, nil
	}
	mixed := own.point.proofs > 0
	decimal, thousands := byte('.'), own.comma
	if other.proven() == ',' && !mixed {
		decimal, thousands = ',', own.point
	}
	if thousands.line == 0 {
		return decimal, nil
	}
	hinted := other.proven() != 0 || delimiter == ','
	if mixed || !hinted || thousands.largest > limit {
		return 0, g.fault(thousands.line, "has the number %s, and no other shows whether its comma or point marks "+
			"decimals or thousands; save the file with decimal points and no thousands separators", thousands.example)
	}
	g.warn(thousands.line, "has the number %s, which is read as a whole number with a thousands separator; "+
		"if it has decimals, save the file with decimal points throughout", thousands.example)
	return decimal, nil
}
