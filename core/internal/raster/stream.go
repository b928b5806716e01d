package raster

import "unsafe"

// A Block is a window's cells, packed row after row in native byte order.
type Block struct {
	Window
	Type Type
	Data []byte
}

// BlockOf wraps cells of either precision without copying them.
func BlockOf[T Float](r Rect, cells []T) Block {
	return Block{Window: Window(r), Type: TypeOf[T](), Data: Bytes(cells)}
}

// CellsOf views a block of T.
func CellsOf[T Float](b Block) []T {
	first := (*T)(unsafe.Pointer(unsafe.SliceData(b.Data)))
	return unsafe.Slice(first, len(b.Data)/b.Type.Size())[:b.Width*b.Height]
}

// A Band tells how the stored values of a raster become heights.
type Band struct {
	Type   Type
	Nodata *float64 // a stored value that marks voids, or nil
	// Masked means that a mask or alpha band marks voids too.
	Masked bool
	// A height is stored·Scale + Offset. A Scale of 0 counts as 1.
	Scale, Offset float64
	Unit          string // of the heights, such as "m" or "ft"; may be empty
	Description   string
	// The size in which the file stores cells, or 0. It only guides caching.
	BlockWidth, BlockHeight int
}

// Info describes a source.
type Info struct {
	Name string // for messages
	Grid
	Band
	Metadata map[string]string // GDAL's default domain; may be nil
	Epoch    float64           // of the coordinates, as a year, or 0
}

// A Source hands out the stored values of one band. It decides nothing: core
// applies nodata, scale and offset. One job never makes two calls at once, but
// its calls may come from any goroutine.
type Source interface {
	Info() Info
	// Read fills dst, which lies inside the raster and is Float32 or Float64.
	Read(dst Block) error
	// ReadMask fills a Byte block, with 0 for a void. It is called only on a Masked band.
	ReadMask(dst Block) error
}

// A Layout describes the raster that a plan makes.
type Layout struct {
	Grid
	Type        Type
	Nodata      float64
	Unit        string
	Description string
	Metadata    map[string]string
	Epoch       float64 // of the coordinates, as a year, or 0
	// Undeclared tells that the file is to have no nodata value. Voids are then NaN.
	Undeclared bool
}

// A Sink takes finished tiles, from left to right and top to bottom, on the
// goroutine that runs the job. It must not keep a block's data.
type Sink interface {
	Write(tile Block) error
}
