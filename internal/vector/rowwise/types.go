// Package rowwise reads and writes the features of a [vector.Host] one at a time, as rows of text, so that a vector
// file can take the same way as delimited text.
package rowwise

import "github.com/demshep/demshep/internal/vector"

// A Host opens and creates vector files. [Open] and [Create] make one of any [vector.Host].
type Host interface {
	OpenVector(name string) (Vector, error)
	CreateVector(path string, plan LayerPlan) (Writer, error)
}

// A Vector is an open vector file, of which one layer is read.
type Vector interface {
	Layers() []Layer
	Files() []string
	// Select chooses among Layers, once.
	Select(layer int)
	// Next returns io.EOF after the last feature. Features are numbered from 1, and kept until they are released.
	Next() (Row, error)
	// Release frees the features up to this number.
	Release(number int)
	Close() error
}

// A Shape is a kind of geometry.
type Shape int

// The shapes. A multipoint of one point is a Point.
const (
	NoShape Shape = iota
	Point
	OtherShape
	AnyShape // of a layer whose features may differ
)

// A Layer describes a table in a vector file.
type Layer struct {
	Name     string
	Columns  []string // the fields, after the column of feature ids if there is one
	Shape    Shape
	HasZ     bool
	CRS      string // WKT, or empty
	Features int    // -1 if the format cannot tell without reading them all
}

// A Row is a feature, or a record of delimited text.
type Row struct {
	Number  int // of the feature, or of the line on which the record starts
	Cells   []string
	Shape   Shape
	X, Y, Z float64
	// Geometry is that of an OtherShape, as little-endian ISO well-known binary with Z and without curves.
	Geometry []byte
}

// A LayerPlan describes a layer to be written.
type LayerPlan struct {
	Driver, Name string
	Options      []string // GDAL's layer creation options
	// Copy, unless nil, is the file whose features are copied, with their ids, fields and geometry.
	Copy Vector
	// Columns name the rows' cells if there is no Copy. They hold text, apart from those in Numeric and Integer.
	Columns []string
	Numeric []int // the indexes of the columns that hold real numbers
	Points  bool  // the layer has geometry: the Copy's, or a point at each row's X and Y
	CRS     string
	Added   []string // real numbers
	Integer []int    // the indexes of the columns that hold whole numbers
	Flags   []int    // the indexes of the columns that hold 0 or 1, and so need no format with 64-bit integers
	// Geometry, unless it is 0, is the type of a layer whose features get each row's Geometry, whatever Points says.
	Geometry vector.GeometryType
}

// A Writer takes rows with the values of the added columns, in which NaN is empty.
type Writer interface {
	Write(row Row, added []float64) error
	Close() error
}
