// Package textgrid reads Esri and GRASS ASCII grids and gridded XYZ tables, as
// tolerantly as points are read. GDAL's readers would turn a missing value into 0,
// take columns by their position and trust the header.
//
// The text is parsed once, into a store that moves to a temporary file when it grows.
package textgrid
