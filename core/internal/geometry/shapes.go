// Package geometry reads points, lines and polygons from WKB, WKT and GeoJSON, and writes points and lines as WKB.
//
// Its errors are plain clauses, such as "the WKB is cut short". The caller adds the input's name and the way out.
package geometry

import (
	"errors"
	"fmt"
	"math"
)

// These limits keep a damaged or hostile input from exhausting the stack or the memory.
const (
	// MaxDepth is how deeply collections may be nested. Real data goes three deep.
	MaxDepth = 32
	// MaxVertices is the most vertices that one [Shapes] holds. They take 1.2 GB.
	MaxVertices = 50_000_000
	// MaxTextBytes is the longest WKT or GeoJSON text.
	MaxTextBytes = 256 << 20
)

var (
	errTooDeep     = fmt.Errorf("its collections are nested more than %d deep", MaxDepth)
	errTooMany     = fmt.Errorf("it has more than %d vertices", MaxVertices)
	errTooLong     = fmt.Errorf("its text is longer than %d MiB", MaxTextBytes>>20)
	errCoordinates = errors.New("a vertex lacks its coordinates")
)

// A Point is a position. X and Y are finite, and Z is NaN if the input gave none.
type Point struct{ X, Y, Z float64 }

// A Line is a chain of at least one vertex.
type Line []Point

// Closed tells whether a line comes back to its start by way of at least two other vertices.
func (l Line) Closed() bool {
	if len(l) < 4 {
		return false
	}
	first, last := l[0], l[len(l)-1]
	return first.X == last.X && first.Y == last.Y
}

// A Polygon is its outer ring, followed by the rings of its holes. Rings are kept as they were given: they
// may run either way round, and need not repeat their first vertex.
type Polygon []Line

// Shapes is the parts of any number of geometries, each kind in the order of reading. Multi-geometries and
// collections are taken apart, empty parts are left out, and measures (M) are dropped.
// The zero value is empty and ready for use. After an error it may hold a part of what was being added.
type Shapes struct {
	Points   []Point
	Lines    []Line
	Polygons []Polygon
	// CRS is what the input says of its own CRS, such as "EPSG:4326". It is empty if the input says nothing.
	CRS string

	vertices int
}

// Reset empties the shapes, so that one value serves for feature after feature.
// It reuses the three slices, but never the lines and rings that they held.
func (s *Shapes) Reset() {
	*s = Shapes{Points: s.Points[:0], Lines: s.Lines[:0], Polygons: s.Polygons[:0]}
}

// reserve counts vertices against the limit.
func (s *Shapes) reserve(count int) error {
	if count > MaxVertices-s.vertices {
		return errTooMany
	}
	s.vertices += count
	return nil
}

func (s *Shapes) addLine(line Line) {
	if len(line) > 0 {
		s.Lines = append(s.Lines, line)
	}
}

func (s *Shapes) addPolygon(rings []Line) {
	if len(rings) == 0 || len(rings[0]) == 0 {
		return
	}
	var polygon Polygon
	for _, ring := range rings {
		if len(ring) > 0 {
			polygon = append(polygon, ring)
		}
	}
	s.Polygons = append(s.Polygons, polygon)
}

func (s *Shapes) setSRID(srid int) {
	if srid > 0 { // PostGIS writes 0 or -1 for an unknown CRS
		s.CRS = fmt.Sprint("EPSG:", srid)
	}
}

func (p Point) check() error {
	if math.IsNaN(p.X) || math.IsNaN(p.Y) || math.IsInf(p.X, 0) || math.IsInf(p.Y, 0) {
		return errCoordinates
	}
	return nil
}
