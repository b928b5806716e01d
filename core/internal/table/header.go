package table

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/demshep/demshep/core/internal/text"
)

// A layout is one reading of where a table's header and coordinates are.
type layout struct {
	head   []Row // the first rows, header and all
	header Row   // with the Number 0 if the names are made up
	start  int   // the index in head of the first row of data
	pairs  []Pair
	merit  int // among the readings of one file, the highest is taken; 0 means none was found
}

// A layout without a header has a merit of one for each point in its head. So a header that a point follows beats
// any of those, and one that none follows beats only nothing.
const (
	meritOfLoneHeader = 1
	meritOfHeader     = 2 * headRows
)

func blank(row Row) bool {
	return !slices.ContainsFunc(row.Cells, func(cell string) bool { return text.Tidy(cell) != "" })
}

func comment(row Row) bool {
	return len(row.Cells) > 0 && strings.HasPrefix(strings.TrimSpace(row.Cells[0]), "#")
}

// findLayout looks through the first rows of a table, which may start with a title.
func (o opening) findLayout(head []Row) layout {
	wanted := o.wanted
	if pair, areNumbers := numberedPair(wanted); areNumbers {
		return numberedLayout(head, pair)
	}
	named := namedLayout(head, wanted)
	if named.merit > 0 || len(wanted) > 0 {
		return named
	}
	// Bare numbers are clear only if there are no more than are needed, and nothing stands above them.
	needed := 2
	if o.Heights {
		needed = 3
	}
	bare := numberedLayout(head, Pair{X: 0, Y: 1})
	first := slices.IndexFunc(head, func(row Row) bool { return !blank(row) && !comment(row) })
	if first == bare.start && hasJust(needed, head, bare) {
		return bare
	}
	return layout{}
}

// hasJust tells whether a layout has so many columns, or more that are empty, as after a delimiter at each line's end.
func hasJust(columns int, head []Row, l layout) bool {
	hasMore := func(row Row) bool {
		return !comment(row) && len(row.Cells) > columns && !blank(Row{Cells: row.Cells[columns:]})
	}
	width := len(l.header.Cells)
	return width == columns || width > columns && !slices.ContainsFunc(head, hasMore)
}

func numberedPair(wanted []string) (pair Pair, areNumbers bool) {
	if len(wanted) == 0 {
		return Pair{}, false
	}
	x, errX := strconv.Atoi(wanted[0])
	y, errY := strconv.Atoi(wanted[len(wanted)-1])
	return Pair{X: x - 1, Y: y - 1}, errX == nil && errY == nil && x > 0 && y > 0
}

// namedLayout finds the row that names the coordinates.
func namedLayout(head []Row, wanted []string) layout {
	var best layout
	for i, row := range head {
		below := head[i+1:]
		startsWithHash := comment(row) && strings.TrimSpace(row.Cells[0]) == "#"
		if startsWithHash && len(below) > 0 && len(below[0].Cells) == len(row.Cells)-1 {
			row.Cells = row.Cells[1:] // "# x y", as numpy and GMT write it
		}
		pairs := pairsIn(row.Cells, wanted)
		if len(pairs) == 0 {
			continue
		}
		found := layout{head: head, header: row, start: i + 1, pairs: pairs, merit: meritOfLoneHeader}
		// A title may mention x and y too, but no point follows it.
		next := slices.IndexFunc(below, func(row Row) bool { return !blank(row) })
		if next >= 0 && pairs[0].places(below[next]) {
			found.merit = meritOfHeader
			return found
		}
		if best.merit == 0 {
			best = found
		}
	}
	return best
}

// pairsIn lists the readings of a row as a header.
func pairsIn(header, wanted []string) []Pair {
	essences := essencesOf(header)
	if len(wanted) > 0 {
		xs := columnsNamed(header, wanted[0])
		ys := columnsNamed(header, wanted[len(wanted)-1])
		return combine(xs, ys, essences)
	}
	var pairs []Pair
	for _, family := range text.Families {
		if family.Rank > 0 && len(pairs) > 0 {
			break
		}
		xs := columnsWhere(essences, func(essence string) bool { return slices.Contains(family.X, essence) })
		ys := columnsWhere(essences, func(essence string) bool { return slices.Contains(family.Y, essence) })
		if family.Y == nil {
			ys = xs // well-known text
		}
		pairs = append(pairs, combine(xs, ys, essences)...)
	}
	return pairs
}

// essencesOf returns the names as [text.Families] spell them. It spares that work on numbers and long texts.
func essencesOf(header []string) []string {
	const longestName = 60
	essences := make([]string, len(header))
	for i, name := range header {
		if len(name) < longestName && strings.ContainsFunc(name, func(r rune) bool { return r > '9' }) {
			essences[i] = text.Essence(name)
		}
	}
	return essences
}

// columnsNamed ignores case only if no name matches exactly.
func columnsNamed(header []string, name string) []int {
	exact := columnsWhere(header, func(cell string) bool { return text.Tidy(cell) == name })
	if len(exact) > 0 {
		return exact
	}
	return columnsWhere(header, func(cell string) bool { return strings.EqualFold(text.Tidy(cell), name) })
}

func columnsWhere(cells []string, matches func(cell string) bool) []int {
	var columns []int
	for i, cell := range cells {
		if matches(cell) {
			columns = append(columns, i)
		}
	}
	return columns
}

// combine pairs each x with each y. Two of either are enough to show that a header is ambiguous.
func combine(xs, ys []int, essences []string) []Pair {
	var pairs []Pair
	for _, x := range xs[:min(len(xs), 2)] {
		for _, y := range ys[:min(len(ys), 2)] {
			pairs = append(pairs, Pair{X: x, Y: y, Degrees: nameDegrees(essences[x], essences[y])})
		}
	}
	return pairs
}

func nameDegrees(x, y string) bool {
	for _, family := range text.Families {
		if family.Degrees && slices.Contains(family.X, x) && slices.Contains(family.Y, y) {
			return true
		}
	}
	return false
}

// numberedLayout takes the row above the first point for the header, if it is wide enough to be one.
func numberedLayout(head []Row, p Pair) layout {
	firstPoint := slices.IndexFunc(head, p.places)
	if firstPoint < 0 {
		return layout{}
	}
	l := layout{head: head, start: firstPoint, pairs: []Pair{p}, merit: meritOfLoneHeader}
	for _, row := range head {
		if p.places(row) {
			l.merit++
		}
	}
	for i, row := range slices.Backward(head[:firstPoint]) {
		if len(row.Cells) <= max(p.X, p.Y) {
			continue
		}
		if _, _, bad := p.read(row.Cells, '.'); bad >= 0 {
			l.header = row
			l.start = i + 1
			return l
		}
		l.start = i // a row of data whose coordinates are missing
	}
	l.header.Cells = madeUpNames(len(head[firstPoint].Cells), p)
	return l
}

func madeUpNames(count int, p Pair) []string {
	names := make([]string, count)
	for i := range names {
		names[i] = fmt.Sprint("column_", i+1)
	}
	if p.IsWKT() {
		names[p.X] = "wkt"
	} else {
		names[p.X], names[p.Y] = "x", "y"
	}
	return names
}
