package text

import (
	"bufio"
	"bytes"
	"compress/gzip"
	"errors"
	"io"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding/unicode"

	"github.com/demshep/demshep/core/internal/job"
)

const (
	// ByteOrderMark starts a Unicode file that says so.
	ByteOrderMark = "\ufeff"
	// LongestRecord bounds the memory that a file without line ends, or with an open quote, can take.
	LongestRecord = 4 << 20

	gzipMark = "\x1f\x8b"
	// sniffedBytes at the start of a text tell its encoding.
	sniffedBytes     = 256
	firstBufferBytes = 64 << 10
)

// A Line keeps its ending, which is part of the text inside quotes.
type Line struct {
	Number    int
	Text, End string
}

// Lines turns bytes in any encoding into lines of UTF-8.
type Lines struct {
	Name string
	// Marked means that the text was not plain UTF-8, so that a spreadsheet will want a mark on its copy.
	Marked bool
	// Packed means that the text comes out of a gzip file.
	Packed bool
	// Wrap lets a very long line come in parts, which end at a space and share its number.
	Wrap bool

	scanner *bufio.Scanner
	monitor job.Monitor
	number  int  // of the last line
	guessed bool // a line was taken for Windows-1252, and the monitor was told
	wrapped bool // the scanner's token is a part of a line, and more of it follows
	goesOn  bool // the same held for the token before
}

// NewLines unpacks gzip and finds the encoding. encodingName is that of text without a mark, and may be empty.
func NewLines(name string, input io.Reader, encodingName string, m job.Monitor) (*Lines, error) {
	given, err := encodingNamed(encodingName)
	if err != nil {
		return nil, err
	}
	r := &Lines{Name: name, monitor: m}
	buffered := bufio.NewReader(input)
	start, err := buffered.Peek(sniffedBytes)
	if bytes.HasPrefix(start, []byte(gzipMark)) {
		unpacked, gzipErr := gzip.NewReader(buffered)
		if gzipErr != nil {
			return nil, r.failure(gzipErr)
		}
		r.Packed = true
		buffered = bufio.NewReader(unpacked)
		start, err = buffered.Peek(sniffedBytes)
	}
	if err != nil && err != io.EOF {
		return nil, r.failure(err)
	}
	if evident := evidentEncoding(start); evident != nil {
		given = evident
	}
	input = buffered
	r.Marked = given != nil
	if r.Marked && given != unicode.UTF8 {
		input = given.NewDecoder().Reader(buffered)
	}
	r.scanner = bufio.NewScanner(input)
	r.scanner.Buffer(make([]byte, firstBufferBytes), LongestRecord)
	r.scanner.Split(r.split)
	return r, nil
}

// split is splitLines, but may wrap a long line.
func (r *Lines) split(data []byte, atEOF bool) (advance int, token []byte, err error) {
	advance, token, err = splitLines(data, atEOF)
	r.wrapped = advance == 0 && r.Wrap && len(data) >= LongestRecord/2 && bytes.IndexByte(data, ' ') > 0
	if r.wrapped {
		advance = bytes.LastIndexByte(data, ' ') + 1
		token = data[:advance]
	}
	return advance, token, err
}

// splitLines ends a line after LF, CR LF or a lone CR.
func splitLines(data []byte, atEOF bool) (advance int, token []byte, err error) {
	i := slices.IndexFunc(data, func(b byte) bool { return b == '\n' || b == '\r' })
	switch {
	case i >= 0 && data[i] == '\n':
		advance = i + 1
	case i >= 0 && i+1 < len(data):
		advance = i + 1
		if data[advance] == '\n' {
			advance++
		}
	case atEOF && len(data) > 0:
		advance = len(data)
	default:
		return 0, nil, nil
	}
	return advance, data[:advance], nil
}

// Next returns io.EOF after the last line.
func (r *Lines) Next() (Line, error) {
	more := r.scanner.Scan()
	// After a failed read the scanner hands out what it has, which may be half a number.
	if err := r.scanner.Err(); err != nil {
		return Line{}, r.failure(err)
	}
	if !more {
		return Line{}, io.EOF
	}
	if !r.goesOn {
		r.number++
	}
	r.goesOn = r.wrapped
	whole := r.scanner.Text()
	// Joined files have marks in the middle, and DOS ends a file with Ctrl-Z.
	text := strings.TrimRight(strings.TrimLeft(whole, ByteOrderMark), "\r\n\x1a\x00")
	if strings.ContainsRune(text, 0) {
		return Line{}, job.Errorf(job.CodeInput, "%s, line %d, holds a zero byte, so it is not text, or mixes "+
			"encodings; save it as CSV, or give a file in another format its usual extension", r.Name, r.number)
	}
	if !utf8.ValidString(text) {
		text = fromWindows1252(text)
		if !r.guessed {
			job.Warn(r.monitor, "%s, line %d, is not UTF-8, and is read as Windows-1252: %s; if that is wrong, "+
				"give --encoding", r.Name, r.number, Excerpt(text))
		}
		r.Marked, r.guessed = true, true
	}
	end := whole[len(strings.TrimRight(whole, "\r\n")):]
	return Line{Number: r.number, Text: text, End: end}, nil
}

func (r *Lines) failure(err error) error {
	if errors.Is(err, bufio.ErrTooLong) {
		return job.Errorf(job.CodeLimit, "%s, line %d, is longer than %d MB; give a table with one point on each line",
			r.Name, r.number+1, LongestRecord>>20)
	}
	return job.Errorf(job.CodeIO, "%s cannot be read after line %d (%w); check that it is whole",
		r.Name, r.number, err)
}

// Excerpt quotes the start of a text, for a message.
func Excerpt(text string) string {
	const mostLetters = 100
	if letters := []rune(text); len(letters) > mostLetters {
		text = string(letters[:mostLetters]) + "…"
	}
	return strconv.Quote(text)
}
