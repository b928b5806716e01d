// Package gdalio lends core the GDAL that the program is linked with. It is the
// only package that imports godal, and libdemshep does not import it.
package gdalio
