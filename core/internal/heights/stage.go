package heights

import "github.com/demshep/demshep/core/internal/raster"

// A Stage is a grid of heights that is made on demand. A cell's height does not depend on which other cells are
// asked for, and making a stage reads no cells. It is safe for concurrent use.
type Stage interface {
	// Extent returns the cells that exist. A global grid has no first or last column.
	Extent() raster.Rect
	// Reads returns the cells of the stored raster that making these cells may read: the cells and their halo.
	Reads(cells raster.Rect) raster.Rect
	// NewReader returns a reader for one goroutine.
	NewReader() Reader
}

// A Reader is one goroutine's way to a stage's heights.
type Reader interface {
	// Read fills a block of floats that lies within the extent, with NaN at voids, and tells whether it has any.
	Read(dst raster.Block) (voids bool, err error)
}

// Endless stands for the first and last column of a grid that has none. It is far beyond any real raster, and
// leaves room in an int for the arithmetic on windows.
const Endless = 1 << 40
