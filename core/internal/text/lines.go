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

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/htmlindex"
	"golang.org/x/text/encoding/ianaindex"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"

	"github.com/demshep/demshep/core/internal/job"
)

const (
	// ByteOrderMark starts a Unicode file that says so.
	ByteOrderMark = "\ufeff"
	// LongestRecord bounds the memory that a file without line ends, or with an open quote, can take.
	LongestRecord = 4 << 20
)

// A Line keeps its ending, which is part of the text inside quotes.
type Line struct {
	Number    int
	Text, End string
}

// Lines turns bytes in any encoding into lines of UTF-8.
type Lines struct {
	Name    string
	scanner *bufio.Scanner
	number  int
	monitor job.Monitor
	// Marked means that the text was not plain UTF-8, so that a spreadsheet will want a mark on its copy.
	Marked bool
	// Packed means that the text comes out of a gzip file.
	Packed  bool
	guessed bool
	// Wrap lets a very long line come in parts, which end at a space and share its number.
	Wrap            bool
	wrapped, goesOn bool
}

// NewLines unpacks gzip and finds the encoding. encodingName is that of text without a mark, and may be empty.
func NewLines(name string, input io.Reader, encodingName string, m job.Monitor) (*Lines, error) {
	given, err := encodingNamed(encodingName)
	if err != nil {
		return nil, err
	}
	r, buffered := &Lines{Name: name, monitor: m}, bufio.NewReader(input)
	start, err := buffered.Peek(256)
	if bytes.HasPrefix(start, []byte("\x1f\x8b")) {
		unpacked, gzipErr := gzip.NewReader(buffered)
		if gzipErr != nil {
			return nil, r.failure(gzipErr)
		}
		r.Packed = true
		buffered = bufio.NewReader(unpacked)
		start, err = buffered.Peek(256)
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
	r.scanner.Buffer(make([]byte, 1<<16), LongestRecord)
	r.scanner.Split(r.split)
	return r, nil
}

func encodingNamed(name string) (encoding.Encoding, error) {
	if name == "" {
		return nil, nil
	}
	for _, spelling := range []string{name, strings.ReplaceAll(name, "-", ""), strings.ReplaceAll(name, "_", "-")} {
		if e, err := htmlindex.Get(spelling); err == nil && e != encoding.Replacement {
			return e, nil
		}
		if e, err := ianaindex.IANA.Encoding(spelling); err == nil && e != nil {
			return e, nil
		}
	}
	return nil, job.Errorf(job.CodeUsage, "--encoding %q is not known; give one such as windows-1250, iso-8859-15, cp850 or shift_jis", name)
}

// evidentEncoding goes by the byte-order mark, or by the zero bytes that digits and Latin letters have in UTF-16.
func evidentEncoding(start []byte) encoding.Encoding {
	starts := func(mark string) bool { return bytes.HasPrefix(start, []byte(mark)) }
	var zeros [2]int
	for i, b := range start {
		if b == 0 {
			zeros[i%2]++
		}
	}
	switch {
	case starts(ByteOrderMark):
		return unicode.UTF8
	case starts("\xff\xfe\x00\x00"):
		return utf32.UTF32(utf32.LittleEndian, utf32.IgnoreBOM)
	case starts("\x00\x00\xfe\xff"):
		return utf32.UTF32(utf32.BigEndian, utf32.IgnoreBOM)
	case starts("\xff\xfe"), zeros[1] > len(start)/8+8*zeros[0]:
		return unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM)
	case starts("\xfe\xff"), zeros[0] > len(start)/8+8*zeros[1]:
		return unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM)
	}
	return nil
}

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
	// After a failed read the scanner hands out what it has, which may be half a number.
	if more := r.scanner.Scan(); r.scanner.Err() != nil {
		return Line{}, r.failure(r.scanner.Err())
	} else if !more {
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
		return Line{}, job.Errorf(job.CodeInput, "%s, line %d, holds a zero byte, so it is not text, or mixes encodings; "+
			"save it as CSV, or give a file in another format its usual extension", r.Name, r.number)
	}
	if !utf8.ValidString(text) {
		text = fromWindows1252(text)
		if !r.guessed {
			job.Warn(r.monitor, "%s, line %d, is not UTF-8, and is read as Windows-1252: %s; if that is wrong, give --encoding", r.Name, r.number, Excerpt(text))
		}
		r.Marked, r.guessed = true, true
	}
	return Line{r.number, text, whole[len(strings.TrimRight(whole, "\r\n")):]}, nil
}

// fromWindows1252 keeps what is UTF-8 already, since edited files mix the two.
func fromWindows1252(text string) string {
	var decoded strings.Builder
	for len(text) > 0 {
		letter, size := utf8.DecodeRuneInString(text)
		if letter == utf8.RuneError && size == 1 {
			letter = charmap.Windows1252.DecodeByte(text[0])
		}
		decoded.WriteRune(letter)
		text = text[size:]
	}
	return decoded.String()
}

func (r *Lines) failure(err error) error {
	if errors.Is(err, bufio.ErrTooLong) {
		return job.Errorf(job.CodeLimit, "%s, line %d, is longer than %d MB; give a table with one point on each line", r.Name, r.number+1, LongestRecord>>20)
	}
	return job.Errorf(job.CodeIO, "%s cannot be read after line %d (%w); check that it is whole", r.Name, r.number, err)
}

// Excerpt quotes the start of a text, for a message.
func Excerpt(text string) string {
	if letters := []rune(text); len(letters) > 100 {
		text = string(letters[:100]) + "…"
	}
	return strconv.Quote(text)
}
