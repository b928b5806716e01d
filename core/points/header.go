package points

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/demshep/demshep/core/internal/text"
)

// A pair is the columns that hold x and y. They are the same column if it holds well-known text.
type pair struct {
	x, y    int
	degrees bool // their names say longitude and latitude
}

// read returns NaN for a coordinate that is missing. bad is the column that cannot be read, or -1.
func (p pair) read(cells []string, decimal byte) (x, y float64, bad int) {
	cell := func(i int) string {
		if i < len(cells) {
			return cells[i]
		}
		return ""
	}
	var okX, okY bool
	if p.x == p.y {
		x, y, okX = parsePoint(cell(p.x))
		okY = okX
	} else {
		x, okX = parseCoordinate(cell(p.x), decimal, "EW")
		y, okY = parseCoordinate(cell(p.y), decimal, "NS")
	}
	switch {
	case !okX:
		return x, y, p.x
	case !okY:
		return x, y, p.y
	}
	return x, y, -1
}

func (p pair) holdsPoint(row Row) bool {
	x, y, bad := p.read(row.Cells, '.')
	return bad < 0 && !math.IsNaN(x+y)
}

// pairsIn lists the readings of a row as a header. wanted are the names that the user gave, if any.
func pairsIn(header []string, wanted []string) (pairs []pair) {
	essences := make([]string, len(header))
	for i, name := range header {
		if len(name) < 60 && strings.ContainsFunc(name, func(r rune) bool { return r > '9' }) {
			essences[i] = text.Essence(name)
		}
	}
	among := func(names []string, matches func(column int, name string) bool) (columns []int) {
		for i := range header {
			if slices.ContainsFunc(names, func(name string) bool { return matches(i, name) }) {
				columns = append(columns, i)
			}
		}
		return columns
	}
	add := func(xs, ys []int) {
		for _, x := range xs[:min(len(xs), 2)] {
			for _, y := range ys[:min(len(ys), 2)] {
				pairs = append(pairs, pair{x, y, slices.Contains(text.Families[2].X, essences[x]) && slices.Contains(text.Families[2].Y, essences[y])})
			}
		}
	}
	if len(wanted) > 0 {
		named := func(name string) []int {
			if exact := among([]string{name}, func(i int, name string) bool { return text.Tidy(header[i]) == name }); len(exact) > 0 {
				return exact
			}
			return among([]string{name}, func(i int, name string) bool { return strings.EqualFold(text.Tidy(header[i]), name) })
		}
		add(named(wanted[0]), named(wanted[len(wanted)-1]))
		return pairs
	}
	like := func(i int, name string) bool { return essences[i] == name }
	for _, family := range text.Families {
		if family.Rank > 0 && len(pairs) > 0 {
			break
		}
		if xs := among(family.X, like); family.Y == nil {
			add(xs, xs)
		} else {
			add(xs, among(family.Y, like))
		}
	}
	return pairs
}

// A layout is one reading of where a table's header and coordinates are.
type layout struct {
	header Row // with the Number 0 if the names are made up
	start  int // the index of the first row of data
	pairs  []pair
	merit  int // among the readings of one file, the highest is taken; 0 means none was found
}

func blank(row Row) bool {
	return !slices.ContainsFunc(row.Cells, func(cell string) bool { return text.Tidy(cell) != "" })
}

func comment(row Row) bool {
	return len(row.Cells) > 0 && strings.HasPrefix(strings.TrimSpace(row.Cells[0]), "#")
}

// findLayout looks through the first rows of a table, which may start with a title.
func findLayout(rows []Row, wanted []string) layout {
	x, errX := strconv.Atoi(strings.Join(wanted[:min(len(wanted), 1)], ""))
	y, errY := strconv.Atoi(strings.Join(wanted[max(len(wanted)-1, 0):], ""))
	if errX == nil && errY == nil && x > 0 && y > 0 {
		return numberedLayout(rows, pair{x: x - 1, y: y - 1})
	}
	var best layout
	for i, row := range rows {
		if comment(row) && strings.TrimSpace(row.Cells[0]) == "#" && i+1 < len(rows) && len(rows[i+1].Cells) == len(row.Cells)-1 {
			row.Cells = row.Cells[1:] // "# x y", as numpy and GMT write it
		}
		pairs := pairsIn(row.Cells, wanted)
		if len(pairs) == 0 {
			continue
		}
		// A title may mention x and y too, but no point follows it.
		found := layout{row, i + 1, pairs, 1}
		if next := slices.IndexFunc(rows[i+1:], func(r Row) bool { return !blank(r) }); next >= 0 && pairs[0].holdsPoint(rows[i+1+next]) {
			found.merit = 2 * headRows
			return found
		}
		if best.merit == 0 {
			best = found
		}
	}
	if best.merit == 0 && len(wanted) == 0 {
		// Bare numbers are clear only if there are two of them.
		bare := numberedLayout(rows, pair{x: 0, y: 1})
		if first := slices.IndexFunc(rows, func(r Row) bool { return !blank(r) && !comment(r) }); first == bare.start && len(bare.header.Cells) == 2 {
			return bare
		}
	}
	return best
}

// numberedLayout takes the row above the first point for the header, if it is wide enough to be one.
func numberedLayout(rows []Row, p pair) (l layout) {
	l.start = slices.IndexFunc(rows, p.holdsPoint)
	if l.start < 0 {
		return layout{}
	}
	l.pairs, l.merit = []pair{p}, 1
	for _, row := range rows {
		if p.holdsPoint(row) {
			l.merit++
		}
	}
	for i := l.start - 1; i >= 0; i-- {
		if _, _, bad := p.read(rows[i].Cells, '.'); bad >= 0 && len(rows[i].Cells) > max(p.x, p.y) {
			l.header, l.start = rows[i], i+1
			return l
		} else if len(rows[i].Cells) > max(p.x, p.y) {
			l.start = i // a row without coordinates
		}
	}
	for i := range rows[slices.IndexFunc(rows, p.holdsPoint)].Cells {
		l.header.Cells = append(l.header.Cells, fmt.Sprint("column_", i+1))
	}
	l.header.Cells[p.x] = "wkt"
	if p.x != p.y {
		l.header.Cells[p.x], l.header.Cells[p.y] = "x", "y"
	}
	return l
}
