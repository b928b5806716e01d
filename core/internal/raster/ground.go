package raster

import (
	"math"
	"sync"

	"github.com/demshep/demshep/core/internal/crs"
	"github.com/demshep/demshep/core/internal/job"
)

// A Ground turns steps in a grid into metres. Positions count cells from the grid's corner.
//
// A step goes through two linear maps: the geotransform takes cells to map units, and the stretch at that place takes
// map units to metres.
type Ground struct {
	Affine Affine
	CRS    crs.CRS

	mercator func(y float64) (east, north float64) // nil for any other CRS
	surveyed func() *survey                        // gives nil where the map's own lengths hold
}

// GroundOf returns the ground of a grid, as far as its CRS tells without a projector.
func GroundOf(g Grid) *Ground { return SurveyedGround(g, nil, new(job.Messages)) }

// SurveyedGround measures the scale of any projection through a projector, when that is first needed.
func SurveyedGround(g Grid, projector Projector, messages *job.Messages) *Ground {
	system := crs.Describe(g.CRS)
	ground := &Ground{Affine: AffineOf(g), CRS: system, mercator: system.Mercator()}
	ground.surveyed = sync.OnceValue(func() *survey {
		if !system.Projected() || ground.mercator != nil {
			return nil
		}
		s, err := newSurvey(system, BoundsOf(g), projector)
		if err != nil && !system.Regional() {
			messages.Warn("the scale of the projection %q cannot be measured (%v), so its lengths count as true; "+
				"reproject first if they are not", system.Name, err)
		}
		return s
	})
	return ground
}

// A Metric is the columns and rows crossed in one metre east and in one metre north.
type Metric struct{ ColumnEast, RowEast, ColumnNorth, RowNorth float64 }

// A Shape is the size of a cell on the ground.
type Shape struct {
	Width, Height float64 // in metres
	Cosine        float64 // of the angle between its sides
}

// A stretch is the metres that map units span. A move of dx and dy along the map's east and north goes
//
//	east·dx metres east, and lean·dx + north·dy metres north.
//
// So north stays the grid's north.
type stretch struct{ east, lean, north float64 }

func (g *Ground) stretchAt(column, row float64) stretch {
	x, y := g.Affine.Apply(column, row)
	if g.mercator != nil {
		east, north := g.mercator(y)
		return stretch{east: east, north: north}.ifOff(g.CRS.Unit)
	}
	if s := g.surveyed(); s != nil {
		return s.at(x, y).ifOff(g.CRS.Unit)
	}
	east, north := g.CRS.MetresPerUnit(y)
	return stretch{east: east, north: north}
}

// A projection's own lengths hold while they are off by less than tolerableScale, as in national grids, whose users
// expect them. The true lengths hold from offScale on. Between the two they are blended, so that slopes have no step.
const tolerableScale, offScale = 0.009, 0.01

// off returns the share by which the map's own lengths, of so many metres to a unit, are wrong at most.
func (s stretch) off(unit float64) float64 {
	return max(math.Abs(unit/s.east-1), math.Abs(unit/s.north-1), math.Abs(s.lean/unit)/2)
}

// ifOff returns the stretch if the map's own lengths are too far off, and otherwise those lengths.
func (s stretch) ifOff(unit float64) stretch {
	share := (s.off(unit) - tolerableScale) / (offScale - tolerableScale)
	share = min(max(share, 0), 1)
	return stretch{
		east:  unit + share*(s.east-unit),
		lean:  share * s.lean,
		north: unit + share*(s.north-unit),
	}
}

// SameAlongRows tells that the metric does not change from one column to the next.
func (g *Ground) SameAlongRows() bool {
	return g.Uniform() || g.surveyed() == nil && g.Affine.Upright()
}

// Uniform tells that the metric is the same everywhere.
func (g *Ground) Uniform() bool { return !g.CRS.Geographic && g.mercator == nil && g.surveyed() == nil }

// compass returns the geotransform's steps along the map's own east and north, whichever way its axes run.
func (g *Ground) compass() Affine {
	a, east, north := g.Affine, g.CRS.East, g.CRS.North
	return Affine{
		XPerColumn: east.X*a.XPerColumn + east.Y*a.YPerColumn,
		XPerRow:    east.X*a.XPerRow + east.Y*a.YPerRow,
		YPerColumn: north.X*a.XPerColumn + north.Y*a.YPerColumn,
		YPerRow:    north.X*a.XPerRow + north.Y*a.YPerRow,
	}
}

// MetricAt returns the metric at a position: the inverse of the stretch, and then of the geotransform. It is NaN at a
// singular point.
func (g *Ground) MetricAt(column, row float64) Metric {
	s := g.stretchAt(column, row)
	a := g.compass()
	det := a.Determinant()
	m := Metric{
		ColumnEast:  a.YPerRow / det / s.east,
		RowEast:     -a.YPerColumn / det / s.east,
		ColumnNorth: -a.XPerRow / det / s.north,
		RowNorth:    a.XPerColumn / det / s.north,
	}
	if s.lean != 0 {
		// A step along the map's east also goes north, which has to be taken back.
		m.ColumnEast -= m.ColumnNorth * s.lean / s.east
		m.RowEast -= m.RowNorth * s.lean / s.east
	}
	return m
}

// CellAt returns the shape of the cell at a position. At a singular point it has no size.
func (g *Ground) CellAt(column, row float64) Shape {
	s := g.stretchAt(column, row)
	a := g.compass()
	// These are the cell's two sides, in metres.
	acrossEast := a.XPerColumn * s.east
	acrossNorth := a.YPerColumn*s.north + a.XPerColumn*s.lean
	downEast := a.XPerRow * s.east
	downNorth := a.YPerRow*s.north + a.XPerRow*s.lean

	width := math.Hypot(acrossEast, acrossNorth)
	height := math.Hypot(downEast, downNorth)
	if !Finite(width + height) {
		return Shape{}
	}
	cosine := (acrossEast*downEast + acrossNorth*downNorth) / (width * height)
	return Shape{Width: width, Height: height, Cosine: cosine}
}

// Facing turns the metric so that north is the direction of a step in columns and rows.
func (m Metric) Facing(columns, rows float64) Metric {
	// The inverse of the metric gives the step in metres.
	det := m.ColumnEast*m.RowNorth - m.ColumnNorth*m.RowEast
	east := (columns*m.RowNorth - rows*m.ColumnNorth) / det
	north := (rows*m.ColumnEast - columns*m.RowEast) / det
	length := math.Sqrt(east*east + north*north)
	if length == 0 || math.IsNaN(length) {
		return m
	}
	sin, cos := east/length, north/length
	return Metric{
		ColumnEast:  cos*m.ColumnEast - sin*m.ColumnNorth,
		RowEast:     cos*m.RowEast - sin*m.RowNorth,
		ColumnNorth: sin*m.ColumnEast + cos*m.ColumnNorth,
		RowNorth:    sin*m.RowEast + cos*m.RowNorth,
	}
}

// Finer returns the ground of a grid with so many cells along each of this one's.
func (g *Ground) Finer(times int) *Ground {
	finer := *g
	finer.Affine = g.Affine.Scaled(1 / float64(times))
	return &finer
}
