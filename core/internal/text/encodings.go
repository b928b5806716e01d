package text

import (
	"bytes"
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

// encodingNamed returns nil for an empty name.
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
	return nil, job.Errorf(job.CodeUsage,
		"--encoding %q is not known; give one such as windows-1250, iso-8859-15, cp850 or shift_jis", name)
}

// evidentEncoding goes by the byte-order mark, or by the zero bytes that digits and Latin letters have in UTF-16.
func evidentEncoding(start []byte) encoding.Encoding {
	starts := func(mark string) bool { return bytes.HasPrefix(start, []byte(mark)) }
	var zeros [2]int // at even and at odd places
	for i, b := range start {
		if b == 0 {
			zeros[i%2]++
		}
	}
	// In UTF-16 many bytes on one side are zero, and few on the other.
	mostlyAt := func(side int) bool { return zeros[side] > len(start)/8+8*zeros[1-side] }
	switch {
	case starts(ByteOrderMark):
		return unicode.UTF8
	case starts("\xff\xfe\x00\x00"):
		return utf32.UTF32(utf32.LittleEndian, utf32.IgnoreBOM)
	case starts("\x00\x00\xfe\xff"):
		return utf32.UTF32(utf32.BigEndian, utf32.IgnoreBOM)
	case starts("\xff\xfe"), mostlyAt(1):
		return unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM)
	case starts("\xfe\xff"), mostlyAt(0):
		return unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM)
	}
	return nil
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
