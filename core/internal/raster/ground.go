package raster

import (
	"math"

	"github.com/demshep/demshep/core/internal/crs"
)

// A Ground turns steps in a grid into metres. Positions count cells from the grid's corner.
type Ground struct {
	Affine Affine
	CRS    crs.CRS
}

// GroundOf returns a grid's.
func GroundOf(g Grid) Ground { return Ground{AffineOf(g), crs.Describe(g.CRS)} }

// A Metric is the columns and rows crossed in one metre east and in one metre north.
type Metric struct{ ColumnEast, RowEast, ColumnNorth, RowNorth float64 }

// A Shape is that of a cell on the ground.
type Shape struct {
	Width, Height float64 // in metres
	Cosine        float64 // of the angle between its sides
}

func (g Ground) metresPerUnit(column, row float64) (east, north float64) {
	_, y := g.Affine.Apply(column, row)
	return g.CRS.MetresPerUnit(y)
}

// SameAlongRows tells that the metric does not change from one column to the next.
func (g Ground) SameAlongRows() bool { return !g.CRS.Geographic || g.Affine.Upright() }

// MetricAt returns the metric at a position.
func (g Ground) MetricAt(column, row float64) Metric {
	east, north := g.metresPerUnit(column, row)
	a, det := g.Affine, g.Affine.Determinant()
	return Metric{a.YPerRow / det / east, -a.YPerColumn / det / east, -a.XPerRow / det / north, a.XPerColumn / det / north}
}

// CellAt returns the shape of the cell at a position.
func (g Ground) CellAt(column, row float64) Shape {
	east, north := g.metresPerUnit(column, row)
	a := g.Affine
	dx, dy := a.CellSize()
	return Shape{
		Width:  math.Hypot(a.XPerColumn*east, a.YPerColumn*north),
		Height: math.Hypot(a.XPerRow*east, a.YPerRow*north),
		Cosine: (a.XPerColumn*a.XPerRow + a.YPerColumn*a.YPerRow) / (dx * dy),
	}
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
