package gridding

import (
	"math"
	"slices"

	"github.com/demshep/demshep/core/internal/crs"
	"github.com/demshep/demshep/core/internal/geometry"
	"github.com/demshep/demshep/core/internal/pointfile"
)

const (
	// A stray lies more than strayReach times as far from the middle as the bulk of the points do.
	strayReach = 50
	bulkShare  = 0.9
	// With more strays than mostStrays, or than strayShare of the points, they are rather a sparse part of the survey.
	mostStrays = 2
	strayShare = 0.001
	// sampledPoints are enough to tell where the bulk lies.
	sampledPoints = 1000
)

// warnOfStrays tells of a few points far from all others, such as a GPS fix at 0, 0 or a spreadsheet's row of sums.
// They stretch the hull and the grid.
func (s *Surface) warnOfStrays(l pointfile.Layer) {
	var sample []geometry.Point
	for i := 0; i < len(l.Points); i += len(l.Points)/sampledPoints + 1 {
		sample = append(sample, l.Points[i])
	}
	if len(sample) == 0 {
		return
	}
	x := quantile(sample, 0.5, func(p geometry.Point) float64 { return p.X })
	y := quantile(sample, 0.5, func(p geometry.Point) float64 { return p.Y })
	turn := crs.Describe(l.CRS).Turn()
	distance := func(p geometry.Point) float64 { return max(math.Abs(turn.Near(p.X, x)-x), math.Abs(p.Y-y)) }
	reach := strayReach * quantile(sample, bulkShare, distance)

	strays := 0
	var last geometry.Point
	for _, p := range l.Points {
		if distance(p) > reach {
			strays++
			last = p
		}
	}
	if strays > 0 && reach > 0 && float64(strays) <= max(mostStrays, strayShare*float64(len(l.Points))) {
		s.messages.WarnOnce("strays of "+l.Name, "%s has %s far from all others, as at x = %.10g, y = %.10g; "+
			"if that is a slip, remove it", l.Name, pointfile.Counted(strays, "point"), last.X, last.Y)
	}
}

// quantile returns the measure below which a share of the points have theirs.
func quantile(points []geometry.Point, share float64, measure func(geometry.Point) float64) float64 {
	values := make([]float64, len(points))
	for i, p := range points {
		values[i] = measure(p)
	}
	slices.Sort(values)
	return values[int(share*float64(len(values)-1))]
}
