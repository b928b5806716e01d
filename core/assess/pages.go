package assess

import (
	"cmp"
	"fmt"
	"math"
	"path/filepath"
	"slices"
	"strings"

	"github.com/demshep/demshep/core"
	"github.com/demshep/demshep/core/assess/internal/report"
)

// page fills in what both reports share. They name files without their folders, since reports get forwarded.
func (j *job) page(kind string, groups [][]Result, title func(factor int) string) (report.Page, error) {
	r := j.describe()
	p := report.Page{Kind: kind, Subject: filepath.Base(r.Name), Version: core.Version, Tables: tables(groups, title)}
	p.Facts = []report.Fact{
		{Name: "Reference", Value: filepath.Base(r.Name)},
		{Name: "Size", Value: fmt.Sprintf("%d × %d cells of %s", r.Width, r.Height, strings.ReplaceAll(r.cellSize(1), "x", "×"))},
		{Name: "Heights", Value: fmt.Sprintf("%s to %s %s", fixed(r.Lowest, 1), fixed(r.Highest, 1), j.unit)},
		{Name: "CRS", Value: cmp.Or(r.CRS, "none; map units are taken as metres")},
	}
	if g := j.grid.GeoTransform; g[2] != 0 || g[4] != 0 {
		p.Facts = append(p.Facts, report.Fact{Name: "Orientation", Value: "rotated; shown as it is stored, not north up"})
	}
	info := j.source.Info()
	for _, f := range []report.Fact{{Name: "Band", Value: info.Description}, {Name: "Description", Value: info.Metadata["TIFFTAG_IMAGEDESCRIPTION"]},
		{Name: "Copyright", Value: info.Metadata["TIFFTAG_COPYRIGHT"]}} {
		if f.Value != "" {
			p.Facts = append(p.Facts, report.Fact{Name: f.Name, Value: fmt.Sprintf("%.300s", f.Value)})
		}
	}
	p.Method = []string{"The vertical figures are those of the height differences at cell centres. The horizontal discrepancy is the area between " +
		"the two contours of each level, divided by their mean length: how far a contour has moved, on average. That area is where exactly one of the " +
		"two DEMs lies above the level. Contours run straight within a cell, and the raster's frame and the edges of voids add no length."}
	if step := j.overview().step; step > 1 {
		p.Method = append(p.Method, fmt.Sprintf("A pixel of the maps covers %d × %[1]d cells and is marked if any of them is off, so the marks cover more than the stated share of cells.", step))
	}
	var err error
	p.Terrain, err = j.terrain()
	return p, err
}

// tables lays out the paper's two tables, and marks the least mean where there is a choice.
func tables(groups [][]Result, title func(factor int) string) []report.Table {
	first, places := groups[0][0], decimals(slices.Concat(groups...))
	vertical := report.Table{Title: "Vertical discrepancy (" + first.Vertical.Unit + ")", Heads: []string{"", "Mean", "Std", "RMSE", "Bias", "95%", "Max"},
		Caption: "Mean, standard deviation, 95th percentile and maximum are those of the absolute difference. A positive bias lies above the reference."}
	horizontal := report.Table{Title: "Horizontal discrepancy (m)", Heads: []string{"", "Mean", "Std"},
		Caption: fmt.Sprintf("Contours every %g %s. The standard deviation is over their levels.", first.Horizontal.Interval, first.Vertical.Unit)}
	shift := func(r Result) float64 { return *cmp.Or(r.Horizontal.Mean, new(math.Inf(1))) }
	for _, results := range groups {
		v, h := report.Group{Title: title(results[0].Factor)}, report.Group{}
		h.Title, _, _ = strings.Cut(v.Title, ",")
		leastV, leastH := math.Inf(1), math.Inf(1)
		for _, r := range results {
			leastV, leastH = min(leastV, r.Vertical.Mean), min(leastH, shift(r))
		}
		for _, r := range results {
			up, across, choice := r.Vertical.texts(places), r.Horizontal.texts(places), len(results) > 1
			v.Rows = append(v.Rows, report.Row{Name: r.Method, Figures: up, Best: choice && up[0] == fixed(leastV, places)})
			h.Rows = append(h.Rows, report.Row{Name: r.Method, Figures: across, Best: choice && across[0] == fixed(leastH, places)})
			if r.Horizontal.Mean == nil {
				horizontal.Caption = "It is " + notDefined + " where " + whyNotDefined(r.Score) + "."
			}
		}
		vertical.Groups, horizontal.Groups = append(vertical.Groups, v), append(horizontal.Groups, h)
	}
	return []report.Table{vertical, horizontal}
}

func (j *job) comparisonPage(c *Comparison, other *contender) ([]byte, error) {
	rows := []Result{{Method: "all cells", Score: c.Score}}
	p, err := j.page("DEM comparison", [][]Result{rows}, func(int) string { return "" })
	if err != nil {
		return nil, err
	}
	other.name = filepath.Base(c.Other)
	if other.name == p.Subject { // two surveys in two folders
		other.name = filepath.Join(filepath.Base(filepath.Dir(c.Other)), other.name)
	}
	metres := func(v float64, unit string) string { return fixed(v, decimals(rows)) + " " + unit }
	p.Headline = fmt.Sprintf("The heights differ by %s on average", metres(c.Vertical.Mean, j.unit))
	p.Detail = fmt.Sprintf("In 95%% of the %s cells that both have, %s is within %s of the reference, %s. ",
		grouped(c.Cells), other.name, metres(c.Vertical.P95, j.unit), p.Subject)
	if c.Horizontal.Mean == nil {
		p.Detail += "The horizontal discrepancy is " + notDefined + ": " + whyNotDefined(c.Score) + "."
	} else {
		p.Detail += "Their contours lie " + metres(*c.Horizontal.Mean, "m") + " apart on average."
	}
	p.Subject = other.name + " against " + p.Subject
	section, _, err := j.figures(j.whole(), []*contender{other}, comparedFactor, 1)
	if err != nil {
		return nil, err
	}
	section.Title = "Where they differ"
	p.Sections = []report.Section{section}
	return p.Render()
}

func (j *job) assessmentPage(a *Assessment, sections []report.Section) ([]byte, error) {
	trips := a.trips()
	p, err := j.page("Resampling accuracy", trips, a.tripTitle)
	if err != nil {
		return nil, err
	}
	p.Headline, p.Detail = a.verdict()
	p.Detail += " " + a.advice()
	ranking, places := a.ranking(), decimals(a.Results)
	for _, s := range ranking {
		p.Ranking = append(p.Ranking, report.Bar{Name: s.method, About: methodNamed(s.method).about, Value: fixed(s.error, places) + " " + j.unit,
			Percent: math.Round(1e3*s.error/ranking[len(ranking)-1].error) / 10, Best: s.ties(ranking[0])})
	}
	var factors, scored []string
	for i, results := range trips {
		first := results[0]
		sections[i].Title = a.tripTitle(first.Factor)
		factors = append(factors, fmt.Sprint(first.Factor))
		scored = append(scored, fmt.Sprintf("%s at factor %d (%d coarse cells in from the frame)", grouped(first.Cells), first.Factor, first.Border))
	}
	p.Scope = "Mean absolute height error after coarsening " + enumerate(factors) + " times and resampling back"
	if len(trips) > 1 {
		p.Scope += " (geometric mean of the factors)"
	}
	p.Scope += ". " + a.scope()
	how := "Each coarse cell is the mean of the fine cells in it."
	if a.Coarsen == "point" {
		how = "Each coarse cell is one fine cell, placed where it was taken."
	}
	p.Method = slices.Insert(p.Method, 0, "The reference was coarsened, each method resampled the same floating-point coarse raster back to the "+
		"reference's grid, and the result was compared with the reference. "+how+" All methods are scored on the same cells: "+strings.Join(scored, "; ")+".")
	p.Sections = sections
	return p.Render()
}
