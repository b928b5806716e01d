// Package mosaic makes one surface of several inputs.
//
// Tiles on one lattice form a sheet, which is a source like any other, and gives
// the bits of the merged file. Tiles of another cell size or CRS form other sheets.
// Each sheet is interpolated from its own nodes, with a margin borrowed from its
// neighbours, and fades into those below it across one of its cells.
package mosaic
