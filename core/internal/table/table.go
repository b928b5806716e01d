package table

import (
	"fmt"
	"io"

	"github.com/demshep/demshep/core/internal/watch"
	"github.com/demshep/demshep/internal/vector/rowwise"
)

// A Row is a feature, or a record of delimited text.
type Row = rowwise.Row

// A Table hands out rows, each with as many cells as it has columns.
type Table struct {
	Name    string // for messages
	Columns []string
	Files   []string // all that it reads

	// Coordinates are the columns that place a row. They are nil if the features' geometry does.
	Coordinates *Pair
	Style       Style
	Remarks     int // counts the lines of comment that have been left out

	Vector rowwise.Vector // nil for delimited text
	Layer  rowwise.Layer  // its CRS is empty unless the geometry places the rows, and has one
	// IsLayer tells that the rows are the layer's features, with its fields for columns.
	IsLayer bool

	unit    string // "line", "row" or "feature", for messages
	next    func() (Row, error)
	done    func() float64
	close   func()
	watched *watch.Files
}

// A Style is how delimited text is written.
type Style struct {
	Delimiter, Decimal byte
	Marked             bool // it starts with a byte-order mark
}

// Next returns io.EOF after the last row, or an error if the file has changed meanwhile. X and Y are NaN in a row
// that is no point. A row of a vector file is kept until [Table.Release].
func (t *Table) Next() (Row, error) {
	row, err := t.next()
	if err != nil {
		// A file that is being rewritten also explains any other error.
		if changed := t.watched.Check(); changed != nil {
			return Row{}, changed
		}
	}
	return row, err
}

// Release frees the rows up to this one.
func (t *Table) Release(row Row) {
	if t.Vector != nil {
		t.Vector.Release(row.Number)
	}
}

// Done returns the share that has been read, or 0 if that is unknown.
func (t *Table) Done() float64 { return min(t.done(), 1) }

// Close closes the file.
func (t *Table) Close() { t.close() }

// Where names a row at the start of a message, as in "wells.csv, line 4,".
func (t *Table) Where(row Row) string { return fmt.Sprintf("%s, %s %d,", t.Name, t.unit, row.Number) }

// Size estimates the bytes that a row takes in memory.
func Size(row Row) int {
	const rowBytes, cellBytes = 104, 17 // a Row itself; a string's header, and the delimiter that it keeps alive
	bytes := rowBytes + len(row.Geometry)
	for _, cell := range row.Cells {
		bytes += cellBytes + len(cell)
	}
	return bytes
}

// The start of a table, which shows its header and its way of writing numbers, is read ahead up to these limits.
const (
	headRows  = 200
	headBytes = 4 << 20
)

func readHead[T any](next func() (T, error), size func(T) int) (head []T, err error) {
	for bytes := 0; len(head) < headRows && bytes < headBytes; {
		item, err := next()
		if err == io.EOF {
			break
		}
		if err != nil {
			return head, err
		}
		head = append(head, item)
		bytes += size(item)
	}
	return head, nil
}
