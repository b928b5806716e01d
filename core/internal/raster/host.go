package raster

import "context"

// A Host lends core a GDAL: the command's own, or the one that Python or QGIS
// has loaded already. It moves pixels and metadata and decides nothing. Its
// errors carry GDAL's text alone; core adds the file name and the way out.
type Host interface {
	Projector
	// Open opens a raster, or a container of subdatasets, for reading.
	Open(name string) (Dataset, error)
	// Drivers lists the raster drivers.
	Drivers() ([]Driver, error)
	// CreateGeoTIFF starts a one-band file with these creation options.
	CreateGeoTIFF(path string, layout Layout, options []string) (Output, error)
	// Copy is GDAL's CreateCopy. It reports progress from 0 to 1, and stops when ctx does.
	Copy(ctx context.Context, src, dst, driver string, options []string, progress func(done float64)) error
	// AdviseCache tells how large a block cache the coming job needs. A host
	// that shares GDAL with other code may ignore it.
	AdviseCache(bytes int64)
}

// A Projector knows coordinate reference systems.
type Projector interface {
	// ParseCRS turns what a user may type ("EPSG:25830", WKT, a PROJ string) into WKT 2.
	ParseCRS(definition string) (string, error)
	// SameCRS compares two WKT texts, whatever their axis order.
	SameCRS(a, b string) (bool, error)
	// NewTransform converts between two WKT texts, with x east or longitude in both.
	NewTransform(from, to string) (Transform, error)
	// WarpGrid returns the grid that gdalwarp makes of src with these arguments. One that
	// takes no argument but -t_srs returns [errors.ErrUnsupported] for others.
	WarpGrid(src Grid, arguments []string) (Grid, error)
}

// A Transform converts coordinates. Core never makes two calls at once.
type Transform interface {
	// Apply works in place. A point that has no image becomes NaN or infinite, and is no error.
	Apply(x, y []float64) error
	Close()
}

// A Dataset is an open raster file. Bands count from 1.
type Dataset interface {
	Describe() Description
	Read(band int, dst Block) error
	ReadMask(band int, dst Block) error
	Close() error
}

// A Description is what GDAL says about a dataset.
type Description struct {
	Grid
	Driver        string
	Bands         []BandDescription
	Subdatasets   []Subdataset
	Files         []string // the dataset's own files, and a mosaic's members
	Metadata      map[string]string
	ControlPoints int
	Epoch         float64 // of the coordinates, as a year; 0 if the file gives none
	// AxesSwapped tells that the dataset's axis mapping has x and y the other way round from the usual one.
	AxesSwapped bool
	Overviews   []int // the widths of the first band's
	// Fault is an error that GDAL reported in opening the file, and got over.
	Fault   string
	Virtual string // the XML of a VRT
}

// A BandDescription is what GDAL says about a band. Its Type is 0 if complex,
// and Int8 for bytes marked PIXELTYPE=SIGNEDBYTE.
type BandDescription struct {
	Band
	Colour string // GDAL's colour interpretation: "Gray", "Palette", "Red", "Alpha", ...
	// HalfFloat tells that the file keeps floats in 16 bits: the type is Float16, or Float32 with NBITS=16.
	HalfFloat bool
}

// A Subdataset is one raster in a container such as netCDF.
type Subdataset struct{ Name, Description string }

// A Driver is a GDAL raster format.
type Driver struct {
	Name       string
	Extensions []string // without the dot
	Writes     bool     // it has Create or CreateCopy
	Types      []string // GDAL names of the data types that it can write; empty if it does not say
}

// An Output is a file being written. It is complete once Close returns nil.
type Output interface {
	Sink
	Close() error
}
