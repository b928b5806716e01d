// Package core turns an elevation raster into a smooth surface by multinode
// Shepard interpolation, and resamples, samples and differentiates it.
//
// Every decision that a user can observe is made here: the target grid, voids,
// tiling, defaults, limits and the text of errors. The package has no cgo.
// Pixels reach it through a [Source] and leave through a [Sink]. A [Host]
// lends it coordinate systems and most file formats; ASCII grids and XYZ
// tables it parses itself.
//
// A [Plan] makes a raster, a [Surface] answers at points, and [ResampleFile]
// does the whole job from file to file. Package jobs lists all such jobs.
package core

// Version is the release of demshep. The build and the packages read it from here.
const Version = "0.3.0"
