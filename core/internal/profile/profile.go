// Package profile lays points along lines, at equal distances on the ground.
//
// A segment is straight in the line's own CRS, as a GIS draws it. In degrees it takes the short way round the globe.
package profile

import (
	"iter"
	"math"

	"github.com/demshep/demshep/core/internal/crs"
	"github.com/demshep/demshep/core/internal/geometry"
	"github.com/demshep/demshep/core/internal/job"
	"github.com/demshep/demshep/core/internal/raster"
)

// Where the map's scale varies, a segment is measured in pieces, each by the scale at its middle.
const (
	// pieceMetres keeps a point within a millimetre of its place up to a latitude of 75°.
	pieceMetres = 100
	// mostPieces bounds the work for one segment. One that runs half way round the globe still errs by under a metre.
	mostPieces = 10_000
)

// sameDistance is the share of a step within which two distances count as one, so that rounding adds no point.
const sameDistance = 1e-6

// A Ruler measures lines in metres on the ground, by the rule that slopes follow: a projection's own lengths hold
// where they are within a hundredth of the true ones.
type Ruler struct {
	ground     *raster.Ground
	pieceUnits float64 // the longest piece in map units; infinite if the scale is the same everywhere
}

// NewRuler returns the ruler for lines within some bounds. system is WKT; without one, map units count as metres.
func NewRuler(system string, bounds raster.Bounds, projector raster.Projector, messages *job.Messages) Ruler {
	// The ground is that of one cell over the bounds, which the margin keeps from having no area.
	bounds = bounds.Grow(1, 1)
	cell := raster.Affine{X: bounds.West, XPerColumn: bounds.Width(), Y: bounds.North, YPerRow: -bounds.Height()}
	grid := raster.Grid{Width: 1, Height: 1, GeoTransform: cell.GeoTransform(), CRS: system}
	r := Ruler{ground: raster.SurveyedGround(grid, projector, messages), pieceUnits: math.Inf(1)}
	if !r.ground.Uniform() {
		metresPerUnit, _ := crs.Describe(system).MetresPerUnit(0)
		r.pieceUnits = pieceMetres / metresPerUnit
	}
	return r
}

// A piece is a part of a segment that is short enough to have one scale.
type piece struct {
	x, y, dx, dy float64 // its start, and the way from there to its end
	metres       float64
}

func (r Ruler) pieces(from, to geometry.Point) iter.Seq[piece] {
	return func(yield func(piece) bool) {
		dx := r.ground.CRS.Turn().Near(to.X, from.X) - from.X
		dy := to.Y - from.Y
		count := min(max(math.Ceil(math.Hypot(dx, dy)/r.pieceUnits), 1), mostPieces)
		for k := 0.0; k < count; k++ {
			p := piece{x: from.X + dx*k/count, y: from.Y + dy*k/count, dx: dx / count, dy: dy / count}
			p.metres = r.measure(p)
			if !yield(p) {
				return
			}
		}
	}
}

// measure applies the law of cosines to the sides of the ground's cell.
func (r Ruler) measure(p piece) float64 {
	column, row := r.ground.Affine.Locate(p.x+p.dx/2, p.y+p.dy/2)
	columns, rows := r.ground.Affine.Crossed(p.dx, p.dy)
	cell := r.ground.CellAt(column, row)
	across := columns * cell.Width
	down := rows * cell.Height
	return math.Sqrt(across*across + down*down + 2*across*down*cell.Cosine)
}

// Length returns the metres along a line.
func (r Ruler) Length(line geometry.Line) float64 {
	metres := 0.0
	for i := 1; i < len(line); i++ {
		for p := range r.pieces(line[i-1], line[i]) {
			metres += p.metres
		}
	}
	return metres
}

// A Station is a point of a profile.
type Station struct{ Distance, X, Y float64 }

// A Walk says where the stations lie.
type Walk struct {
	Step  float64 // in metres
	Start float64 // the distance of the first vertex, which is not 0 in the later parts of a multi-line
	// Vertices adds a station at every vertex, so that the stations keep the line's shape.
	Vertices bool
}

// Stations lists a line's first vertex, each point whose distance is a multiple of the step, and its last vertex.
func (r Ruler) Stations(line geometry.Line, walk Walk) iter.Seq[Station] {
	return func(yield func(Station) bool) {
		slack := sameDistance * walk.Step
		reached := walk.Start // the distance up to which the line has been measured
		given := walk.Start   // the distance of the last station
		multiple := math.Floor((reached+slack)/walk.Step) + 1
		if !yield(Station{Distance: given, X: line[0].X, Y: line[0].Y}) {
			return
		}
		for i := 1; i < len(line); i++ {
			for p := range r.pieces(line[i-1], line[i]) {
				// A multiple at the very end of a piece is left to the vertex there, or else to the next piece.
				for ; multiple*walk.Step < reached+p.metres-slack; multiple++ {
					given = multiple * walk.Step
					share := max(given-reached, 0) / p.metres
					if !yield(Station{Distance: given, X: p.x + share*p.dx, Y: p.y + share*p.dy}) {
						return
					}
				}
				reached += p.metres
			}
			isLast := i == len(line)-1
			if !isLast && !walk.Vertices || reached == given {
				continue
			}
			given = reached
			if multiple*walk.Step <= reached+slack {
				multiple++
			}
			if !yield(Station{Distance: given, X: line[i].X, Y: line[i].Y}) {
				return
			}
		}
	}
}
