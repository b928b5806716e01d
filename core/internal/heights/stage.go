package heights

import "github.com/demshep/demshep/core/internal/raster"

// A Stage is a grid of heights that is made on demand. A cell's height does not
// depend on which other cells are asked for. It is safe for concurrent use.
type Stage interface {
	// Extent returns the cells that exist. A global grid has no first or last column.
	Extent() raster.Rect
	// Reads returns the cells of the stored raster that making these cells may read.
	Reads(cells raster.Rect) raster.Rect
	NewReader() Reader
}

// A Reader is one goroutine's way to a stage's heights.
type Reader interface {
	// Read fills a block of floats that lies within the extent, with NaN at voids, and tells whether it has any.
	Read(dst raster.Block) (voids bool, err error)
}
