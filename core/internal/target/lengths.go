package target

import (
	"math"

	"github.com/demshep/demshep/core/internal/job"
	"github.com/demshep/demshep/core/internal/option"
	"github.com/demshep/demshep/core/internal/raster"
)

// MetresPerUnit returns the ground length of one map unit along a grid's rows and along its columns, at its middle.
// It is what an [option.Length] on the ground is divided by. A projection's own metres or feet count as true while they
// are within 1% of it, so that 10 m are exactly 10 units of UTM. The projector may be nil.
func MetresPerUnit(grid raster.Grid, projector raster.Projector, messages *job.Messages) (option.Pair[float64], error) {
	if grid.CRS == "" {
		return option.Pair[float64]{}, job.Errorf(job.CodeInput, "the input has no CRS, so it is not known how long "+
			"a metre is on its map; give the length as a bare number in the map's own unit, or give --src-crs")
	}
	// The ground is measured on a grid of one cell, with sides of one unit, around the middle.
	a := raster.AffineOf(grid)
	x, y := a.Apply(float64(grid.Width)/2, float64(grid.Height)/2)
	a = withCellSize(a, 1, 1)
	a.X, a.Y = x, y
	a.X, a.Y = a.Apply(-0.5, -0.5)
	cell := raster.Grid{Width: 1, Height: 1, GeoTransform: a.GeoTransform(), CRS: grid.CRS}
	ground := raster.SurveyedGround(cell, projector, messages)
	shape := ground.CellAt(0.5, 0.5)
	if !(shape.Width > 0 && shape.Height > 0) {
		return option.Pair[float64]{}, job.Errorf(job.CodeInput, "the middle of the grid (%.10g, %.10g) lies "+
			"at a pole or off the map, where a metre has no length; give a bare number in the map's own unit", x, y)
	}
	// A map that keeps shapes, or nearly so as Web Mercator does, gets square cells.
	const nearlyEqual = 0.01
	if !ground.CRS.Geographic && shape.Width != shape.Height && math.Abs(shape.Width/shape.Height-1) < nearlyEqual {
		side := math.Sqrt(shape.Width * shape.Height)
		return option.Pair[float64]{X: side, Y: side}, nil
	}
	return option.Pair[float64]{X: shape.Width, Y: shape.Height}, nil
}

// resolution returns --resolution in map units, for an output that is made from a grid. It is zero if none was given.
func (c *chooser) resolution(base raster.Grid) (cell option.Pair[float64], err error) {
	o := c.settings
	if o.Square {
		dx, dy := raster.AffineOf(base).CellSize()
		columns, rows := float64(base.Width), float64(base.Height)
		side := math.Hypot(dx*columns, dy*rows) / math.Hypot(columns, rows) // GDAL's rule
		return option.Pair[float64]{X: side, Y: side}, nil
	}
	var metres option.Pair[float64]
	if o.Resolution.X.OnGround || o.Resolution.Y.OnGround {
		if frame, framed := c.frame(base); framed {
			base = gridOver(frame, frame.Width(), frame.Height())
		}
		base.CRS = c.system
		metres, err = MetresPerUnit(base, c.projector, c.messages)
	}
	return option.Pair[float64]{X: o.Resolution.X.InUnits(metres.X), Y: o.Resolution.Y.InUnits(metres.Y)}, err
}
