package raster

import (
	"errors"
	"math"

	"github.com/demshep/demshep/core/internal/crs"
)

const (
	// A projection's scale changes over distances like the planet's radius, so a square of the mesh spans a 300th of
	// that, unless there would be more than mostSquares along a side.
	squaresPerRadius, mostSquares = 300, 256
	// nudgeRadii is the step of the finite differences, which is 6 m on the Earth.
	nudgeRadii = 1e-6
	// probes is how many positions each mesh point takes: itself, and a nudge to its east and to its north.
	probes = 3
)

// A survey holds a projection's stretch on a mesh over a raster.
type survey struct {
	bounds        Bounds
	columns, rows int // of squares
	// stretches has the mesh point i squares east and j squares north of the corner at j·(columns+1) + i.
	stretches []stretch
}

// newSurvey returns nil if the projection's own lengths are tolerable throughout.
func newSurvey(system crs.CRS, bounds Bounds, projector Projector) (*survey, error) {
	if surelyTolerable(system, bounds) {
		return nil, nil
	}
	if projector == nil {
		return nil, errors.New("that needs GDAL")
	}
	wkt, err := projector.ParseCRS(system.Horizontal)
	if err != nil {
		return nil, err
	}

	radius := system.Radius() / system.Unit
	squares := func(length float64) int { return int(min(math.Ceil(length/(radius/squaresPerRadius)), mostSquares)) }
	s := &survey{bounds: bounds, columns: squares(bounds.Width()), rows: squares(bounds.Height())}
	nudge := nudgeRadii * radius
	x, y := s.probePositions(system, nudge)
	toDegrees := Route{From: wkt, To: crs.Describe(wkt).Unprojected()}
	if err := toDegrees.Convert(projector, x, y); err != nil {
		return nil, err
	}

	off, placed := false, false
	for k := 0; k < len(x); k += probes {
		measured := measureStretch(system, x[k:], y[k:], nudge)
		s.stretches = append(s.stretches, measured)
		off = off || measured.off(system.Unit) > tolerableScale
		placed = placed || Finite(measured.east)
	}
	switch {
	case !placed:
		return nil, errors.New("the raster lies off its map")
	case !off:
		return nil, nil
	}
	return s, nil
}

// surelyTolerable spares most rasters the survey: those in a transverse Mercator projection, near its meridian.
func surelyTolerable(system crs.CRS, bounds Bounds) bool {
	const margin = 0.8 // TransverseScale is only that of a sphere.
	tolerable := func(x float64) bool { return math.Abs(system.TransverseScale(x)-1) < margin*tolerableScale }
	return tolerable(bounds.West) && tolerable(bounds.East) && tolerable((bounds.West+bounds.East)/2)
}

// probePositions lists the probes of each mesh point, on the map.
func (s *survey) probePositions(system crs.CRS, nudge float64) (xs, ys []float64) {
	for j := range s.rows + 1 {
		for i := range s.columns + 1 {
			x := s.bounds.West + s.bounds.Width()*float64(i)/float64(s.columns)
			y := s.bounds.South + s.bounds.Height()*float64(j)/float64(s.rows)
			xs = append(xs, x, x+nudge*system.East.X, x+nudge*system.North.X)
			ys = append(ys, y, y+nudge*system.East.Y, y+nudge*system.North.Y)
		}
	}
	return xs, ys
}

// measureStretch takes the probes of one mesh point, in degrees. With E and N the metres in space that one unit east
// and one unit north span, north = |N|, lean = E·N / |N|, and east is the part of E that is square to N.
func measureStretch(system crs.CRS, longitudes, latitudes []float64, nudge float64) stretch {
	at := system.InSpace(longitudes[0], latitudes[0])
	east := system.InSpace(longitudes[1], latitudes[1])
	north := system.InSpace(longitudes[2], latitudes[2])
	var ee, en, nn float64
	for axis := range at {
		e := (east[axis] - at[axis]) / nudge
		n := (north[axis] - at[axis]) / nudge
		ee += e * e
		en += e * n
		nn += n * n
	}
	return stretch{east: math.Sqrt(ee - en*en/nn), lean: en / math.Sqrt(nn), north: math.Sqrt(nn)}
}

// at interpolates bilinearly between the mesh points. It is NaN beside one that is off the map.
func (s *survey) at(x, y float64) (sum stretch) {
	u := (x - s.bounds.West) / s.bounds.Width() * float64(s.columns)
	v := (y - s.bounds.South) / s.bounds.Height() * float64(s.rows)
	i := min(max(int(u), 0), s.columns-1)
	j := min(max(int(v), 0), s.rows-1)
	u -= float64(i)
	v -= float64(j)
	weights := [...]float64{(1 - u) * (1 - v), u * (1 - v), (1 - u) * v, u * v}
	for corner, weight := range weights {
		known := s.stretches[(j+corner/2)*(s.columns+1)+i+corner%2]
		sum.east += weight * known.east
		sum.lean += weight * known.lean
		sum.north += weight * known.north
	}
	return sum
}
