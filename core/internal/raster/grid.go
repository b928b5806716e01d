package raster

import (
	"fmt"
	"math"
	"slices"

	"github.com/demshep/demshep/core/internal/crs"
)

// The limits on a raster's size. A 1 m grid of the contiguous United States has 1.3e13 cells.
const (
	MaxSide  = math.MaxInt32
	MaxCells = 2e13
)

// A Grid places a raster on the map.
type Grid struct {
	Width, Height int
	// GeoTransform is GDAL's: the corner (column, row) lies at
	// x = g[0] + column·g[1] + row·g[2], y = g[3] + column·g[4] + row·g[5].
	// All zero means that the raster is not georeferenced.
	GeoTransform [6]float64
	// CRS is WKT (version 1 or 2), or empty. x is east or longitude whatever
	// axis order it states.
	CRS string
}

// CellMetres returns the ground length of one step along a row and along a
// column, at a row coordinate (0.5 is the middle of the first row). Without a
// CRS, map units count as metres.
func (g Grid) CellMetres(row float64) (dx, dy float64) {
	shape := GroundOf(g).CellAt(float64(g.Width)/2, row)
	return shape.Width, shape.Height
}

// Whole returns all the cells of a grid.
func Whole(g Grid) Rect { return Rect{Width: g.Width, Height: g.Height} }

// Georeferenced tells whether a grid has a geotransform of its own.
func Georeferenced(g Grid) bool { return g.GeoTransform != [6]float64{} }

// Placed returns a grid with the geotransform that it is taken to have.
func Placed(g Grid) Grid {
	g.GeoTransform = AffineOf(g).GeoTransform()
	return g
}

// Corners returns where a grid's four corners lie on the map.
func Corners(g Grid) (x, y []float64) {
	for _, row := range []int{0, g.Height} {
		for _, column := range []int{0, g.Width} {
			cornerX, cornerY := AffineOf(g).Apply(float64(column), float64(row))
			x = append(x, cornerX)
			y = append(y, cornerY)
		}
	}
	return x, y
}

// Bounds are a rectangle on the map.
type Bounds struct{ West, South, East, North float64 }

// BoundsOf returns the least bounds that hold a grid.
func BoundsOf(g Grid) Bounds {
	x, y := Corners(g)
	return Bounds{West: slices.Min(x), South: slices.Min(y), East: slices.Max(x), North: slices.Max(y)}
}

// Width returns the distance from west to east.
func (b Bounds) Width() float64 { return b.East - b.West }

// Height returns the distance from south to north.
func (b Bounds) Height() float64 { return b.North - b.South }

// NoBounds hold no point.
var NoBounds = Bounds{West: math.Inf(1), South: math.Inf(1), East: math.Inf(-1), North: math.Inf(-1)}

// With returns the least bounds that hold a point too.
func (b Bounds) With(x, y float64) Bounds {
	return b.Union(Bounds{West: x, South: y, East: x, North: y})
}

// Union returns the least bounds that hold both.
func (b Bounds) Union(o Bounds) Bounds {
	return Bounds{
		West:  min(b.West, o.West),
		South: min(b.South, o.South),
		East:  max(b.East, o.East),
		North: max(b.North, o.North),
	}
}

// Grow adds a margin on every side.
func (b Bounds) Grow(dx, dy float64) Bounds {
	return Bounds{West: b.West - dx, South: b.South - dy, East: b.East + dx, North: b.North + dy}
}

// Meets is Overlaps for longitudes that may differ by whole turns.
func (b Bounds) Meets(o Bounds, turn crs.Turn) bool {
	shift, _ := turn.Onto(b.West, b.East, o.West, o.East)
	b.West += shift
	b.East += shift
	return b.Overlaps(o)
}

// Overlaps tells whether the two share an area.
func (b Bounds) Overlaps(o Bounds) bool {
	return b.West < o.East && b.East > o.West && b.South < o.North && b.North > o.South
}

func (b Bounds) String() string {
	return fmt.Sprintf("x %.10g to %.10g, y %.10g to %.10g", b.West, b.East, b.South, b.North)
}
