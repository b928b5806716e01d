package assess

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/demshep/demshep/core/assess/internal/measure"
)

// A standing is a method's mean vertical error, in geometric mean over the factors.
type standing struct {
	method string
	error  float64
}

// ties tells whether a standing is within half a percent of the best.
func (s standing) ties(best standing) bool {
	const margin = 0.005
	return best.error > (1-margin)*s.error
}

// trips groups the results by factor.
func (a *Assessment) trips() (groups [][]Result) {
	for i, r := range a.Results {
		if i == 0 || r.Factor != a.Results[i-1].Factor {
			groups = append(groups, nil)
		}
		last := len(groups) - 1
		groups[last] = append(groups[last], r)
	}
	return groups
}

// ranking puts the best first. Errors within float32's rounding count as equal, so rounding crowns no method.
func (a *Assessment) ranking() (ranking []standing) {
	const aboveZero = 1e-30 // Standings are divided by one another.
	floor := max(measure.Rounding(a.Reference.Lowest, a.Reference.Highest), aboveZero)
	trips := a.trips()
	for i, r := range trips[0] {
		product := 1.0
		for _, results := range trips {
			product *= math.Pow(max(results[i].Vertical.Mean, floor), 1/float64(len(trips)))
		}
		ranking = append(ranking, standing{method: r.Method, error: product})
	}
	slices.SortStableFunc(ranking, func(a, b standing) int { return cmp.Compare(a.error, b.error) })
	return ranking
}

// verdict says which method did best, and by how much.
func (a *Assessment) verdict() (headline, detail string) {
	ranking := a.ranking()
	best := ranking[0]
	var winners, margins []string
	for _, s := range ranking {
		lead := percent(1 - best.error/s.error)
		switch {
		case s.ties(best):
			winners = append(winners, s.method)
		case len(margins) == 0:
			margins = append(margins, fmt.Sprintf("%s below that of the next best, %s", lead, s.method))
		case s.method == "cubic" || s.method == "cubicspline":
			margins = append(margins, fmt.Sprintf("%s below that of %s", lead, s.method))
		}
	}
	switch {
	case len(margins) == 0:
		headline = "No method stands out on this terrain"
		detail = "Their mean height errors are the same to within half a percent, or within rounding."
	case len(winners) > 1:
		headline = "The methods " + enumerate(winners) + " did best on this terrain"
		detail = "Their mean height error is " + enumerate(margins) + "."
	default:
		headline = "The method " + best.method + " did best on this terrain"
		detail = "Its mean height error is " + enumerate(margins) + "."
	}
	return headline, detail
}

// bestOwn returns the best of demshep's own methods.
func (a *Assessment) bestOwn() string {
	ranking := a.ranking()
	first := slices.IndexFunc(ranking, func(s standing) bool { return methodNamed(s.method).isOwn() })
	return ranking[first].method
}

// advice says how to get that method, and names another if it gives clearly better slopes.
func (a *Assessment) advice() (sentences []string) {
	best := methodNamed(a.bestOwn())
	sentences = append(sentences, fmt.Sprintf("For %s, give demshep resample the flags %s.", best.name, best.flags))

	slopes := map[string]float64{}
	bestForSlopes := best
	for _, r := range a.Results {
		if r.Slope != nil {
			slopes[r.Method] = *r.Slope
		}
	}
	for _, r := range a.Results {
		if m := methodNamed(r.Method); m.isOwn() && slopes[m.name] < slopes[bestForSlopes.name] {
			bestForSlopes = m
		}
	}
	const worthTelling, leastDegrees = 0.01, 0.001
	gain := slopes[best.name] - slopes[bestForSlopes.name]
	if gain > max(worthTelling*slopes[best.name], leastDegrees) {
		sentences = append(sentences, fmt.Sprintf("For slopes, %s has %s less error than that.",
			bestForSlopes.flags, percent(gain/slopes[best.name])))
	}
	return sentences
}

// scope says for which DEMs the verdict holds.
func (a *Assessment) scope() []string {
	const roundTrip = "A round trip shows how much known detail a method recovers from clean cells. It cannot show " +
		"the noise and blur of a published DEM such as SRTM; for those, assess with --truth and a finer survey."
	switch a.Coarsen {
	case "point":
		return []string{
			"This holds for DEMs whose cells are spot heights.",
			"If yours are means over their area, assess with --coarsen mean, where the order may differ.",
			roundTrip,
		}
	case "mean":
		return []string{
			"This holds for DEMs whose cells are means over their area.",
			"If yours are spot heights, assess with --coarsen point, where the order may differ.",
			roundTrip,
		}
	}
	side := "above"
	if a.Published.Offset < 0 {
		side = "below"
	}
	offset := fixed(math.Abs(a.Published.Offset), decimals(a.Results))
	return []string{
		fmt.Sprintf("The DEM lies %s %s %s the survey, in the median; that offset is taken out of every figure.",
			offset, a.Results[0].Vertical.Unit, side),
		"This holds for the same product on similar ground.",
		"Trees, buildings, changes and a sideways shift between the two count against every method alike.",
	}
}
