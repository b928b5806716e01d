package points

import (
	"encoding/csv"
	"io"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/demshep/demshep/core/internal/text"
)

// A textWriter writes CSV. Nothing reaches its output before the first row or Close.
type textWriter struct {
	csv      *csv.Writer
	start    func() error // nil once the header is out
	table    *table
	geometry int // how many of x, y and z follow the cells
	digits   int
	guard    *formulaGuard
	record   []string
}

// newTextWriter keeps the input's decimal mark, so that the new columns read as the old ones do.
func newTextWriter(output io.Writer, t *table, s style, added func(taken []string) []string, digits int, guard *formulaGuard) *textWriter {
	w := &textWriter{csv: csv.NewWriter(output), table: t, digits: digits, guard: guard}
	w.csv.Comma = rune(s.delimiter)
	header := slices.Clone(t.columns)
	if t.coordinates == nil {
		w.geometry = 2
		if t.layer.HasZ {
			w.geometry = 3
		}
		for _, name := range []string{"x", "y", "z"}[:w.geometry] {
			header = append(header, freeName(name, header, 0))
		}
	}
	header = append(header, added(header)...)
	for i, name := range header {
		header[i] = guard.text(name)
	}
	w.start = func() error {
		w.start = nil
		if s.marked {
			if _, err := io.WriteString(output, text.ByteOrderMark); err != nil {
				return err
			}
		}
		return w.csv.Write(header)
	}
	return w
}

func (w *textWriter) Write(row Row, added []float64) error {
	if w.start != nil {
		if err := w.start(); err != nil {
			return err
		}
	}
	w.record = w.record[:0]
	for _, cell := range row.Cells {
		w.record = append(w.record, w.guard.text(cell))
	}
	for _, v := range []float64{row.X, row.Y, row.Z}[:w.geometry] {
		w.record = append(w.record, w.number(v, 'f', -1))
	}
	for _, v := range added {
		w.record = append(w.record, w.number(v, 'g', w.digits))
	}
	return w.csv.Write(w.record)
}

func (w *textWriter) number(v float64, format byte, digits int) string {
	if math.IsNaN(v) {
		return ""
	}
	content := strconv.FormatFloat(v, format, digits, 64)
	if w.table.style.decimal == ',' {
		return strings.Replace(content, ".", ",", 1)
	}
	return content
}

func (w *textWriter) Close() error {
	if w.start != nil {
		if err := w.start(); err != nil {
			return err
		}
	}
	w.csv.Flush()
	return w.csv.Error()
}

// A formulaGuard keeps a spreadsheet from running a cell of text as a formula.
type formulaGuard struct {
	off     bool
	guarded int
}

// inert matches signed numbers, angles and telephone numbers, and ="007". None can call a function or name a cell.
var inert = regexp.MustCompile(`^(?:[-+][-+\d\s.,:/%°º'"’′″()]*(?:[eE][-+]?\d+)?|="[^"]*"|[=@])$`)

func (g *formulaGuard) text(cell string) string {
	start := strings.TrimLeft(cell, " \t\r\n")
	if g.off || start == "" || !strings.Contains("=+-@", start[:1]) {
		return cell
	}
	if _, _, number := text.ParseNumber(start, '.'); number || inert.MatchString(start) {
		return cell
	}
	g.guarded++
	return "'" + cell
}
