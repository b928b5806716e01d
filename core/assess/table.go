package assess

import (
	"fmt"
	"slices"
	"strings"
)

const notDefined = "not defined"

var (
	verticalHeads   = []string{"mean", "std", "RMSE", "bias", "95%", "max"}
	horizontalHeads = []string{"mean", "std"}
)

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

// slopeText is empty where slopes were not measured.
func (r Result) slopeText() string {
	const decimals = 3
	if r.Slope == nil {
		return ""
	}
	return fixed(*r.Slope, decimals)
}

// texts returns the name, volume and area of the cut, the fill and the net change.
func (v Volume) texts() [][]string {
	return [][]string{
		{"cut", amount(v.Cut), amount(v.CutArea)},
		{"fill", amount(v.Fill), amount(v.FillArea)},
		{"net", amount(v.Net), amount(v.CutArea + v.FillArea)},
	}
}

// aboutVolumes says which way is which, and which cells count.
func (c *Comparison) aboutVolumes() string {
	text := "Cut lies below the reference, and fill above it."
	if c.Volume.Threshold > 0 {
		text += fmt.Sprintf(" Cells that differ by %g %s or less are left out.", c.Volume.Threshold, c.Vertical.Unit)
	}
	return text
}

// tripTitle heads the results at one factor.
func (a *Assessment) tripTitle(factor int) string {
	if a.Published != nil {
		return "On the survey's cells of " + a.Reference.cellSize(1)
	}
	return fmt.Sprintf("Factor %d, from %s back to %s", factor, a.Reference.cellSize(factor), a.Reference.cellSize(1))
}

func whyNotDefined(s Score) string {
	return fmt.Sprintf("no contour level, at an interval of %g %s, crosses both DEMs",
		s.Horizontal.Interval, s.Vertical.Unit)
}

// writeScores prints rows of figures under their headings. Two spaces part the columns, and four their groups.
func writeScores(text *strings.Builder, results []Result, decimals int) {
	const leastWidth = len("RMSE")
	nameWidth, width := 0, leastWidth
	for _, r := range results {
		nameWidth = max(nameWidth, len(r.Method))
		for _, figure := range slices.Concat(r.Vertical.texts(decimals), r.Horizontal.texts(decimals)) {
			if figure != notDefined {
				width = max(width, len(figure))
			}
		}
	}
	columns := func(figures []string) string {
		var padded []string
		for _, figure := range figures {
			padded = append(padded, fmt.Sprintf("%*s", width, figure))
		}
		return strings.Join(padded, "  ")
	}
	const horizontalTitle = "horizontal (m)"
	verticalWidth := len(columns(verticalHeads))
	horizontalWidth := max(len(columns(horizontalHeads)), len(horizontalTitle))
	writeLine := func(name, vertical, horizontal, slope string) {
		line := fmt.Sprintf("  %-*s  %-*s    %-*s    %s",
			nameWidth, name, verticalWidth, vertical, horizontalWidth, horizontal, slope)
		text.WriteString(strings.TrimRight(line, " ") + "\n")
	}

	var slopeTitle, slopeHead string
	if results[0].Slope != nil {
		slopeTitle, slopeHead = "slope (deg)", "mean"
	}
	writeLine("", "vertical ("+results[0].Vertical.Unit+")", horizontalTitle, slopeTitle)
	writeLine("", columns(verticalHeads), columns(horizontalHeads), columns([]string{slopeHead}))
	for _, r := range results {
		vertical := columns(r.Vertical.texts(decimals))
		horizontal := columns(r.Horizontal.texts(decimals))
		writeLine(r.Method, vertical, horizontal, columns([]string{r.slopeText()}))
	}
}

// Table returns the figures as text for a terminal.
func (c *Comparison) Table() string {
	var text strings.Builder
	fmt.Fprintf(&text, "%s against %s\n", c.Other, c.Reference.Name)
	fmt.Fprintf(&text, "%s cells of %s scored, contours every %g %s\n\n",
		grouped(c.Cells), c.Reference.cellSize(1), c.Horizontal.Interval, c.Vertical.Unit)
	rows := []Result{{Score: c.Score}}
	writeScores(&text, rows, decimals(rows))

	const volumeRow = "    %-4s  %18s  %18s\n"
	fmt.Fprintf(&text, "\n"+volumeRow, "", "volume (m3)", "area (m2)")
	for _, row := range c.Volume.texts() {
		fmt.Fprintf(&text, volumeRow, row[0], row[1], row[2])
	}
	fmt.Fprintf(&text, "\n%s\n", c.aboutVolumes())
	if c.Horizontal.Mean == nil {
		fmt.Fprintf(&text, "The horizontal discrepancy is %s: %s.\n", notDefined, whyNotDefined(c.Score))
	}
	return text.String()
}

// Table returns the figures and the verdict as text for a terminal.
func (a *Assessment) Table() string {
	var text strings.Builder
	first := a.Results[0]
	subject := fmt.Sprintf("%s, coarsened by %ss and resampled back", a.Reference.Name, a.Coarsen)
	if a.Published != nil {
		subject = fmt.Sprintf("%s against the survey %s", a.Published.Name, a.Reference.Name)
	}
	fmt.Fprintf(&text, "%s; contours every %g %s\n", subject, first.Horizontal.Interval, first.Vertical.Unit)

	for _, results := range a.trips() {
		trip := results[0]
		fmt.Fprintf(&text, "\n%s: %s cells scored", a.tripTitle(trip.Factor), grouped(trip.Cells))
		if a.Published == nil {
			fmt.Fprintf(&text, ", %d coarse cells in from the frame", trip.Border)
		}
		text.WriteString("\n")
		writeScores(&text, results, decimals(a.Results))
	}
	if slices.ContainsFunc(a.Results, func(r Result) bool { return r.Horizontal.Mean == nil }) {
		fmt.Fprintf(&text, "\nThe horizontal discrepancy is %s where %s.\n", notDefined, whyNotDefined(first.Score))
	}

	headline, detail := a.verdict()
	sentences := slices.Concat([]string{headline + ".", detail}, a.advice(), a.scope())
	fmt.Fprintf(&text, "\n%s\n", strings.Join(sentences, "\n"))
	return text.String()
}
