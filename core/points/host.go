package points

import (
	"github.com/demshep/demshep/core"
	"github.com/demshep/demshep/internal/vector/rowwise"
)

// A Host lends a GDAL for vector files as well as rasters. It moves features and decides nothing.
type Host interface {
	core.Host
	OpenVector(name string) (Vector, error)
	// VectorDrivers lists the vector formats.
	VectorDrivers() []core.Driver
	CreateVector(path string, plan LayerPlan) (Writer, error)
}

// These are the types in which a [Host] reads and writes features.
type (
	// A Vector is an open vector file, of which one layer is read.
	Vector = rowwise.Vector
	// A Shape is a kind of geometry.
	Shape = rowwise.Shape
	// A Layer describes a table in a vector file.
	Layer = rowwise.Layer
	// A Row is a feature, or a record of delimited text.
	Row = rowwise.Row
	// A LayerPlan describes a layer to be written.
	LayerPlan = rowwise.LayerPlan
	// A Writer takes rows with the values of the added columns, in which NaN is empty.
	Writer = rowwise.Writer
)

// The shapes. A multipoint of one point is a Point.
const (
	NoShape    = rowwise.NoShape
	Point      = rowwise.Point
	OtherShape = rowwise.OtherShape
	AnyShape   = rowwise.AnyShape // of a layer whose features may differ
)
