// Package raster is the vocabulary that all other packages share: windows,
// grids, cell types and arrays, and the interfaces through which cells come from
// a host and go back to it.
//
// Core publishes Window, Grid, Type, Block, Array and the host's types as
// aliases, so an exported method on one of them is a promise for good. Their
// helpers are therefore functions, and [Rect] is the window that has methods.
package raster
