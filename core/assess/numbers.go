package assess

import (
	"fmt"
	"math"
	"strconv"
	"strings"

	"golang.org/x/text/language"
	"golang.org/x/text/message"
)

// decimals shows millimetres, or more where the least error would have fewer than two digits.
func decimals(results []Result) int {
	const least, most = 3, 6
	count := least
	for _, r := range results {
		if r.Vertical.Mean > 0 {
			firstDigit := -int(math.Floor(math.Log10(r.Vertical.Mean)))
			count = max(count, min(firstDigit+1, most))
		}
	}
	return count
}

// fixed writes a number with so many decimals, and never as a negative zero.
func fixed(v float64, decimals int) string {
	text := strconv.FormatFloat(v, 'f', decimals, 64)
	if strings.Trim(text, "-0.") == "" {
		return strings.TrimPrefix(text, "-")
	}
	return text
}

// percent writes a share with a decimal below 10%.
func percent(share float64) string {
	const roundsToNothing, roundsToTen = 0.0005, 0.0995
	switch {
	case share > 0 && share < roundsToNothing:
		return "under 0.1%"
	case share < roundsToTen:
		return fmt.Sprintf("%.1f%%", 100*share)
	}
	return fmt.Sprintf("%.0f%%", 100*share)
}

func grouped(count int) string { return message.NewPrinter(language.English).Sprint(count) }

// amount writes a volume or an area in groups of three digits, with decimals only where it is small.
func amount(v float64) string {
	const fourDigits = 1000
	if math.Abs(v) < fourDigits {
		return fmt.Sprintf("%.4g", v)
	}
	return message.NewPrinter(language.English).Sprintf("%.0f", v)
}

// cellSize words the size of cells factor times the raster's.
func (r Raster) cellSize(factor int) string {
	side := func(metres float64) string {
		const fiveDigits = 9999.5 // From here on, %g would write an exponent.
		metres *= float64(factor)
		if metres >= fiveDigits {
			return fixed(metres, 0)
		}
		return fmt.Sprintf("%.4g", metres)
	}
	x := side(r.CellMetres[0])
	y := side(r.CellMetres[1])
	if x == y {
		return x + " m"
	}
	return x + " x " + y + " m"
}

// enumerate joins items as a sentence does.
func enumerate(items []string) string {
	last := len(items) - 1
	if last == 0 {
		return items[0]
	}
	if strings.Contains(items[0], ",") {
		return strings.Join(items[:last], "; ") + "; and " + items[last]
	}
	return strings.Join(items[:last], ", ") + " and " + items[last]
}
