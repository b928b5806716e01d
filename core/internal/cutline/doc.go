// Package cutline reads polygons, and tells which cells of a grid lie inside them.
//
// On a grid in the polygons' own CRS, each row is scanned for the edges that it crosses. On any other grid the
// cells are taken to the polygons, and never the polygons to the cells. So it does not matter that polygons span the
// globe, enclose a pole or have parts that the grid's CRS cannot show: only the ground under the grid is transformed.
package cutline
