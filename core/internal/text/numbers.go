package text

import (
	"math"
	"math/bits"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"golang.org/x/text/width"
)

// missingWords stand for "no value" in R, pandas, databases and spreadsheets.
var missingWords = []string{"", "na", "n/a", "#n/a", "<na>", "nan", "null", "none", `\n`, "-", "--", "–", "—", "?", "."}

// longestMissingWord is in bytes. A longer cell need not be looked up.
const longestMissingWord = 4

// Tidy drops what cannot be seen, and gives each kind of minus, space and apostrophe one spelling.
func Tidy(cell string) string {
	if strings.ContainsFunc(cell, func(r rune) bool { return r > unicode.MaxASCII }) {
		cell = strings.Map(plainLetter, width.Fold.String(cell))
	}
	return strings.TrimSpace(cell)
}

// plainLetter returns the ASCII letter that a typographic one stands for, or -1 for one that cannot be seen.
func plainLetter(r rune) rune {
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
}

// IsMissing tells whether a cell says that it has no value.
func IsMissing(cell string) bool {
	cell = Tidy(cell)
	return len(cell) <= longestMissingWord && slices.Contains(missingWords, strings.ToLower(cell))
}

var (
	// undecided is a number such as 440,100, whose mark may part thousands or decimals.
	undecided = regexp.MustCompile(`^[-+]?[1-9]\d{0,2}[.,]\d{3}$`)
	// grouped is a number whose thousands are parted by commas (also as in India), points, spaces or apostrophes.
	// Its three parts are the whole number, the decimal mark and the decimals.
	grouped = regexp.MustCompile(`^([-+]?[1-9]\d{0,2}` +
		`(?:(?:,\d{2})*(?:,\d{3})+|(?:\.\d{3})+|(?: \d{3})+|(?:'\d{3})+))` +
		`(?:([.,])(\d+))?$`)
	withoutSeparators = strings.NewReplacer(",", "", ".", "", " ", "", "'", "")
)

// ParseNumber reads a number however it is spelled. decimal is the file's decimal mark, and only settles an undecided
// number such as 440,100. mark is the decimal mark that the cell proves, or 0.
func ParseNumber(cell string, decimal byte) (value float64, mark byte, ok bool) {
	if value, mark, ok := parsePlain(cell); ok && (mark != 0 || decimal == '.') {
		return value, mark, true
	}
	number := unwrapped(cell)
	separators, last, ok := findSeparators(number)
	if !ok {
		return 0, 0, false
	}
	const longestUndecided = len("-440,100")
	switch {
	case separators == 1 && len(number) <= longestUndecided && undecided.MatchString(number):
		if last != decimal {
			number = withoutSeparators.Replace(number)
		}
	case separators > 1 || last == ' ' || last == '\'':
		if number, mark, ok = ungrouped(number, last); !ok {
			return 0, 0, false
		}
	default:
		mark = last
	}
	value, err := strconv.ParseFloat(strings.Replace(number, ",", ".", 1), 64)
	return value, mark, err == nil
}

// parsePlain is the quick way for most numbers: a sign and digits, with at most one point. It gives the same bits as
// strconv, which is slow on the exact decimals of a Float32 that GDAL writes.
func parsePlain(cell string) (value float64, mark byte, ok bool) {
	const longestPlain = 19 // So many digits fit a uint64.
	digits, negative := strings.CutPrefix(cell, "-")
	if len(digits) == 0 || len(digits) > longestPlain {
		return 0, 0, false
	}
	whole, scale, point := uint64(0), uint64(1), -1
	for i := range len(digits) {
		switch c := digits[i]; {
		case c >= '0' && c <= '9':
			whole = 10*whole + uint64(c-'0')
			if point >= 0 {
				scale *= 10
			}
		case c == '.' && point < 0 && i > 0:
			point = i
		default:
			return 0, 0, false
		}
	}
	value = quotient(whole, scale)
	if point >= 0 {
		decimals := len(digits) - 1 - point
		mayPartThousands := decimals == 3 && point <= 3 && digits[0] != '0'
		if !mayPartThousands {
			mark = '.'
		}
	}
	if negative {
		value = -value
	}
	return value, mark, true
}

// quotient returns the float64 that is nearest to a fraction.
func quotient(numerator, denominator uint64) float64 {
	const largestExact = 1 << 53
	if numerator == 0 || max(numerator, denominator) <= largestExact {
		return float64(numerator) / float64(denominator) // Only the division rounds.
	}
	// With the top bits of both set, numerator·2⁶³ / denominator has 63 or 64 bits, ten more than a float64 keeps.
	up := bits.LeadingZeros64(numerator)
	down := bits.LeadingZeros64(denominator)
	numerator <<= up
	whole, remainder := bits.Div64(numerator>>1, numerator<<63, denominator<<down)
	if remainder != 0 {
		whole |= 1 // The last bit keeps what lies just past a tie from being rounded as one.
	}
	return math.Ldexp(float64(whole), down-up-63)
}

// unwrapped undoes the ways in which spreadsheets keep a number as text: a leading apostrophe, or ="12".
func unwrapped(cell string) string {
	number := strings.TrimPrefix(Tidy(cell), "'")
	if inner, wrapped := strings.CutPrefix(number, `="`); wrapped {
		return strings.TrimSuffix(inner, `"`)
	}
	return number
}

// findSeparators counts what may part decimals or thousands, and returns the last of them. ok is false if the text
// has a letter that no number has.
func findSeparators(number string) (count int, last byte, ok bool) {
	for i := range len(number) {
		switch c := number[i]; {
		case c == '.' || c == ',' || c == ' ' || c == '\'':
			count++
			last = c
		case (c < '0' || c > '9') && c != '-' && c != '+' && c != 'e' && c != 'E':
			return 0, 0, false
		}
	}
	return count, last, true
}

// ungrouped takes the thousands separators out of a number, and returns the decimal mark that they prove.
func ungrouped(number string, lastSeparator byte) (plain string, mark byte, ok bool) {
	part := grouped.FindStringSubmatch(number)
	if part == nil {
		return "", 0, false
	}
	whole, decimalMark, decimals := part[1], part[2], part[3]
	switch {
	case decimalMark != "" && strings.Contains(whole, decimalMark):
		return "", 0, false
	case decimalMark != "":
		mark = decimalMark[0]
	case lastSeparator == '.':
		mark = ','
	case lastSeparator == ',':
		mark = '.'
	}
	return withoutSeparators.Replace(whole) + "." + decimals, mark, true
}
