package textgrid

import "github.com/demshep/demshep/core/internal/text"

// widestLine is the most values that surely fit on a line that [text.Lines] hands out in one part.
const widestLine = text.LongestRecord / 64

// A shape holds the lines of heights to the header. Each row may be a line, or the values may be wrapped over lines
// in any way.
type shape struct {
	width, height int // as the header gives them

	values, lines int // so far
	lastLine      int
	firstCount    int  // the values on the first line
	ragged        bool // not all lines have as many
	wholeRows     int  // the lines that have as many values as a row
}

func (s *shape) full() bool { return s.values >= s.width*s.height }

// add takes in a line with so many values.
func (s *shape) add(g *grid, line, count int) error {
	if s.lines == 0 {
		s.firstCount = count
	}
	s.lines++
	s.lastLine = line
	s.values += count
	s.ragged = s.ragged || count != s.firstCount
	if count == s.width {
		s.wholeRows++
	}
	switch {
	case s.firstCount == s.width && s.ragged && s.width < widestLine:
		return g.fault(line, "has %d values, but the header gives %d columns; the file is cut short or damaged, so "+
			"fetch or make it again", count, s.width)
	case s.values > s.width*s.height:
		return g.fault(line, "has more values than the %d x %d that the header gives; correct the header",
			s.width, s.height)
	}
	return nil
}

// check judges the whole, after the last line.
func (s *shape) check(g *grid) error {
	// The lines would be the rows, if the header had its two counts the other way round.
	transposed := !s.ragged && s.lines == s.width && s.firstCount != s.width && s.lines > 1 && s.firstCount > 1
	switch {
	case !s.full():
		return g.fault(s.lastLine, "is the last, after %d of the %d x %d values that the header gives; the file is "+
			"cut short, so fetch or make it again", s.values, s.width, s.height)
	case s.ragged && s.lines == s.height && 2*s.wholeRows > s.lines:
		return g.fault(s.lastLine, "is the last of %d rows, of which the first has %d values, but the header gives %d "+
			"columns; the file is damaged, so fetch or make it again", s.lines, s.firstCount, s.width)
	case transposed && s.width%s.firstCount != 0:
		return g.fault(s.lastLine, "has %d values, as each of the %d rows has, but the header gives %d columns and %d "+
			"rows; correct the header", s.firstCount, s.lines, s.width, s.height)
	case transposed:
		g.warn(s.lastLine, "is the last of %d lines of %d values, which are read as %d rows of %d, as the header "+
			"says; if each line is a row, swap its two counts", s.lines, s.firstCount, s.height, s.width)
	}
	return nil
}
