package gridding

import (
	"fmt"
	"strings"

	"github.com/demshep/demshep/core/internal/pointfile"
	"github.com/demshep/demshep/core/internal/scatter"
)

// A Report tells what went into a surface.
type Report struct {
	Points  int `json:"points"`
	Lines   int `json:"lines"`
	LeftOut int `json:"left_out"` // features without a height or a place
	Repeats int `json:"repeats"`  // points that were averaged into another
	// Spacing is the mean distance between points and vertices, in the unit of the output's y.
	Spacing float64        `json:"spacing"`
	Check   *scatter.Check `json:"check,omitempty"`
}

// Inputs says what the surface passes through, as in "86 points and 327 lines".
func (r Report) Inputs() string {
	var parts []string
	if r.Points > 0 {
		parts = append(parts, pointfile.Counted(r.Points, "point"))
	}
	if r.Lines > 0 {
		parts = append(parts, pointfile.Counted(r.Lines, "line"))
	}
	return strings.Join(parts, " and ")
}

// Table returns the figures of the check for people, or nothing if none was made.
func (r Report) Table() string {
	switch {
	case r.Check == nil:
		return ""
	case r.Check.Points == 0:
		return "There are too few points or lines to leave any out, so there is no check.\n"
	}
	var table strings.Builder
	fmt.Fprintf(&table, "Errors in height at %s that were left out:\n", pointfile.Counted(r.Check.Points, "point"))
	fmt.Fprintf(&table, "%-8s %10s %10s %10s\n", "", "mean", "RMS", "largest")
	addRow := func(name string, e scatter.Errors) {
		fmt.Fprintf(&table, "%-8s %10.4g %10.4g %10.4g\n", name, e.Mean, e.RMS, e.Largest)
	}
	addRow("demshep", r.Check.Surface)
	addRow("TIN", r.Check.TIN)
	if r.Lines > 0 {
		table.WriteString("Lines are left out whole, which widens the gaps; the result's own errors are smaller.\n")
	}
	return table.String()
}
