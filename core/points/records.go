package points

import (
	"io"
	"strings"

	"github.com/demshep/demshep/core"
)

// delimiters are tried in this order. The comma is last because it also occurs inside numbers.
const delimiters = "\t;| ,"

// A recordReader splits lines into cells. Unlike encoding/csv it takes runs of
// spaces as a delimiter, spaces around quotes and the quote in 46°12'30", and
// still refuses a quote that would swallow the rows after it.
type recordReader struct {
	name      string
	delimiter byte
	nextLine  func() (line, error)
	width     int // of the last record, to size the next
}

// replay hands out items that were read ahead, and then those of rest, which may be nil.
func replay[T any](ahead []T, rest func() (T, error)) func() (T, error) {
	return func() (item T, err error) {
		switch {
		case len(ahead) > 0:
			item, ahead = ahead[0], ahead[1:]
			return item, nil
		case rest == nil:
			return item, io.EOF
		}
		return rest()
	}
}

// next returns io.EOF after the last record.
func (r *recordReader) next() (Row, error) {
	current, err := r.nextLine()
	if err != nil {
		return Row{}, err
	}
	row := Row{Number: current.number, Cells: make([]string, 0, r.width)}
	for rest, more := current.text, true; more; {
		start := strings.TrimLeft(rest, " ")
		if r.delimiter == ' ' {
			if start = strings.TrimLeft(rest, " \t"); start == "" {
				break
			}
			rest = start
		}
		var cell string
		if strings.HasPrefix(start, `"`) {
			if cell, rest, more, err = r.quoted(start, &current); err != nil {
				return Row{}, err
			}
		} else {
			cell, rest, more = r.cut(rest)
		}
		row.Cells = append(row.Cells, cell)
	}
	r.width = len(row.Cells)
	return row, nil
}

func (r *recordReader) cut(text string) (cell, rest string, more bool) {
	end := strings.IndexByte(text, r.delimiter)
	if r.delimiter == ' ' {
		end = strings.IndexAny(text, " \t")
	}
	if end < 0 {
		return text, "", false
	}
	return text[:end], text[end+1:], true
}

// quoted reads a cell that starts with a quote, and moves current on if the cell spans lines.
func (r *recordReader) quoted(start string, current *line) (cell, rest string, more bool, err error) {
	var text strings.Builder
	opened := current.number
	for rest = start[1:]; text.Len() < longestRecord; {
		part, after, found := strings.Cut(rest, `"`)
		text.WriteString(part)
		if !found {
			text.WriteString(current.end)
			if *current, err = r.nextLine(); err == io.EOF {
				break
			} else if err != nil {
				return "", "", false, err
			}
			rest = current.text
			continue
		}
		if strings.HasPrefix(after, `"`) {
			text.WriteByte('"')
			rest = after[1:]
			continue
		}
		tail, rest, more := r.cut(after)
		if strings.TrimSpace(tail) == "" {
			return text.String(), rest, more, nil
		}
		if current.number == opened { // the quotes are part of the text, as in "Old" bridge
			return start[:len(start)-len(after)+len(tail)], rest, more, nil
		}
		break
	}
	return "", "", false, core.Errorf(core.CodeInput, "%s, line %d, opens a quote that is not closed; close it, or remove it", r.name, opened)
}
