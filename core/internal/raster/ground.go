package raster

import (
	"math"
	"sync"

	"github.com/demshep/demshep/core/internal/crs"
	"github.com/demshep/demshep/core/internal/job"
)

// A Ground turns steps in a grid into metres. Positions count cells from the grid's corner.
type Ground struct {
	Affine Affine
	CRS    crs.CRS

	mercator func(y float64) (east, north float64)
	surveyed func() *survey // gives nil where the map's own lengths hold
}

// GroundOf returns a grid's, as far as its CRS tells without a projector.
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
			messages.Warn("the scale of the projection %q cannot be measured (%v), so its lengths count as true; reproject first if they are not", system.Name, err)
		}
		return s
	})
	return ground
}

// A Metric is the columns and rows crossed in one metre east and in one metre north.
type Metric struct{ ColumnEast, RowEast, ColumnNorth, RowNorth float64 }

// A Shape is that of a cell on the ground.
type Shape struct {
	Width, Height float64 // in metres
	Cosine        float64 // of the angle between its sides
}

// A stretch is the metres that map units span: one unit along the map's east goes
// east and lean north, and one along its north goes north. So north stays the grid's.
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

// A projection's own lengths hold until they are this far off, and the true ones from the second share on.
const tolerableScale, offScale = 0.009, 0.01

func (s stretch) off(unit float64) float64 {
	return max(math.Abs(unit/s.east-1), math.Abs(unit/s.north-1), math.Abs(s.lean/unit)/2)
}

func (s stretch) ifOff(unit float64) stretch {
	share := min(max((s.off(unit)-tolerableScale)/(offScale-tolerableScale), 0), 1)
	return stretch{unit + share*(s.east-unit), share * s.lean, unit + share*(s.north-unit)}
}

// SameAlongRows tells that the metric does not change from one column to the next.
func (g *Ground) SameAlongRows() bool {
	return g.Uniform() || g.surveyed() == nil && g.Affine.Upright()
}

// Uniform tells that the metric is the same everywhere.
func (g *Ground) Uniform() bool { return !g.CRS.Geographic && g.mercator == nil && g.surveyed() == nil }

// compass returns the geotransform's steps along the map's own east and north, whichever way its axes run.
func (g *Ground) compass() Affine {
	a, e, n := g.Affine, g.CRS.East, g.CRS.North
	return Affine{
		XPerColumn: e.X*a.XPerColumn + e.Y*a.YPerColumn, XPerRow: e.X*a.XPerRow + e.Y*a.YPerRow,
		YPerColumn: n.X*a.XPerColumn + n.Y*a.YPerColumn, YPerRow: n.X*a.XPerRow + n.Y*a.YPerRow,
	}
}

// MetricAt returns the metric at a position. It is NaN at a singular point.
func (g *Ground) MetricAt(column, row float64) Metric {
	s, a := g.stretchAt(column, row), g.compass()
	det := a.Determinant()
	m := Metric{a.YPerRow / det / s.east, -a.YPerColumn / det / s.east, -a.XPerRow / det / s.north, a.XPerColumn / det / s.north}
	if s.lean != 0 {
		m.ColumnEast, m.RowEast = m.ColumnEast-m.ColumnNorth*s.lean/s.east, m.RowEast-m.RowNorth*s.lean/s.east
	}
	return m
}

// CellAt returns the shape of the cell at a position. At a singular point it has no size.
func (g *Ground) CellAt(column, row float64) Shape {
	s, a := g.stretchAt(column, row), g.compass()
	acrossEast, acrossNorth := a.XPerColumn*s.east, a.YPerColumn*s.north+a.XPerColumn*s.lean
	downEast, downNorth := a.XPerRow*s.east, a.YPerRow*s.north+a.XPerRow*s.lean
	width, height := math.Hypot(acrossEast, acrossNorth), math.Hypot(downEast, downNorth)
	if !Finite(width + height) {
		return Shape{}
	}
	return Shape{width, height, (acrossEast*downEast + acrossNorth*downNorth) / (width * height)}
}

// Facing turns the metric so that north is the direction of a step in columns and rows.
func (m Metric) Facing(columns, rows float64) Metric {
	det := m.ColumnEast*m.RowNorth - m.ColumnNorth*m.RowEast
	east, north := (columns*m.RowNorth-rows*m.ColumnNorth)/det, (rows*m.ColumnEast-columns*m.RowEast)/det
	length := math.Sqrt(east*east + north*north)
	if !(length > 0) {
		return m
	}
	sin, cos := east/length, north/length
	return Metric{
		cos*m.ColumnEast - sin*m.ColumnNorth, cos*m.RowEast - sin*m.RowNorth,
		sin*m.ColumnEast + cos*m.ColumnNorth, sin*m.RowEast + cos*m.RowNorth,
	}
}

// Finer returns the ground of a grid with so many cells along each of this one's.
func (g *Ground) Finer(times int) *Ground {
	finer := *g
	finer.Affine = g.Affine.Scaled(1 / float64(times))
	return &finer
}
