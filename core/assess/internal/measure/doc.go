// Package measure sums the vertical and horizontal discrepancy between two
// sets of heights on one grid, row by row and in bounded memory. NaN is a void.
package measure
