package core

import (
	"github.com/demshep/demshep/core/internal/crs"
	"github.com/demshep/demshep/core/internal/raster"
	"github.com/demshep/demshep/core/internal/surface"
)

// Cells, and the ways in which they reach a job and leave it.
type (
	// A Window is a rectangle of cells: X, Y, Width and Height.
	Window = raster.Window
	// A Grid places a raster on the map, by Width, Height, GDAL's GeoTransform and a CRS in WKT.
	Grid = raster.Grid
	// A Type is a cell's data type. The numbers are part of the C ABI.
	Type = raster.Type
	// A Block is a window's cells, packed row after row in native byte order.
	Block = raster.Block
	// An Array is a window's cells in memory that the caller owns, with any strides.
	Array = raster.Array
	// A Band tells how the stored values of a raster become heights.
	Band = raster.Band
	// An Info describes a source.
	Info = raster.Info
	// A Source hands out the stored values of one band, and decides nothing.
	Source = raster.Source
	// An ArraySource is a [Source] in memory. Any number of jobs may read it at once.
	ArraySource = raster.ArraySource
	// A Layout describes the raster that a [Plan] makes.
	Layout = raster.Layout
	// A Sink takes finished tiles, from left to right and top to bottom. It must not keep their data.
	Sink = raster.Sink
)

// The data types. The zero Type asks for the default.
const (
	Float32 = raster.Float32
	Float64 = raster.Float64
	Byte    = raster.Byte
	Int8    = raster.Int8
	UInt16  = raster.UInt16
	Int16   = raster.Int16
	UInt32  = raster.UInt32
	Int32   = raster.Int32
	UInt64  = raster.UInt64
	Int64   = raster.Int64
)

// The limits on a raster's size.
const (
	MaxSide  = raster.MaxSide
	MaxCells = raster.MaxCells
)

// TypeNamed finds a type by its GDAL name, in any case. It returns 0 for any
// other name, such as that of a complex type.
func TypeNamed(name string) Type { return raster.TypeNamed(name) }

// Float32Block wraps the cells of a window without copying them.
func Float32Block(w Window, cells []float32) Block { return raster.BlockOf(raster.Rect(w), cells) }

// Float64Block wraps the cells of a window without copying them.
func Float64Block(w Window, cells []float64) Block { return raster.BlockOf(raster.Rect(w), cells) }

// NewArraySource reads the raster that info describes from arrays, without
// copying them. They do not overlap, and need only cover what the job will
// read (see [Plan.Needs]). voids is empty, or has for each of values a Byte
// array that is not 0 at a void, as numpy's masks are. The Type and Masked of
// info are taken from the arrays.
func NewArraySource(info Info, values, voids []Array) (*ArraySource, error) {
	return raster.NewArraySource(info, values, voids)
}

// HeightMetres returns the metres in one unit of a source's heights. The
// option "z-factor" decides, or else the band's unit, the vertical CRS, or the
// horizontal unit of a projected CRS.
func HeightMetres(info Info, o Options) float64 {
	return crs.Describe(info.CRS).HeightMetres(info.Unit, o.settings().ZFactor)
}

// ReadHeights fills dst with the heights in a window of the source as a [Plan]
// sees them: unpacked, and with NaN at voids.
func ReadHeights[T float32 | float64](source Source, o Options, w Window, dst []T, m Monitor) (err error) {
	defer Recover(&err)
	from, err := originOf(source, *o.settings(), nil)
	if err != nil {
		return err
	}
	axes := surface.Axes{Projector: from.projector}
	stack, err := surface.NewStack(from.source, from.info, *o.settings(), axes, from.messages)
	if err != nil {
		return err
	}
	cells := raster.Rect(w)
	if cells.Empty() || cells.Intersect(raster.Whole(from.info.Grid)) != cells || len(dst) < cells.Cells() {
		return Errorf(CodeUsage, "the window %+v must lie inside %s and fit the buffer", w, stack.Stored.Info.Name)
	}
	defer from.messages.Deliver(m)
	_, err = stack.Cells.NewReader().Read(raster.BlockOf(cells, dst))
	return err
}
