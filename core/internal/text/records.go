package text

import (
	"io"
	"strings"

	"github.com/demshep/demshep/core/internal/job"
)

// Delimiters are tried in this order. The comma is last because it also occurs inside numbers.
const Delimiters = "\t;| ,"

// A Record is a row of delimited text.
type Record struct {
	Number int // of the line on which it starts
	Cells  []string
}

// Records splits lines into cells. Unlike encoding/csv it takes runs of
// spaces as a delimiter, spaces around quotes and the quote in 46°12'30", and
// still refuses a quote that would swallow the rows after it.
type Records struct {
	Name      string
	Delimiter byte
	NextLine  func() (Line, error)
	width     int // of the last record, to size the next
}

// Replay hands out items that were read ahead, and then those of rest, which may be nil.
func Replay[T any](ahead []T, rest func() (T, error)) func() (T, error) {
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

// Next returns io.EOF after the last record.
func (r *Records) Next() (Record, error) {
	current, err := r.NextLine()
	if err != nil {
		return Record{}, err
	}
	row := Record{Number: current.Number, Cells: make([]string, 0, r.width)}
	for rest, more := current.Text, true; more; {
		start := strings.TrimLeft(rest, " ")
		if r.Delimiter == ' ' {
			start = skipBlanks(start)
			if start == "" {
				break
			}
			rest = start
		}
		var cell string
		if strings.HasPrefix(start, `"`) {
			cell, rest, more, err = r.quoted(start, &current)
			if err != nil {
				return Record{}, err
			}
		} else {
			cell, rest, more = r.cut(rest)
		}
		row.Cells = append(row.Cells, cell)
	}
	r.width = len(row.Cells)
	return row, nil
}

// skipBlanks drops leading spaces and tabs. It runs for each cell, where strings.TrimLeft would be slower.
func skipBlanks(text string) string {
	for text != "" && (text[0] == ' ' || text[0] == '\t') {
		text = text[1:]
	}
	return text
}

// cut parts a text at its first delimiter. A tab counts as a space.
func (r *Records) cut(text string) (cell, rest string, more bool) {
	for i := range len(text) {
		if text[i] == r.Delimiter || text[i] == '\t' && r.Delimiter == ' ' {
			return text[:i], text[i+1:], true
		}
	}
	return text, "", false
}

// quoted reads a cell that starts with a quote, and moves current on if the cell spans lines.
func (r *Records) quoted(start string, current *Line) (cell, rest string, more bool, err error) {
	var text strings.Builder
	opened := current.Number
	for rest = start[1:]; text.Len() < LongestRecord; {
		part, after, found := strings.Cut(rest, `"`)
		text.WriteString(part)
		if !found {
			text.WriteString(current.End)
			*current, err = r.NextLine()
			if err == io.EOF {
				break
			} else if err != nil {
				return "", "", false, err
			}
			rest = current.Text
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
		if current.Number == opened {
			// The quotes are part of the text, as in: "Old" bridge.
			return start[:len(start)-len(after)+len(tail)], rest, more, nil
		}
		break
	}
	return "", "", false, job.Errorf(job.CodeInput,
		"%s, line %d, opens a quote that is not closed; close it, or remove it", r.Name, opened)
}
