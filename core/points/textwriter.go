package points

import (
	"encoding/csv"
	"io"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/demshep/demshep/core"
	"github.com/demshep/demshep/core/internal/table"
	"github.com/demshep/demshep/core/internal/text"
)

// allDigits asks strconv for as many digits as a float64 needs.
const allDigits = -1

// digitsOf returns the significant digits that give back every stored value of a type exactly.
func digitsOf(t core.Type) int {
	const digitsOf32Bits = 10
	if t.Size() == core.Float64.Size() {
		return allDigits
	}
	return digitsOf32Bits
}

// A textWriter writes CSV. Nothing reaches its output before the first row or Close.
// It keeps the input's decimal mark, so that the new columns read as the old ones do.
type textWriter struct {
	output  io.Writer
	csv     *csv.Writer
	style   table.Style
	header  []string
	started bool
	axes    int // how many of x, y and z follow the cells
	digits  int
	guard   *formulaGuard
	record  []string
}

func (d *destination) newTextWriter(output io.Writer, s schema) *textWriter {
	w := &textWriter{output: output, csv: csv.NewWriter(output), style: s.style, digits: d.digits, guard: &d.guard}
	w.csv.Comma = rune(s.style.Delimiter)
	var axes []string
	if s.coordinates == nil && !s.draped {
		axes = []string{"x", "y"}
		if s.hasZ {
			axes = append(axes, "z")
		}
	}
	w.axes = len(axes)
	w.header = slices.Clone(s.columns)
	for _, name := range axes {
		w.header = append(w.header, freeName(name, w.header, 0))
	}
	if !s.draped {
		w.header = append(w.header, ColumnNames(d.products, w.header, 0)...)
	}
	for i, name := range w.header {
		w.header[i] = w.guard.text(name)
	}
	return w
}

// start writes the header, unless it is out already.
func (w *textWriter) start() error {
	if w.started {
		return nil
	}
	w.started = true
	if w.style.Marked {
		if _, err := io.WriteString(w.output, text.ByteOrderMark); err != nil {
			return err
		}
	}
	return w.csv.Write(w.header)
}

func (w *textWriter) Write(row Row, added []float64) error {
	if err := w.start(); err != nil {
		return err
	}
	w.record = w.record[:0]
	for _, cell := range row.Cells {
		w.record = append(w.record, w.guard.text(cell))
	}
	for _, value := range []float64{row.X, row.Y, row.Z}[:w.axes] {
		w.record = append(w.record, spell(value, 'f', allDigits, w.style.Decimal))
	}
	for _, value := range added {
		w.record = append(w.record, spell(value, 'g', w.digits, w.style.Decimal))
	}
	return w.csv.Write(w.record)
}

// spell is [strconv.FormatFloat] with a decimal mark, and with NaN for an empty cell.
func spell(value float64, format byte, digits int, decimal byte) string {
	if math.IsNaN(value) {
		return ""
	}
	content := strconv.FormatFloat(value, format, digits, 64)
	if decimal == ',' {
		return strings.Replace(content, ".", ",", 1)
	}
	return content
}

func (w *textWriter) Close() error {
	if err := w.start(); err != nil {
		return err
	}
	w.csv.Flush()
	return w.csv.Error()
}

// A formulaGuard keeps a spreadsheet from running a cell of text as a formula.
type formulaGuard struct {
	off     bool
	guarded int // counts the cells that were changed
}

// inert matches signed numbers, angles and telephone numbers, and ="007". None can call a function or name a cell.
var inert = regexp.MustCompile(`^(?:[-+][-+\d\s.,:/%°º'"’′″()]*(?:[eE][-+]?\d+)?|="[^"]*"|[=@])$`)

func (g *formulaGuard) text(cell string) string {
	start := strings.TrimLeft(cell, " \t\r\n")
	if g.off || start == "" || !strings.Contains("=+-@", start[:1]) {
		return cell
	}
	if _, _, isNumber := text.ParseNumber(start, '.'); isNumber || inert.MatchString(start) {
		return cell
	}
	g.guarded++
	return "'" + cell
}
