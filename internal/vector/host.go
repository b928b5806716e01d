package vector

// A Host moves features between files and batches, and decides nothing. Its errors carry GDAL's text alone.
type Host interface {
	// OpenFeatures opens a vector file for reading.
	OpenFeatures(name string) (File, error)
	// CreateFeatures starts a file of one layer exactly as planned. Call it through [Create].
	CreateFeatures(path string, plan Plan) (Writer, error)
	// LayerOptions returns the XML in which a driver lists its layer creation options.
	LayerOptions(driver string) (string, error)
}

// A File is an open vector file, of which one layer is read.
type File interface {
	Describe() Description
	// Select says what is to be read. It is called once, before Read.
	Select(selection Selection) error
	// Read returns up to count more features, and none at the end. At a damaged feature it returns an error together
	// with the features before that one.
	Read(count int) (Batch, error)
	// Release frees the kept features up to this number. Features are numbered from 1, in the order of reading.
	Release(number int64) error
	Close() error
}

// A Description is what GDAL says about a vector file.
type Description struct {
	Files  []string
	Layers []Layer
}

// A Layer describes one table of a vector file.
type Layer struct {
	Name     string
	Geometry GeometryType
	CRS      string // WKT, or empty
	IDColumn string // the name of the column of feature ids, if the format has one
	Fields   []Field
	Features int // -1 if the format cannot tell without reading them all
}

// A Selection tells which features and fields are read.
type Selection struct {
	Layer  int    // an index into the description's layers
	Where  string // an SQL condition, or empty
	Fields []int  // indexes into the layer's fields; a batch has one column for each
	// Keep makes the host hold each feature until it is released, so that a [Writer] can copy it.
	Keep bool
}

// A Plan describes a layer to be written.
type Plan struct {
	Driver   string
	Name     string
	Options  []string // GDAL's layer creation options
	Geometry GeometryType
	CRS      string // WKT, or empty
	Fields   []Field
	// Copy is nil, or the file whose kept features are copied with their geometry and style.
	Copy File
	// KeepIDs gives each copy the id of its original.
	KeepIDs bool
}

// A Writer adds features to a new layer. The file is complete once Close returns nil.
type Writer interface {
	// Write takes a batch with one column for each field of the plan that is not copied. A geometry in it replaces
	// the original's.
	Write(batch Batch) error
	Close() error
}
