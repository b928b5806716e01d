// Package target works out the output's grid, CRS and metadata from the source
// and the options, by gdalwarp's rules where the flags are gdalwarp's.
package target
