// Package mosaic makes one surface of several inputs.
//
// Tiles on one lattice form a sheet, which is a source like any other, and gives
// the bits of the merged file. Tiles of another cell size or CRS form other sheets.
// Each sheet is interpolated from its own nodes, with a margin borrowed from its
// neighbours, and fades into those below it across one of its cells.
//
// With a blend distance, surveys that overlap get sheets of their own even on one
// lattice. A sheet then borrows no margin, but has aprons: shifts that are added to
// its surface, and take it up or down to the rims of the sheets above.
//
// order.go and arrange.go sort the tiles onto sheets. canvas.go and render.go give
// their cells, points.go their points, and flatten.go lays either over each other.
// blending.go, apron.go and overlap.go serve the package blend. steps.go warns of
// steps, and sources.go tells each cell's input.
package mosaic
