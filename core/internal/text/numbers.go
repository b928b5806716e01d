package text

import (
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"golang.org/x/text/width"
)

// missingWords stand for "no value" in R, pandas, databases and spreadsheets.
var missingWords = []string{"", "na", "n/a", "#n/a", "<na>", "nan", "null", "none", `\n`, "-", "--", "–", "—", "?", "."}

// Tidy drops what cannot be seen, and gives each kind of minus, space and apostrophe one spelling.
func Tidy(cell string) string {
	if !strings.ContainsFunc(cell, func(r rune) bool { return r > unicode.MaxASCII }) {
		return strings.TrimSpace(cell)
	}
	return strings.TrimSpace(strings.Map(func(r rune) rune {
		switch {
		case r == '−' || r == '–':
			return '-'
		case r == '’' || r == '′':
			return '\''
		case r == '”' || r == '″':
			return '"'
		case unicode.IsSpace(r):
			return ' '
		case unicode.Is(unicode.Cf, r):
			return -1
		}
		return r
	}, width.Fold.String(cell)))
}

// IsMissing tells whether a cell says that it has no value.
func IsMissing(cell string) bool {
	cell = Tidy(cell)
	return len(cell) <= 4 && slices.Contains(missingWords, strings.ToLower(cell))
}

var (
	// undecided is a number such as 440,100, whose mark may part thousands or decimals.
	undecided = regexp.MustCompile(`^[-+]?[1-9]\d{0,2}[.,]\d{3}$`)
	grouped   = regexp.MustCompile(`^([-+]?[1-9]\d{0,2}(?:(?:,\d{2})*(?:,\d{3})+|(?:\.\d{3})+|(?: \d{3})+|(?:'\d{3})+))(?:([.,])(\d+))?$`)
)

// parsePlain reads, quickly and to the same bits, a sign and up to 15 digits with at most one point.
func parsePlain(cell string) (value float64, mark byte, ok bool) {
	digits := strings.TrimPrefix(cell, "-")
	whole, point := int64(0), -1
	for i := range len(digits) {
		switch c := digits[i]; {
		case c >= '0' && c <= '9':
			whole = 10*whole + int64(c-'0')
		case c == '.' && point < 0 && i > 0:
			point = i
		default:
			return 0, 0, false
		}
	}
	value = float64(whole)
	if point >= 0 {
		decimals := len(digits) - 1 - point
		value /= math.Pow10(decimals)
		if decimals != 3 || point > 3 || digits[0] == '0' {
			mark = '.'
		}
	}
	if len(digits) < len(cell) {
		value = -value
	}
	return value, mark, len(digits) > 0 && len(digits) <= 15
}

// ParseNumber reads a number however it is spelled. decimal is the file's decimal
// mark, and only settles an undecided number. mark is the decimal mark that the
// cell proves, or 0.
func ParseNumber(cell string, decimal byte) (value float64, mark byte, ok bool) {
	if value, mark, ok := parsePlain(cell); ok && (mark != 0 || decimal == '.') {
		return value, mark, true
	}
	// Spreadsheets keep a number as text with a leading apostrophe, or as ="12".
	text := strings.TrimPrefix(Tidy(cell), "'")
	if inner, wrapped := strings.CutPrefix(text, `="`); wrapped {
		text = strings.TrimSuffix(inner, `"`)
	}
	var last byte
	marks := 0
	for i := range len(text) {
		switch c := text[i]; {
		case c == '.' || c == ',' || c == ' ' || c == '\'':
			last, marks = c, marks+1
		case (c < '0' || c > '9') && c != '-' && c != '+' && c != 'e' && c != 'E':
			return 0, 0, false
		}
	}
	switch {
	case marks == 1 && len(text) <= 8 && undecided.MatchString(text):
		if last != decimal {
			text = strings.Replace(text, string(last), "", 1)
		}
	case marks > 1 || last == ' ' || last == '\'':
		part := grouped.FindStringSubmatch(text)
		if part == nil || part[2] != "" && strings.Contains(part[1], part[2]) {
			return 0, 0, false
		}
		text = strings.NewReplacer(",", "", ".", "", " ", "", "'", "").Replace(part[1]) + "." + part[3]
		switch {
		case part[2] != "":
			mark = last
		case last == '.':
			mark = ','
		case last == ',':
			mark = '.'
		}
	default:
		mark = last
	}
	value, err := strconv.ParseFloat(strings.Replace(text, ",", ".", 1), 64)
	return value, mark, err == nil
}
