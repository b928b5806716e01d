package textgrid

import (
	"regexp"
	"slices"
	"strings"

	"github.com/demshep/demshep/core/internal/crs"
	"github.com/demshep/demshep/core/internal/text"
)

// A table is how the lines of an XYZ file hold its points.
type table struct {
	delimiter byte
	rows      []text.Record // of the head
	width     int           // the cells of a usual row, without any empty ones at its end

	x, y, z    int  // the columns, from 0
	degrees    bool // the header calls x and y longitude and latitude
	unit       string
	headerLine int // 0 if no line names x and y
	firstLine  int // of the points
}

// splitsNumbers tells a delimiter that people also put inside numbers.
func (t *table) splitsNumbers() bool { return t.delimiter == ' ' || t.delimiter == ',' }

// looksLikePoint tells a row with two numbers, and a third that may be missing.
func looksLikePoint(row text.Record) bool {
	numbers, missing := countNumbers(row.Cells)
	return numbers >= 2 && numbers+missing >= 3 && !skipped(row)
}

// findTable picks the delimiter that finds the most points in the head. A file whose name is not a likely one must
// consist mostly of points, since many vector formats have lines of three numbers too.
func findTable(h head, likely bool) (best table, found bool) {
	if len(h.lines) == 0 {
		return table{}, false
	}
	mostPoints, others := 0, 0
	for _, delimiter := range delimitersFor(h.lines[len(h.lines)/2]) {
		t := table{delimiter: delimiter}
		points, rest, widths := 0, 0, map[int]int{}
		for _, line := range h.lines {
			row := splitLine(line, delimiter)
			t.rows = append(t.rows, row)
			if !looksLikePoint(row) {
				if !skipped(row) {
					rest++
				}
				continue
			}
			points++
			width := len(withoutEmptyEnd(row.Cells, 3))
			widths[width]++
			if widths[width] > widths[t.width] {
				t.width = width
			}
		}
		if points > mostPoints {
			best, mostPoints, others = t, points, rest
		}
	}
	if likely {
		return best, mostPoints > 1 || mostPoints == 1 && h.whole
	}
	return best, mostPoints > max(others, 1) && !strings.ContainsAny(h.lines[0].Text, "<{")
}

var (
	// lead is what may stand before the names in a header: "# ", or "# Columns: ".
	lead = regexp.MustCompile(`^\s*[#%/]+\s*(?:\w+ ?[:=]\s)?`)
	// looseUnit is the space in "Height (m)", which must not part the columns.
	looseUnit = regexp.MustCompile(` +([(\[])`)
)

// axesAmong finds the columns that some names give to x and y.
func axesAmong(names []string) (x, y int, degrees, found bool) {
	among := func(wanted []string) int {
		return slices.IndexFunc(names, func(name string) bool { return slices.Contains(wanted, text.Essence(name)) })
	}
	for _, family := range text.Families {
		x = among(family.X)
		y = among(family.Y)
		if x >= 0 && y >= 0 {
			return x, y, family.Degrees, true
		}
	}
	return 0, 0, false, false
}

// namesOn returns a name for each column if a line is a header that names x and y. Headers are often typed by hand, so
// the line may be a comment, or have another delimiter than the rows. mentions tells that it has those names at all.
func (t *table) namesOn(line text.Line) (names []string, mentions bool) {
	commented := isComment(line.Text)
	line.Text = lead.ReplaceAllString(line.Text, "")
	for _, delimiter := range append([]byte{t.delimiter}, text.Delimiters...) {
		tight := line
		if delimiter == ' ' {
			tight.Text = looseUnit.ReplaceAllString(line.Text, "$1")
		}
		names = withoutEmptyEnd(splitLine(tight, delimiter).Cells, 0)
		if _, _, _, found := axesAmong(names); !found || len(names) < 3 {
			continue
		}
		mentions = true
		likeRows := delimiter == t.delimiter && !commented
		switch {
		case len(names) == t.width:
			return names, true
		case likeRows && len(names) == t.width-1 && t.rowsAreNumbered():
			return append([]string{""}, names...), true // R gives its column of row numbers no name.
		case likeRows && (delimiter != ' ' || len(names) < t.width):
			return names, true // The last columns are empty, or have no names.
		}
	}
	return nil, mentions
}

// rowsAreNumbered tells whether each point of the head starts with a whole number of its own.
func (t *table) rowsAreNumbered() bool {
	seen := map[string]bool{}
	for _, row := range t.rows {
		if !looksLikePoint(row) {
			continue
		}
		if seen[row.Cells[0]] || strings.Trim(row.Cells[0], "0123456789") != "" {
			return false
		}
		seen[row.Cells[0]] = true
	}
	return true
}

// findColumns goes by the last header above the points that names x and y. Without one, the first three columns are
// x, y and z.
func (g *grid) findColumns(t *table, lines []text.Line) error {
	var names []string
	doubtful := t.width > 3
	for i, line := range lines {
		if t.isWholePoint(t.rows[i]) {
			break
		}
		found, mentions := t.namesOn(line)
		// Neither a comment nor a row of units, such as "degrees_north,degrees_east,m", overrules a header.
		if found != nil && (names == nil || !isComment(line.Text) && !slices.ContainsFunc(found, isUnit)) {
			names, t.headerLine = found, line.Number
		}
		doubtful = doubtful || mentions || len(t.rows[i].Cells) == t.width && !skipped(t.rows[i])
	}
	if names != nil {
		if err := g.nameColumns(t, names); err != nil {
			return err
		}
	} else if g.yFirst {
		t.y, t.x, t.z = 0, 1, 2
	} else {
		t.x, t.y, t.z = 0, 1, 2
		if doubtful {
			g.reader.Messages.Warn("%s has no header that names x and y, so its first three columns are taken for "+
				"x, y and z", g.name)
		}
	}
	t.findFirstLine()
	return nil
}

func isUnit(cell string) bool { return crs.MetresIn(cell) != 0 }

// isWholePoint tells a point from a title that happens to hold some numbers.
func (t *table) isWholePoint(row text.Record) bool {
	return looksLikePoint(row) && len(withoutEmptyEnd(row.Cells, t.width)) == t.width
}

// nameColumns finds x, y and z among the names of a header.
func (g *grid) nameColumns(t *table, names []string) error {
	t.x, t.y, t.degrees, _ = axesAmong(names)
	if headerCells := len(t.rowOn(t.headerLine).Cells); max(headerCells, len(names)) < t.width && t.splitsNumbers() {
		return g.fault(t.headerLine, "names %d columns, but the rows have %d cells, so a number may be split at a "+
			"comma or a space; name each column, or save the file with plain numbers", len(names), t.width)
	}
	t.width = max(t.width, len(names))
	essences := make([]string, len(names))
	var candidates []int
	for i, name := range names {
		essences[i] = text.Essence(name)
		if i != t.x && i != t.y && essences[i] != "" {
			candidates = append(candidates, i)
		}
	}
	for _, name := range text.HeightNames {
		if i := slices.Index(essences, name); i >= 0 {
			candidates = []int{i}
			break
		}
	}
	if len(candidates) != 1 {
		return g.fault(t.headerLine, "names the columns %s, and it is not clear which holds the heights; "+
			"name that one z", text.Excerpt(strings.Join(names, ",")))
	}
	t.z = candidates[0]
	if unit := text.UnitIn(names[t.z]); unit != "" {
		t.unit = crs.UnitName(crs.MetresIn(unit))
	}
	return nil
}

// rowOn returns the row of the head that is on some line.
func (t *table) rowOn(line int) text.Record {
	return t.rows[slices.IndexFunc(t.rows, func(row text.Record) bool { return row.Number == line })]
}

// findFirstLine passes over titles, rules and a row of units. A row with a fault in one cell is a point, and will be
// refused when it is read.
func (t *table) findFirstLine() {
	for _, row := range t.rows {
		if row.Number <= t.headerLine || skipped(row) {
			continue
		}
		cells := withoutEmptyEnd(row.Cells, t.width)
		numbers, _ := countNumbers([]string{cellAt(cells, t.x), cellAt(cells, t.y), cellAt(cells, t.z)})
		if numbers >= 2 && (len(cells) == t.width || t.headerLine != 0 || looksLikePoint(row) && numbers == 3) {
			t.firstLine = row.Number
			return
		}
		if unit := crs.MetresIn(cellAt(cells, t.z)); unit != 0 && t.headerLine != 0 {
			t.unit = crs.UnitName(unit)
		}
	}
}

// cellAt gives an empty cell past the end of a row.
func cellAt(cells []string, column int) string {
	if column < len(cells) {
		return cells[column]
	}
	return ""
}
