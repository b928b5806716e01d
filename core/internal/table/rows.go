package table

import (
	"math"
	"slices"
	"strings"

	"github.com/demshep/demshep/core/internal/job"
	"github.com/demshep/demshep/core/internal/text"
	"github.com/demshep/demshep/internal/vector/rowwise"
)

// mostDegrees is the greatest longitude in either convention.
const mostDegrees = 360

func (o opening) noCoordinates(t *Table, number int, content string) error {
	if len(o.wanted) > 0 {
		return job.Errorf(job.CodeInput, "%s has no coordinates in --columns %s; %s %d is %s. Give the names in its "+
			"header, or numbers counted from 1", t.Name, strings.Join(o.wanted, ","), t.unit, number,
			text.Excerpt(content))
	}
	form := "X,Y"
	if o.Heights {
		form = "X,Y,Z"
	}
	return job.Errorf(job.CodeInput, "%s has no header with x and y, lon and lat, or easting and northing; %s %d is "+
		"%s. Say where the coordinates are with --columns %s, by name or by number", t.Name, t.unit, number,
		text.Excerpt(content), form)
}

// adopt makes a table take its coordinates from the cells of its rows. next starts after the header.
func (o opening) adopt(t *Table, l layout, next func() (Row, error)) error {
	rows := &cellReader{table: t, nextRaw: next}
	for _, name := range l.header.Cells {
		t.Columns = append(t.Columns, strings.TrimSpace(name))
		if strings.HasPrefix(name, " ") {
			rows.padded = true
		}
	}
	pair, err := o.choosePair(t, l)
	if err != nil {
		return err
	}
	isTitle := func(row Row) bool { return row.Number != l.header.Number && row.Number > 0 && !blank(row) }
	if l.header.Number > 0 && slices.ContainsFunc(l.head[:l.start], isTitle) {
		job.Note(o.Monitor, "the header of %s is on %s %d, and the text above it is left out",
			t.Name, t.unit, l.header.Number)
	}
	data := l.head[l.start:]
	t.Style.Decimal = decimalMark(data, pair, t.Style.Delimiter)
	if first := slices.IndexFunc(data, pair.places); first >= 0 && pair.Degrees {
		// The names of degrees are often put on metres.
		x, y, _ := pair.read(data[first].Cells, t.Style.Decimal)
		pair.Degrees = math.Abs(x) <= mostDegrees && math.Abs(y) <= mostDegrees
	}
	t.Coordinates = &pair
	t.next = rows.next
	return nil
}

// choosePair takes, of several pairs of coordinates, the only one that is in the expected kind of unit.
func (o opening) choosePair(t *Table, l layout) (Pair, error) {
	pairs := slices.DeleteFunc(slices.Clone(l.pairs), func(p Pair) bool { return p.Degrees != o.Geographic })
	if len(pairs) == 0 {
		pairs = l.pairs
	}
	p := pairs[0]
	if len(pairs) > 1 {
		q := pairs[1]
		return p, job.Errorf(job.CodeInput, "%s has coordinates in columns %d,%d (%q, %q) and in %d,%d (%q, %q); "+
			"choose with --columns", t.Where(l.header),
			p.X+1, p.Y+1, t.Columns[p.X], t.Columns[p.Y], q.X+1, q.Y+1, t.Columns[q.X], t.Columns[q.Y])
	}
	if len(l.pairs) > 1 {
		job.Note(o.Monitor, "the coordinates are taken from %q and %q; choose others with --columns",
			t.Columns[p.X], t.Columns[p.Y])
	}
	return p, nil
}

// votes count the cells that speak for each decimal mark.
type votes struct{ point, comma int }

func (v *votes) add(mark byte) {
	switch mark {
	case '.':
		v.point++
	case ',':
		v.comma++
	}
}

// decimalMark goes by the coordinates, or where they do not tell, by the other numbers.
func decimalMark(rows []Row, p Pair, delimiter byte) byte {
	// A mark is undecided in a coordinate such as 440,100, where it might also part the thousands.
	var proven, undecided, elsewhere votes
	for _, row := range rows {
		for i, cell := range row.Cells {
			_, mark, isNumber := text.ParseNumber(cell, '.')
			switch {
			case !isNumber:
			case i != p.X && i != p.Y:
				elsewhere.add(mark)
			case mark != 0:
				proven.add(mark)
			case strings.Contains(cell, ","):
				undecided.add(',')
			case strings.Contains(cell, "."):
				undecided.add('.')
			}
		}
	}
	evidence := []votes{proven, undecided, elsewhere}
	if delimiter == ',' {
		evidence = evidence[:1] // between commas, a decimal comma needs proof
	}
	for _, count := range evidence {
		if count.comma > count.point {
			return ','
		}
		if count.point > 0 {
			break
		}
	}
	return '.'
}

// A cellReader places rows by their cells, and leaves out those that are not data.
type cellReader struct {
	table   *Table
	nextRaw func() (Row, error)
	padded  bool // spaces follow the header's delimiters, so they are layout and not text
}

func (r *cellReader) next() (Row, error) {
	t := r.table
	for {
		row, err := r.nextRaw()
		if err != nil {
			return row, err
		}
		bad := t.Coordinates.place(&row, t.Style.Decimal)
		switch {
		case row.Shape != rowwise.NoShape:
		case blank(row) || r.repeatsHeader(row):
			continue
		case r.isRemark(row):
			t.Remarks++
			continue
		}
		if err := r.check(row, bad); err != nil {
			return row, err
		}
		r.fit(&row)
		return row, nil
	}
}

func (r *cellReader) repeatsHeader(row Row) bool {
	isName := func(cell, name string) bool { return strings.TrimSpace(cell) == name }
	return slices.EqualFunc(row.Cells, r.table.Columns, isName)
}

// isRemark tells a comment from a row without a point whose first cell is an id such as #3, or an error such as #REF!.
func (r *cellReader) isRemark(row Row) bool {
	if !comment(row) {
		return false
	}
	first := strings.TrimPrefix(strings.TrimSpace(row.Cells[0]), "#")
	uncommented := Row{Cells: slices.Concat([]string{first}, row.Cells[1:])}
	return len(row.Cells) == 1 || first == "" || first[0] == ' ' || r.table.Coordinates.places(uncommented)
}

// check refuses a row whose cells cannot be matched to the columns. bad is a column that holds no coordinate, or -1.
func (r *cellReader) check(row Row, bad int) error {
	t := r.table
	cells, width := len(row.Cells), len(t.Columns)
	delimiter := string(t.Style.Delimiter)
	switch {
	case cells > width && !blank(Row{Cells: row.Cells[width:]}):
		return job.Errorf(job.CodeInput, "%s has %d cells but the table has %d columns; put quotes around any text "+
			"or number that holds a %q", t.Where(row), cells, width, delimiter)
	case cells < width && delimiter == " " && row.Shape == rowwise.Point:
		return job.Errorf(job.CodeInput, "%s has %d cells but the table has %d columns, and spaces do not show "+
			"which is empty; fill it in, or save the table with commas", t.Where(row), cells, width)
	case bad >= 0:
		return job.Errorf(job.CodeInput, "%s has %s in the column %q, which is not a coordinate; correct it, empty "+
			"it or remove the %s", t.Where(row), text.Excerpt(row.Cells[bad]), t.Columns[bad], t.unit)
	case cells == 1 && width > 1 && row.Shape == rowwise.NoShape && hasOtherDelimiter(row.Cells[0]):
		return job.Errorf(job.CodeInput, "%s is %s, without the %q that parts the header's columns; use one "+
			"delimiter throughout", t.Where(row), text.Excerpt(row.Cells[0]), delimiter)
	}
	return nil
}

func hasOtherDelimiter(cell string) bool {
	return strings.ContainsAny(cell, "\t;|,") && strings.ContainsAny(cell, "0123456789")
}

// fit gives a row the header's width.
func (r *cellReader) fit(row *Row) {
	width := len(r.table.Columns)
	if missing := width - len(row.Cells); missing > 0 {
		row.Cells = append(row.Cells, make([]string, missing)...)
	}
	row.Cells = row.Cells[:width]
	if r.padded {
		for i, cell := range row.Cells {
			row.Cells[i] = strings.Trim(cell, " ")
		}
	}
}
