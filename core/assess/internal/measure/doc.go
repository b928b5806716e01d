// Package measure sums the discrepancies in height, contours, slope and volume between two
// sets of heights on one grid, row by row and in bounded memory. NaN is a void.
package measure
