package vector

// BatchSize is a number of features beside which the cost of a request vanishes, and which still take little memory
// and pass in a tenth of a second.
const BatchSize = 8192

// BatchBytes is about the most geometry that a batch should hold. Long lines reach it with far fewer features.
const BatchBytes = 4 << 20

// A Batch holds features column by column. Element i of each slice belongs to feature i.
type Batch struct {
	// IDs are the ids of features that were read. In a batch that copies features they are the numbers of the
	// originals, and in any other batch that is written they may be nil.
	IDs []int64
	// Geometries are little-endian ISO well-known binary, with Z, and with curves made linear. A feature without a
	// geometry has an empty element.
	Geometries [][]byte
	Columns    []Column
}

// Len returns the number of features.
func (b Batch) Len() int { return len(b.Geometries) }

// A Column holds the values of one field, in the slice that suits its type. Where Null is true the feature has no
// value, and that slice has a placeholder.
type Column struct {
	Null     []bool
	Integers []int64   // of Integer and Integer64
	Reals    []float64 // of Real
	Texts    []string  // of every other type, as GDAL spells it
}

// AddInteger appends a value to a column of integers.
func (c *Column) AddInteger(value int64, null bool) {
	c.Integers = append(c.Integers, value)
	c.Null = append(c.Null, null)
}

// AddReal appends a value to a column of real numbers.
func (c *Column) AddReal(value float64, null bool) {
	c.Reals = append(c.Reals, value)
	c.Null = append(c.Null, null)
}

// AddText appends a value to a column of any other type.
func (c *Column) AddText(value string, null bool) {
	c.Texts = append(c.Texts, value)
	c.Null = append(c.Null, null)
}

// WrittenTypes returns the types of the columns in the batches of a plan: those of the fields that are not copied.
func (p Plan) WrittenTypes() []FieldType {
	var types []FieldType
	for _, field := range p.Fields {
		if field.Original == 0 {
			types = append(types, field.Type)
		}
	}
	return types
}

// ReadTypes returns the types of the columns in the batches that a selection reads.
func (d Description) ReadTypes(selection Selection) []FieldType {
	var types []FieldType
	for _, index := range selection.Fields {
		types = append(types, d.Layers[selection.Layer].Fields[index].Type)
	}
	return types
}
