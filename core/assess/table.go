package assess

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"golang.org/x/text/language"
	"golang.org/x/text/message"
)

const notDefined = "not defined"

var (
	verticalHeads   = []string{"mean", "std", "RMSE", "bias", "95%", "max"}
	horizontalHeads = []string{"mean", "std"}
)

// decimals shows millimetres, or more where the least error would have fewer than two digits.
func decimals(results []Result) (count int) {
	count = 3
	for _, s := range results {
		if s.Vertical.Mean > 0 {
			count = max(count, min(6, 1-int(math.Floor(math.Log10(s.Vertical.Mean)))))
		}
	}
	return count
}

func fixed(v float64, decimals int) string {
	text := strconv.FormatFloat(v, 'f', decimals, 64)
	if strings.Trim(text, "-0.") == "" {
		return strings.TrimPrefix(text, "-")
	}
	return text
}

func percent(share float64) string {
	if share > 0 && share < 0.0005 {
		return "under 0.1%"
	}
	if share < 0.0995 {
		return fmt.Sprintf("%.1f%%", 100*share)
	}
	return fmt.Sprintf("%.0f%%", 100*share)
}

func grouped(count int) string { return message.NewPrinter(language.English).Sprint(count) }

func (v Vertical) texts(decimals int) (texts []string) {
	for _, value := range []float64{v.Mean, v.Std, v.RMSE, v.Bias, v.P95, v.Max} {
		texts = append(texts, fixed(value, decimals))
	}
	return texts
}

func (h Horizontal) texts(decimals int) []string {
	if h.Mean == nil {
		return []string{notDefined, ""}
	}
	return []string{fixed(*h.Mean, decimals), fixed(*h.Std, decimals)}
}

// cellSize words the size of cells factor times the raster's.
func (r Raster) cellSize(factor int) string {
	x, y := fmt.Sprintf("%.4g", r.CellMetres[0]*float64(factor)), fmt.Sprintf("%.4g", r.CellMetres[1]*float64(factor))
	if r.CellMetres[0]*float64(factor) >= 9999.5 {
		x, y = fixed(r.CellMetres[0]*float64(factor), 0), fixed(r.CellMetres[1]*float64(factor), 0)
	}
	if x == y {
		return x + " m"
	}
	return x + " x " + y + " m"
}

func (a *Assessment) tripTitle(factor int) string {
	return fmt.Sprintf("Factor %d, from %s back to %s", factor, a.Reference.cellSize(factor), a.Reference.cellSize(1))
}

func whyNotDefined(s Score) string {
	return fmt.Sprintf("no contour level, at an interval of %g %s, crosses both DEMs", s.Horizontal.Interval, s.Vertical.Unit)
}

// writeScores prints rows of figures under their headings.
func writeScores(text *strings.Builder, scores []Result, decimals int) {
	rows := [][]string{append(append([]string{}, verticalHeads...), horizontalHeads...)}
	names, nameWidth, width := []string{""}, 0, 0
	for i, s := range scores {
		rows = append(rows, append(s.Vertical.texts(decimals), s.Horizontal.texts(decimals)...))
		names, nameWidth = append(names, s.Method), max(nameWidth, len(s.Method))
		for _, figure := range rows[i+1] {
			if figure != notDefined {
				width = max(width, len(figure)+2)
			}
		}
	}
	fmt.Fprintf(text, "  %*s  %-*s    horizontal (m)\n", nameWidth, "", 6*width-2, "vertical ("+scores[0].Vertical.Unit+")")
	for i, name := range names {
		line := fmt.Sprintf("  %-*s", nameWidth, name)
		for k, figure := range rows[i] {
			if k == len(verticalHeads) {
				line += "  "
			}
			line += fmt.Sprintf("  %*s", width-2, figure)
		}
		text.WriteString(strings.TrimRight(line, " ") + "\n")
	}
}

// Table returns the figures as text for a terminal.
func (c *Comparison) Table() string {
	var text strings.Builder
	fmt.Fprintf(&text, "%s against %s\n%s cells of %s scored, contours every %g %s\n\n",
		c.Other, c.Reference.Name, grouped(c.Cells), c.Reference.cellSize(1), c.Horizontal.Interval, c.Vertical.Unit)
	rows := []Result{{Score: c.Score}}
	writeScores(&text, rows, decimals(rows))
	if c.Horizontal.Mean == nil {
		fmt.Fprintf(&text, "\nThe horizontal discrepancy is %s: %s.\n", notDefined, whyNotDefined(c.Score))
	}
	return text.String()
}

// Table returns the figures and the verdict as text for a terminal.
func (a *Assessment) Table() string {
	var text strings.Builder
	first := a.Results[0]
	fmt.Fprintf(&text, "%s, coarsened by %ss and resampled back; contours every %g %s\n",
		a.Reference.Name, a.Coarsen, first.Horizontal.Interval, first.Vertical.Unit)
	for _, results := range a.trips() {
		fmt.Fprintf(&text, "\n%s: %s cells scored, %d coarse cells in from the frame\n", a.tripTitle(results[0].Factor), grouped(results[0].Cells), results[0].Border)
		writeScores(&text, results, decimals(a.Results))
	}
	if slices.ContainsFunc(a.Results, func(r Result) bool { return r.Horizontal.Mean == nil }) {
		fmt.Fprintf(&text, "\nThe horizontal discrepancy is %s where %s.\n", notDefined, whyNotDefined(first.Score))
	}
	headline, detail := a.verdict()
	fmt.Fprintf(&text, "\n%s.\n%s\n%s\n%s\n", headline, detail, a.advice(), strings.Replace(a.scope(), ". ", ".\n", 1))
	return text.String()
}
