// Package textgrid reads Esri and GRASS ASCII grids and gridded XYZ tables, as tolerantly as points are read. GDAL's
// readers would turn a missing value into 0, take columns by their position and trust the header.
//
// The first lines of a file tell its kind, its delimiter and its columns. All of its lines tell its decimal mark, and
// whether it is whole. A [Reader] parses each file once, into a store that moves to a working file when it grows.
package textgrid
