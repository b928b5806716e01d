package table

import (
	"context"
	"errors"
	"io"
	"os"
	"slices"
	"sync/atomic"

	"github.com/demshep/demshep/core/internal/job"
	"github.com/demshep/demshep/core/internal/text"
)

func (o opening) openTextFile(ctx context.Context) (*Table, error) {
	file, err := os.Open(o.Name)
	if err != nil {
		return nil, job.Errorf(job.CodeIO, "%s cannot be opened (%v); check its permissions",
			o.Name, errors.Unwrap(err))
	}
	t, err := o.openText(ctx, o.Name, file)
	if err != nil {
		return nil, errors.Join(err, file.Close())
	}
	stopReading := t.close
	t.Files = []string{o.Name}
	t.close = func() {
		stopReading()
		_ = file.Close() // it was only read
	}
	return t, nil
}

func (o opening) openText(ctx context.Context, name string, input io.Reader) (*Table, error) {
	if o.Layer != "" {
		return nil, job.Errorf(job.CodeUsage, "%s is delimited text, which has no layers; leave out --layer", name)
	}
	counted := &countingReader{Reader: input}
	reader, stop := cancellable(ctx, counted)
	lines, err := text.NewLines(name, reader, o.Encoding, o.Monitor)
	var t *Table
	if err == nil {
		t, err = o.textTable(lines)
	}
	if err != nil {
		stop()
		return nil, err
	}
	t.close = stop
	t.done = func() float64 { return 0 }
	if file, isFile := input.(*os.File); isFile {
		if info, err := file.Stat(); err == nil && info.Mode().IsRegular() && info.Size() > 0 {
			t.Files = []string{file.Name()}
			t.done = func() float64 { return float64(counted.count.Load()) / float64(info.Size()) }
		}
	}
	return t, nil
}

// cancellable returns a reader that gives up when the context ends. A read from a terminal or a pipe cannot be
// cancelled, so another goroutine does the waiting.
func cancellable(ctx context.Context, input io.Reader) (_ io.Reader, stop func()) {
	reader, writer := io.Pipe()
	go func() {
		var err error
		defer func() { writer.CloseWithError(err) }()
		defer job.Recover(&err)
		_, err = io.Copy(writer, input)
	}()
	forget := context.AfterFunc(ctx, func() { writer.CloseWithError(ctx.Err()) })
	return reader, func() {
		forget()
		_ = reader.Close() // closing a pipe cannot fail
	}
}

type countingReader struct {
	io.Reader
	count atomic.Int64
}

func (r *countingReader) Read(p []byte) (int, error) {
	n, err := r.Reader.Read(p)
	r.count.Add(int64(n))
	return n, err
}

// rowsOf splits lines into cells.
func rowsOf(name string, delimiter byte, nextLine func() (text.Line, error)) func() (Row, error) {
	records := &text.Records{Name: name, Delimiter: delimiter, NextLine: nextLine}
	return func() (Row, error) {
		record, err := records.Next()
		return Row{Number: record.Number, Cells: record.Cells}, err
	}
}

// textTable reads delimited text, with whichever delimiter makes the best sense of its start.
func (o opening) textTable(lines *text.Lines) (*Table, error) {
	head, err := readHead(lines.Next, func(line text.Line) int { return len(line.Text) })
	if err != nil {
		return nil, err
	}
	candidates := text.Delimiters
	if len(head) > 0 {
		if stated, found := text.StatedDelimiter(head[0]); found {
			candidates = stated
			head = head[1:]
		}
	}
	t := &Table{Name: lines.Name, unit: "line", Style: Style{Marked: lines.Marked}}
	var best layout
	var fault error
	for _, delimiter := range []byte(candidates) {
		rows, err := readHead(rowsOf(t.Name, delimiter, text.Replay(head, nil)), func(Row) int { return 0 })
		if len(rows) == 0 {
			fault = err
		}
		found := o.findLayout(rows)
		// Between equals, a space is the least likely delimiter: "x, y" has one too.
		beatsSpace := found.merit == best.merit && t.Style.Delimiter == ' ' && found.header.Number > 0
		if found.merit > best.merit || found.merit > 0 && beatsSpace {
			best = found
			t.Style.Delimiter = delimiter
		}
	}
	if best.merit == 0 {
		return nil, o.refuseText(t, head, fault)
	}
	next := rowsOf(t.Name, t.Style.Delimiter, text.Replay(head, lines.Next))
	if len(best.header.Cells) == 1 && len(candidates) > 1 {
		t.Style.Delimiter = ',' // a lone column shows no delimiter, and what is added to it should get the usual one
	}
	for range best.start {
		if _, err := next(); err != nil {
			return nil, err
		}
	}
	return t, o.adopt(t, best, next)
}

// refuseText says why no delimiter gave coordinates. fault is an error that one of them met, or nil.
func (o opening) refuseText(t *Table, head []text.Line, fault error) error {
	first := slices.IndexFunc(head, func(line text.Line) bool { return text.Tidy(line.Text) != "" })
	switch {
	case first < 0:
		return job.Errorf(job.CodeInput, "%s is empty; give a header such as x,y and a point on each line", t.Name)
	case fault != nil:
		return fault
	}
	return o.noCoordinates(t, head[first].Number, head[first].Text)
}
