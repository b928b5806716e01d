package points

import (
	"cmp"
	"fmt"
	"io"
	"math"
	"slices"
	"strings"

	"github.com/demshep/demshep/core"
	"github.com/demshep/demshep/core/internal/job"
	"github.com/demshep/demshep/core/internal/text"
)

// The start of a table, which shows its header and its way of writing numbers, is read ahead up to these limits.
const (
	headRows  = 200
	headBytes = 4 << 20
)

// A table hands out points with the cells of their rows.
type table struct {
	name    string
	unit    string // "line", "row" or "feature", for messages
	columns []string
	next    func() (Row, error) // X and Y are NaN in a row without coordinates
	done    func() float64      // the share that has been read, or 0 if that is unknown
	close   func()
	files   []string

	coordinates *pair // nil if the points are geometry
	style       style
	padded      bool // spaces follow the header's delimiters, so they are layout and not text
	remarks     int  // the lines of comment that were left out

	vector Vector // nil for delimited text
	layer  Layer
	copies bool // the rows are the layer's features, with its fields for columns
}

// A style is how delimited text is written.
type style struct {
	delimiter, decimal byte
	marked             bool // it starts with a byte-order mark
}

// A search says how to find the coordinates among a table's columns.
type search struct {
	wanted     []string // names or numbers, or none
	geographic bool     // the points are expected in degrees
	monitor    core.Monitor
}

func readHead[T any](next func() (T, error), size func(T) int) (head []T, err error) {
	for bytes := 0; len(head) < headRows && bytes < headBytes; {
		item, err := next()
		if err == io.EOF {
			break
		} else if err != nil {
			return head, err
		}
		head, bytes = append(head, item), bytes+size(item)
	}
	return head, nil
}

// rowSize estimates the bytes that a row takes in memory.
func rowSize(r Row) int {
	bytes := 80
	for _, cell := range r.Cells {
		bytes += 17 + len(cell)
	}
	return bytes
}

func rowsOf(records *text.Records) func() (Row, error) {
	return func() (Row, error) {
		record, err := records.Next()
		return Row{Number: record.Number, Cells: record.Cells}, err
	}
}

// textTable reads delimited text, with whichever delimiter makes the best sense of its start.
func textTable(lines *text.Lines, s search) (*table, error) {
	head, err := readHead(lines.Next, func(l text.Line) int { return len(l.Text) })
	if err != nil {
		return nil, err
	}
	t := &table{name: lines.Name, unit: "line", style: style{marked: lines.Marked}}
	candidates := text.Delimiters
	if len(head) > 0 {
		if stated, found := text.StatedDelimiter(head[0]); found {
			candidates, head = stated, head[1:]
		}
	}
	var best layout
	var rows []Row
	var fault error
	for _, delimiter := range []byte(candidates) {
		records := rowsOf(&text.Records{Name: t.name, Delimiter: delimiter, NextLine: text.Replay(head, nil)})
		split, err := readHead(records, func(Row) int { return 0 })
		if len(split) == 0 {
			fault = err
		}
		found := findLayout(split, s.wanted)
		// Between equals, a space is the least likely delimiter: "x, y" has one too.
		if found.merit > best.merit || found.merit > 0 && found.merit == best.merit && t.style.delimiter == ' ' && found.header.Number > 0 {
			best, rows, t.style.delimiter = found, split, delimiter
		}
	}
	if best.merit == 0 {
		first := slices.IndexFunc(head, func(l text.Line) bool { return text.Tidy(l.Text) != "" })
		if first < 0 {
			return nil, core.Errorf(core.CodeInput, "%s is empty; give a header such as x,y and a point on each line", t.name)
		}
		return nil, cmp.Or(fault, t.noCoordinates(head[first].Number, head[first].Text, s))
	}
	records := rowsOf(&text.Records{Name: t.name, Delimiter: t.style.delimiter, NextLine: text.Replay(head, lines.Next)})
	for range best.start {
		if _, err := records(); err != nil {
			return nil, err
		}
	}
	return t, t.adopt(best, rows, records, s)
}

func (t *table) noCoordinates(number int, content string, s search) error {
	if len(s.wanted) > 0 {
		return core.Errorf(core.CodeInput, "%s has no coordinates in --columns %s; %s %d is %s. Give the names in its header, or numbers counted from 1",
			t.name, strings.Join(s.wanted, ","), t.unit, number, text.Excerpt(content))
	}
	return core.Errorf(core.CodeInput, "%s has no header with x and y, lon and lat, or easting and northing; %s %d is %s. "+
		"Say where the coordinates are with --columns X,Y, by name or by number", t.name, t.unit, number, text.Excerpt(content))
}

// adopt makes t read points from the rows of next, which start after the header. head holds the first rows, header and all.
func (t *table) adopt(l layout, head []Row, next func() (Row, error), s search) error {
	for _, name := range l.header.Cells {
		t.columns, t.padded = append(t.columns, strings.TrimSpace(name)), t.padded || strings.HasPrefix(name, " ")
	}
	pairs := l.pairs
	if fitting := slices.DeleteFunc(slices.Clone(pairs), func(p pair) bool { return p.degrees != s.geographic }); len(fitting) > 0 {
		pairs = fitting
	}
	p := pairs[0]
	if len(pairs) > 1 {
		q := pairs[1]
		return core.Errorf(core.CodeInput, "%s, %s %d, has coordinates in columns %d,%d (%q, %q) and in %d,%d (%q, %q); choose with --columns",
			t.name, t.unit, l.header.Number, p.x+1, p.y+1, t.columns[p.x], t.columns[p.y], q.x+1, q.y+1, t.columns[q.x], t.columns[q.y])
	}
	if len(l.pairs) > 1 {
		job.Note(s.monitor, "the coordinates are taken from %q and %q; choose others with --columns", t.columns[p.x], t.columns[p.y])
	}
	if slices.ContainsFunc(head[:l.start], func(r Row) bool { return r.Number != l.header.Number && r.Number > 0 && !blank(r) }) && l.header.Number > 0 {
		job.Note(s.monitor, "the header of %s is on %s %d, and the text above it is left out", t.name, t.unit, l.header.Number)
	}
	t.coordinates, t.style.decimal = &p, decimalMark(head[l.start:], p, t.style.delimiter)
	if first := slices.IndexFunc(head[l.start:], p.holdsPoint); first >= 0 && p.degrees {
		x, y, _ := p.read(head[l.start+first].Cells, t.style.decimal)
		p.degrees = math.Abs(x) <= 360 && math.Abs(y) <= 360 // the names are often put on metres
	}
	t.next = func() (Row, error) {
		for {
			row, err := next()
			if err != nil {
				return row, err
			}
			if keep, err := t.place(&row); keep || err != nil {
				return row, err
			}
		}
	}
	return nil
}

// decimalMark goes by the coordinates, or where they do not tell, by the other numbers.
func decimalMark(rows []Row, p pair, delimiter byte) byte {
	var proven, undecidedMarks, elsewhere [256]int
	for _, row := range rows {
		for i, cell := range row.Cells {
			switch _, mark, ok := text.ParseNumber(cell, '.'); {
			case !ok:
			case i != p.x && i != p.y:
				elsewhere[mark]++
			case mark != 0:
				proven[mark]++
			case strings.Contains(cell, ","):
				undecidedMarks[',']++
			case strings.Contains(cell, "."):
				undecidedMarks['.']++
			}
		}
	}
	evidence := [][256]int{proven, undecidedMarks, elsewhere}
	if delimiter == ',' {
		evidence = evidence[:1]
	}
	for _, votes := range evidence {
		if votes[','] > votes['.'] {
			return ','
		} else if votes['.'] > 0 {
			break
		}
	}
	return '.'
}

// place reads a row's coordinates and gives it the header's width. keep is false for what is not a row of data.
func (t *table) place(row *Row) (keep bool, err error) {
	var bad int
	row.X, row.Y, bad = t.coordinates.read(row.Cells, t.style.decimal)
	row.Shape = Point
	if bad >= 0 || math.IsNaN(row.X+row.Y) {
		repeated := slices.EqualFunc(row.Cells, t.columns, func(cell, name string) bool { return strings.TrimSpace(cell) == name })
		if blank(*row) || repeated {
			return false, nil
		}
		if t.isRemark(*row) {
			t.remarks++
			return false, nil
		}
		row.Shape = NoShape
	}
	where := func() string { return fmt.Sprintf("%s, %s %d,", t.name, t.unit, row.Number) }
	width := len(t.columns)
	switch cells := len(row.Cells); {
	case cells > width && !blank(Row{Cells: row.Cells[width:]}):
		return false, core.Errorf(core.CodeInput, "%s has %d cells but the table has %d columns; "+
			"put quotes around any text or number that holds a %q", where(), cells, width, string(t.style.delimiter))
	case cells < width && t.style.delimiter == ' ' && row.Shape == Point:
		return false, core.Errorf(core.CodeInput, "%s has %d cells but the table has %d columns, and spaces do not show which is empty; "+
			"fill it in, or save the table with commas", where(), cells, width)
	case bad >= 0:
		return false, core.Errorf(core.CodeInput, "%s has %s in the column %q, which is not a coordinate; correct it, empty it or remove the %s",
			where(), text.Excerpt(row.Cells[bad]), t.columns[bad], t.unit)
	case cells == 1 && width > 1 && strings.ContainsAny(row.Cells[0], "\t;|,") && strings.ContainsAny(row.Cells[0], "0123456789"):
		return false, core.Errorf(core.CodeInput, "%s is %s, without the %q that parts the header's columns; use one delimiter throughout",
			where(), text.Excerpt(row.Cells[0]), string(t.style.delimiter))
	case cells < width:
		row.Cells = append(row.Cells, make([]string, width-cells)...)
	}
	row.Cells = row.Cells[:width]
	if t.padded {
		for i, cell := range row.Cells {
			row.Cells[i] = strings.Trim(cell, " ")
		}
	}
	return true, nil
}

// isRemark tells a comment from a row without a point whose first cell is an id such as #3, or an error such as #REF!.
func (t *table) isRemark(row Row) bool {
	if !comment(row) {
		return false
	}
	first := strings.TrimSpace(row.Cells[0])[1:]
	uncommented := Row{Cells: slices.Concat([]string{first}, row.Cells[1:])}
	return len(row.Cells) == 1 || strings.HasPrefix(first+" ", " ") || t.coordinates.holdsPoint(uncommented)
}
