// Package vertical is what a host needs in order to convert heights between coordinate reference systems. It lies
// outside core because libdemshep's host implements it too, and it imports nothing of demshep's.
package vertical

// A Host asks its PROJ about heights. It takes each CRS in three dimensions, so that one without a vertical part has
// heights over its ellipsoid. It never uses or lists a ballpark operation, which would shift heights by 0.
type Host interface {
	// HeightOperations lists the operations that apply at a place, in PROJ's order, with those that lack a grid.
	HeightOperations(from, to string, longitude, latitude float64) ([]Operation, error)
	// NewHeightTransform converts between two WKT texts, with x east or longitude in both. An unknown epoch is 0.
	NewHeightTransform(from, to string, fromEpoch, toEpoch float64) (Transform, error)
}

// A GridFinder is a [Host] that knows where grids are installed.
type GridFinder interface {
	// GridFolder returns the first folder in which its PROJ looks for grids, or nothing.
	GridFolder() string
}

// An Operation is one of PROJ's ways from one CRS to another.
type Operation struct {
	Name     string
	Accuracy float64 // in metres, or negative if it is unknown
	// Missing names the files of the grids that the operation needs and that are not installed.
	Missing []string
	// Usable tells that PROJ can run the operation.
	Usable bool
}

// A Transform converts positions with their heights. Core never makes two calls at once.
type Transform interface {
	// ApplyWithHeights works in place. A point that has no image, such as one that no grid covers, becomes NaN or
	// infinite, and is no error.
	ApplyWithHeights(x, y, z []float64) error
	Close()
}
