package assess

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/demshep/demshep/core/assess/internal/report"
)

// scoreTables lays out the paper's two tables. Each group of results gets its title.
func scoreTables(groups [][]Result, title func(factor int) string) []report.Table {
	all := slices.Concat(groups...)
	first := all[0]
	places := decimals(all)
	vertical := report.Table{
		Title: "Vertical discrepancy (" + first.Vertical.Unit + ")",
		Heads: []string{"", "Mean", "Std", "RMSE", "Bias", "95%", "Max"},
		Caption: "Mean, standard deviation, 95th percentile and maximum are those of the absolute difference. " +
			"A positive bias lies above the reference.",
	}
	horizontal := report.Table{
		Title: "Horizontal discrepancy (m)",
		Heads: []string{"", "Mean", "Std"},
		Caption: fmt.Sprintf("Contours every %g %s. The standard deviation is over their levels.",
			first.Horizontal.Interval, first.Vertical.Unit),
	}
	for _, r := range all {
		if r.Horizontal.Mean == nil {
			horizontal.Caption = "It is " + notDefined + " where " + whyNotDefined(r.Score) + "."
		}
	}
	if first.Slope != nil {
		horizontal.Title = "Contours (m) and slope (°)"
		horizontal.Heads = append(horizontal.Heads, "Slope")
		horizontal.Caption += " Slope is the mean absolute difference of the slopes."
	}

	verticalFigures := func(r Result) (float64, []string) { return r.Vertical.Mean, r.Vertical.texts(places) }
	horizontalFigures := func(r Result) (float64, []string) {
		texts := r.Horizontal.texts(places)
		if first.Slope != nil {
			texts = append(texts, r.slopeText())
		}
		if r.Horizontal.Mean == nil {
			return math.Inf(1), texts
		}
		return *r.Horizontal.Mean, texts
	}
	for _, results := range groups {
		fullTitle := title(results[0].Factor)
		shortTitle, _, _ := strings.Cut(fullTitle, ",") // The second table is narrower.
		vertical.Groups = append(vertical.Groups, groupOf(fullTitle, results, verticalFigures, places))
		horizontal.Groups = append(horizontal.Groups, groupOf(shortTitle, results, horizontalFigures, places))
	}
	return []report.Table{vertical, horizontal}
}

// A figuresOf gives the texts of a result's row in one table, and the mean that comes first among them.
type figuresOf func(Result) (mean float64, texts []string)

// groupOf makes a row of each result. Where there is a choice, it marks those that show the least mean.
func groupOf(title string, results []Result, figures figuresOf, places int) report.Group {
	least := math.Inf(1)
	for _, r := range results {
		mean, _ := figures(r)
		least = min(least, mean)
	}
	group := report.Group{Title: title}
	for _, r := range results {
		_, texts := figures(r)
		best := len(results) > 1 && texts[0] == fixed(least, places)
		group.Rows = append(group.Rows, report.Row{Name: r.Method, Figures: texts, Best: best})
	}
	return group
}

func (c *Comparison) volumeTable() report.Table {
	var group report.Group
	for _, row := range c.Volume.texts() {
		group.Rows = append(group.Rows, report.Row{Name: row[0], Figures: row[1:]})
	}
	return report.Table{
		Title:   "Volumes",
		Heads:   []string{"", "Volume (m³)", "Area (m²)"},
		Caption: c.aboutVolumes(),
		Groups:  []report.Group{group},
	}
}
