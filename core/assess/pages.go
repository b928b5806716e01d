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
	"github.com/demshep/demshep/core/internal/raster"
)

const aboutMeasures = "The vertical figures are those of the height differences at cell centres. The horizontal " +
	"discrepancy is the area between the two contours of each level, divided by their mean length: how far a contour " +
	"has moved, on average. That area is where exactly one of the two DEMs lies above the level. Contours run " +
	"straight within a cell, and the raster's frame and the edges of voids add no length."

// page fills in what both reports share. They name files without their folders, since reports get forwarded.
func (j *job) page(kind string) (report.Page, error) {
	p := report.Page{
		Kind:    kind,
		Subject: filepath.Base(j.name()),
		Facts:   j.facts(),
		Method:  []string{aboutMeasures},
		Version: core.Version,
	}
	if step := j.overview().step; step > 1 {
		p.Method = append(p.Method, fmt.Sprintf("A pixel of the maps covers %d × %[1]d cells and is marked if any "+
			"of them is off, so the marks cover more than the stated share of cells.", step))
	}
	var err error
	p.Terrain, err = j.terrain()
	return p, err
}

// facts describes the reference.
func (j *job) facts() []report.Fact {
	r := j.describe()
	cellSize := strings.ReplaceAll(r.cellSize(1), "x", "×")
	facts := []report.Fact{
		{Name: "Reference", Value: filepath.Base(r.Name)},
		{Name: "Size", Value: fmt.Sprintf("%d × %d cells of %s", r.Width, r.Height, cellSize)},
		{Name: "Heights", Value: fmt.Sprintf("%s to %s %s", fixed(r.Lowest, 1), fixed(r.Highest, 1), j.unit)},
		{Name: "CRS", Value: cmp.Or(r.CRS, "none; map units are taken as metres")},
	}
	if !raster.AffineOf(j.grid).Upright() {
		facts = append(facts, report.Fact{Name: "Orientation", Value: "rotated; shown as it is stored, not north up"})
	}
	info := j.source.Info()
	for _, fact := range []report.Fact{
		{Name: "Band", Value: info.Description},
		{Name: "Description", Value: info.Metadata["TIFFTAG_IMAGEDESCRIPTION"]},
		{Name: "Copyright", Value: info.Metadata["TIFFTAG_COPYRIGHT"]},
	} {
		const longest = 300
		if fact.Value != "" {
			facts = append(facts, report.Fact{Name: fact.Name, Value: fmt.Sprintf("%.*s", longest, fact.Value)})
		}
	}
	return facts
}

// nameBeside returns a file's name without its folders, or with the last one if the reference is called the same.
func (j *job) nameBeside(path string) string {
	name := filepath.Base(path)
	if name == filepath.Base(j.name()) {
		return filepath.Join(filepath.Base(filepath.Dir(path)), name)
	}
	return name
}

func (j *job) comparisonPage(c *Comparison, other *contender) (report.Page, error) {
	p, err := j.page("DEM comparison")
	if err != nil {
		return p, err
	}
	rows := []Result{{Method: "all cells", Score: c.Score}}
	untitled := func(int) string { return "" }
	p.Tables = append(scoreTables([][]Result{rows}, untitled), c.volumeTable())

	other.name = j.nameBeside(c.Other)
	length := func(v float64, unit string) string { return fixed(v, decimals(rows)) + " " + unit }
	p.Headline = fmt.Sprintf("The heights differ by %s on average", length(c.Vertical.Mean, j.unit))
	p.Detail = fmt.Sprintf("In 95%% of the %s cells that both have, %s is within %s of the reference, %s. ",
		grouped(c.Cells), other.name, length(c.Vertical.P95, j.unit), p.Subject)
	if c.Horizontal.Mean == nil {
		p.Detail += "The horizontal discrepancy is " + notDefined + ": " + whyNotDefined(c.Score) + "."
	} else {
		p.Detail += "Their contours lie " + length(*c.Horizontal.Mean, "m") + " apart on average."
	}
	if j.options.cutline().Name != "" {
		p.Scope = "Only the cells whose centres lie inside the cutline count."
	}
	p.Subject = other.name + " against " + p.Subject

	section, _, err := j.figures(j.whole(), []*contender{other}, comparedFactor, 1)
	section.Title = "Where they differ"
	p.Sections = []report.Section{section}
	return p, err
}

func (j *job) assessmentPage(a *Assessment, sections []report.Section) (report.Page, error) {
	p, err := j.page("Resampling accuracy")
	if err != nil {
		return p, err
	}
	p.Headline, p.Detail = a.verdict()
	p.Detail += " " + strings.Join(a.advice(), " ")
	p.Ranking = a.bars()
	p.Tables = scoreTables(a.trips(), a.tripTitle)
	p.Sections = sections
	for i, results := range a.trips() {
		p.Sections[i].Title = a.tripTitle(results[0].Factor)
	}

	measured, how := a.aboutRoundTrips()
	if a.Published != nil {
		measured, how = a.aboutTruth()
		p.Subject = j.nameBeside(a.Published.Name) + " against " + p.Subject
	}
	p.Scope = measured + " " + strings.Join(a.scope(), " ")
	p.Method = slices.Insert(p.Method, 0, how)
	return p, nil
}

func (a *Assessment) bars() (bars []report.Bar) {
	ranking := a.ranking()
	best, worst := ranking[0], ranking[len(ranking)-1]
	for _, s := range ranking {
		bars = append(bars, report.Bar{
			Name:    s.method,
			About:   methodNamed(s.method).about,
			Value:   fixed(s.error, decimals(a.Results)) + " " + a.Results[0].Vertical.Unit,
			Percent: math.Round(1000*s.error/worst.error) / 10,
			Best:    s.ties(best),
		})
	}
	return bars
}

// aboutRoundTrips says what the ranking measures, and how.
func (a *Assessment) aboutRoundTrips() (measured, how string) {
	var factors, scored []string
	for _, results := range a.trips() {
		trip := results[0]
		factors = append(factors, fmt.Sprint(trip.Factor))
		scored = append(scored, fmt.Sprintf("%s at factor %d (%d coarse cells in from the frame)",
			grouped(trip.Cells), trip.Factor, trip.Border))
	}
	measured = "Mean absolute height error after coarsening " + enumerate(factors) + " times and resampling back"
	if len(factors) > 1 {
		measured += " (geometric mean of the factors)"
	}
	coarsening := "Each coarse cell is the mean of the fine cells in it."
	if a.Coarsen == "point" {
		coarsening = "Each coarse cell is one fine cell, placed where it was taken."
	}
	how = "The reference was coarsened, each method resampled the same floating-point coarse raster back to the " +
		"reference's grid, and the result was compared with the reference. " + coarsening +
		" All methods are scored on the same cells: " + strings.Join(scored, "; ") + "."
	return measured + ".", how
}

// aboutTruth is aboutRoundTrips for an assessment against a finer survey.
func (a *Assessment) aboutTruth() (measured, how string) {
	measured = "Mean absolute height error against the finer survey."
	how = "Each method resampled the DEM as it is onto the grid of the finer survey, which is the reference. " +
		"The offset is the median difference of the smooth method. All methods are scored on the same " +
		grouped(a.Results[0].Cells) + " cells. Unlike a round trip, which starts from cleanly coarsened cells, " +
		"this shows what each method makes of the DEM's own noise and blur. The survey's errors count too."
	return measured, how
}
