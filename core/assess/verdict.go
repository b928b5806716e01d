package assess

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/demshep/demshep/core/assess/internal/measure"
)

// A standing is a method's mean vertical error, in geometric mean over the factors.
type standing struct {
	method string
	error  float64
}

// ties tells whether a standing is within half a percent of the best.
func (s standing) ties(best standing) bool { return best.error > 0.995*s.error }

// trips groups the results by factor.
func (a *Assessment) trips() (groups [][]Result) {
	for i, r := range a.Results {
		if i == 0 || r.Factor != a.Results[i-1].Factor {
			groups = append(groups, nil)
		}
		groups[len(groups)-1] = append(groups[len(groups)-1], r)
	}
	return groups
}

// ranking puts the best first. Errors within float32's rounding count as equal, so noise crowns no method.
func (a *Assessment) ranking() (ranking []standing) {
	trips, floor := a.trips(), max(measure.Rounding(a.Reference.Lowest, a.Reference.Highest), 1e-30)
	for i, r := range trips[0] {
		product := 1.0
		for _, results := range trips {
			product *= math.Pow(max(results[i].Vertical.Mean, floor), 1/float64(len(trips)))
		}
		ranking = append(ranking, standing{r.Method, product})
	}
	slices.SortStableFunc(ranking, func(a, b standing) int { return cmp.Compare(a.error, b.error) })
	return ranking
}

// verdict says which method did best, and by how much.
func (a *Assessment) verdict() (headline, detail string) {
	ranking := a.ranking()
	best := ranking[0]
	lead := func(s standing) float64 { return 1 - best.error/s.error }
	var level, margins []string
	for _, s := range ranking {
		switch {
		case s.ties(best):
			level = append(level, s.method)
		case len(margins) == 0:
			margins = append(margins, fmt.Sprintf("%s below that of the next best, %s", percent(lead(s)), s.method))
		case s.method == "cubic" || s.method == "cubicspline":
			margins = append(margins, fmt.Sprintf("%s below that of %s", percent(lead(s)), s.method))
		}
	}
	if len(margins) == 0 {
		return "No method stands out on this terrain", "Their mean height errors are the same to within half a percent, or within rounding."
	}
	if len(level) > 1 {
		return "The methods " + enumerate(level) + " did best on this terrain", "Their mean height error is " + enumerate(margins) + "."
	}
	return "The method " + best.method + " did best on this terrain", "Its mean height error is " + enumerate(margins) + "."
}

// bestOwn returns the best of demshep's own methods.
func (a *Assessment) bestOwn() string {
	ranking := a.ranking()
	return ranking[slices.IndexFunc(ranking, func(s standing) bool { return methodNamed(s.method).flags != "" })].method
}

// advice says how to get that method.
func (a *Assessment) advice() string {
	return fmt.Sprintf("For %s, give demshep resample the flags %s.", a.bestOwn(), methodNamed(a.bestOwn()).flags)
}

// scope says for which DEMs the verdict holds.
func (a *Assessment) scope() string {
	if a.Coarsen == "point" {
		return "This holds for DEMs whose cells are spot heights. If yours are means over their area, assess with --coarsen mean, where the order may differ."
	}
	return "This holds for DEMs whose cells are means over their area. If yours are spot heights, assess with --coarsen point, where the order may differ."
}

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
