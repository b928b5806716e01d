package warp

import (
	"math"

	"github.com/demshep/demshep/core/internal/crs"
	"github.com/demshep/demshep/core/internal/raster"
)

// A Mapping places target cells in the source. A cell's position does not depend on the window asked for.
type Mapping interface {
	// Locate fills column and row with the position of the centre of each cell of w. It is NaN where there is none.
	Locate(w raster.Rect, column, row []float64) error
}

// A Separable mapping serves a target whose rows and columns run along the source's.
type Separable struct{ X, Y AxisStep }

// Locate implements [Mapping].
func (m Separable) Locate(w raster.Rect, column, row []float64) error {
	for i := range w.Width {
		column[i] = m.X.Centre(w.X + i)
	}
	for j := range w.Height {
		copy(column[j*w.Width:], column[:w.Width])
		raster.Fill(row[j*w.Width:][:w.Width], m.Y.Centre(w.Y+j))
	}
	return nil
}

// A Locator turns map coordinates into positions in a source.
type Locator struct {
	affine raster.Affine
	bounds raster.Bounds
	turn   crs.Turn // 0 unless longitudes must be brought onto the source
	global bool     // the columns repeat around the globe
}

// NewLocator takes a source's grid, and whether its columns repeat around the globe.
func NewLocator(source raster.Grid, global bool) Locator {
	l := Locator{
		affine: raster.AffineOf(source),
		bounds: raster.BoundsOf(source),
		turn:   crs.Describe(source.CRS).Turn(),
		global: global,
	}
	if !global && l.bounds.Width() > float64(l.turn) {
		l.turn = 0
	}
	return l
}

// Locate returns NaN for a point that has no place.
func (l Locator) Locate(x, y float64) (column, row float64) {
	if !raster.Finite(x) || !raster.Finite(y) {
		return math.NaN(), math.NaN()
	}
	middle := (l.bounds.West + l.bounds.East) / 2
	return l.affine.Locate(l.turn.Near(x, middle), y)
}

// shift returns the whole turns that bring bounds onto the source.
// single is false if their parts need different ones.
func (l Locator) shift(b raster.Bounds) (shift float64, single bool) {
	if l.global {
		return 0, true
	}
	return l.turn.Onto(b.West, b.East, l.bounds.West, l.bounds.East)
}

// Meets tells whether bounds in the source's CRS overlap it.
func (l Locator) Meets(b raster.Bounds) bool {
	shift, _ := l.shift(b)
	b.West += shift
	b.East += shift
	if l.global {
		b.West, b.East = l.bounds.West, l.bounds.East
	}
	return b.Overlaps(l.bounds)
}

// NewMapping takes the transform from the target's CRS to the source's, or nil if they are the same.
func NewMapping(source Locator, target raster.Grid, transform raster.Transform, precision raster.Type) Mapping {
	if transform == nil {
		if separable, aligned := newSeparable(source, target, precision); aligned {
			return separable
		}
	}
	return newCurved(source, target, transform, precision)
}

// negligibleShear is how far, in source cells, a target's rows and columns may drift from the source's
// over their whole length, and still run along them.
const negligibleShear = 1e-8

// newSeparable takes a target in the source's CRS. aligned is false if it does not run along the source.
func newSeparable(source Locator, target raster.Grid, precision raster.Type) (_ Separable, aligned bool) {
	t := raster.AffineOf(target)
	columnStep, rowShear := source.affine.Crossed(t.XPerColumn, t.YPerColumn)
	columnShear, rowStep := source.affine.Crossed(t.XPerRow, t.YPerRow)
	shear := math.Abs(rowShear)*float64(target.Width) + math.Abs(columnShear)*float64(target.Height)
	shift, single := source.shift(raster.BoundsOf(target))
	aligned = single && shear < negligibleShear
	if !aligned {
		return Separable{}, false
	}
	column, row := source.affine.Locate(t.X+shift, t.Y)
	return Separable{
		X: newAxisStep(column, columnStep, precision),
		Y: newAxisStep(row, rowStep, precision),
	}, true
}
