package vector

// A GeometryType is the number that ISO's well-known binary has for a kind of geometry, or NoGeometry.
type GeometryType int

// These are the types in two dimensions.
const (
	AnyGeometry     GeometryType = 0
	Point           GeometryType = 1
	LineString      GeometryType = 2
	MultiPoint      GeometryType = 4
	MultiLineString GeometryType = 5
	NoGeometry      GeometryType = 100 // GDAL's number for a plain table
)

// ISO adds these to a type whose coordinates have a height, or a measure.
const (
	zOffset = 1000
	mOffset = 2000
)

// Flat returns the type without Z and M.
func (t GeometryType) Flat() GeometryType { return t % zOffset }

// HasZ tells whether the coordinates have a height.
func (t GeometryType) HasZ() bool { return t%mOffset >= zOffset }

// HasM tells whether the coordinates have a measure.
func (t GeometryType) HasM() bool { return t >= mOffset }

// WithZ returns the type whose coordinates have a height too.
func (t GeometryType) WithZ() GeometryType {
	if t.HasZ() {
		return t
	}
	return t + zOffset
}

// A FieldType is GDAL's name for the type of an attribute. There are more than these, such as "StringList".
type FieldType string

// These are the types that demshep tells apart.
const (
	Integer   FieldType = "Integer"
	Integer64 FieldType = "Integer64"
	Real      FieldType = "Real"
	String    FieldType = "String"
	Date      FieldType = "Date"
	Time      FieldType = "Time"
	DateTime  FieldType = "DateTime"
)

// IsInteger tells whether a column of this type holds its values in Integers.
func (t FieldType) IsInteger() bool { return t == Integer || t == Integer64 }

// A Field describes an attribute.
type Field struct {
	Name string
	// Type may be empty in a copied field, which then has the whole definition of its original.
	Type FieldType
	// Single tells that a Real field which is read holds only 32 bits.
	Single bool
	// Original is 0, or in a [Plan] the number, from 1, of the field of its Copy whose values this field gets.
	Original int
}
