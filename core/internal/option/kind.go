package option

// A Kind is the type of an option's value. It chooses Python's annotation and QGIS's widget.
// The value itself always reaches core as text.
type Kind string

// The kinds of values.
const (
	KindSwitch   Kind = "switch"   // true or false
	KindChoice   Kind = "choice"   // one of the option's choices
	KindChoices  Kind = "choices"  // a list of the option's choices
	KindInteger  Kind = "integer"  // a whole number
	KindIntegers Kind = "integers" // a list of whole numbers
	KindNumber   Kind = "number"   // any finite number
	KindNumbers  Kind = "numbers"  // a list of numbers
	KindLength   Kind = "length"   // a distance on the map, which may have a unit
	KindLengths  Kind = "lengths"  // a list of such distances
	KindExtent   Kind = "extent"   // the least x and y, and the greatest x and y
	KindNodata   Kind = "nodata"   // a number, nan, or the word "none"
	KindText     Kind = "text"     // anything
	KindWords    Kind = "words"    // a word or a number, or a list of them
	KindPairs    Kind = "pairs"    // KEY=VALUE
	KindCellType Kind = "type"     // one of the option's choices, which name data types
	KindCRS      Kind = "crs"      // a CRS in any form that GDAL takes
	KindRaster   Kind = "raster"   // the name of a raster to read
	KindGrid     Kind = "grid"     // the name of a raster of which only the grid counts
	KindPolygons Kind = "polygons" // the name of a vector file, or geometry as text
	KindOutput   Kind = "output"   // the name of a file to write
)
