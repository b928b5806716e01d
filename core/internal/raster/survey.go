package raster

import (
	"errors"
	"math"

	"github.com/demshep/demshep/core/internal/crs"
)

// A survey holds a projection's stretch at the nodes of a lattice over a raster.
type survey struct {
	bounds        Bounds
	columns, rows int // of squares
	nodes         []stretch
}

// newSurvey returns nil if the projection's own lengths are tolerable throughout.
func newSurvey(system crs.CRS, bounds Bounds, projector Projector) (*survey, error) {
	tolerable := func(x float64) bool { return math.Abs(system.TransverseScale(x)-1) < 0.8*tolerableScale }
	if tolerable(bounds.West) && tolerable(bounds.East) && tolerable((bounds.West+bounds.East)/2) {
		return nil, nil
	}
	if projector == nil {
		return nil, errors.New("that needs GDAL")
	}
	text, err := projector.ParseCRS(system.Horizontal)
	if err != nil {
		return nil, err
	}

	// The scale changes over distances like the planet's radius.
	const mostSquares = 256
	radius := system.Radius() / system.Unit
	squares := func(length float64) int { return int(min(math.Ceil(length/(radius/300)), mostSquares)) }
	s := &survey{bounds: bounds, columns: squares(bounds.Width()), rows: squares(bounds.Height())}
	nudge := 1e-6 * radius
	var x, y []float64 // each node, and a neighbour to its east and its north
	for j := range s.rows + 1 {
		for i := range s.columns + 1 {
			px, py := bounds.West+bounds.Width()*float64(i)/float64(s.columns), bounds.South+bounds.Height()*float64(j)/float64(s.rows)
			x, y = append(x, px, px+nudge*system.East.X, px+nudge*system.North.X), append(y, py, py+nudge*system.East.Y, py+nudge*system.North.Y)
		}
	}
	if err := (Route{From: text, To: crs.Describe(text).Unprojected()}).Convert(projector, x, y); err != nil {
		return nil, err
	}

	off, placed := false, false
	for k := 0; k < len(x); k += 3 {
		at, east, north := system.InSpace(x[k], y[k]), system.InSpace(x[k+1], y[k+1]), system.InSpace(x[k+2], y[k+2])
		var ee, en, nn float64
		for axis := range at {
			e, n := (east[axis]-at[axis])/nudge, (north[axis]-at[axis])/nudge
			ee, en, nn = ee+e*e, en+e*n, nn+n*n
		}
		node := stretch{math.Sqrt(ee - en*en/nn), en / math.Sqrt(nn), math.Sqrt(nn)}
		s.nodes, off, placed = append(s.nodes, node), off || node.off(system.Unit) > tolerableScale, placed || Finite(node.east)
	}
	switch {
	case !placed:
		return nil, errors.New("the raster lies off its map")
	case !off:
		return nil, nil
	}
	return s, nil
}

// at interpolates between the nodes. It is NaN beside one that is off the map.
func (s *survey) at(x, y float64) (sum stretch) {
	u, v := (x-s.bounds.West)/s.bounds.Width()*float64(s.columns), (y-s.bounds.South)/s.bounds.Height()*float64(s.rows)
	i, j := min(max(int(u), 0), s.columns-1), min(max(int(v), 0), s.rows-1)
	u, v = u-float64(i), v-float64(j)
	for corner, weight := range [...]float64{(1 - u) * (1 - v), u * (1 - v), (1 - u) * v, u * v} {
		node := s.nodes[(j+corner/2)*(s.columns+1)+i+corner%2]
		sum = stretch{sum.east + weight*node.east, sum.lean + weight*node.lean, sum.north + weight*node.north}
	}
	return sum
}
