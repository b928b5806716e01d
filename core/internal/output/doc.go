// Package output decides how results are stored: their type, nodata value and format. It holds every rule about
// replacing files and their sidecars, so that the outputs of a job appear whole and together, or not at all.
//
// A job makes one [Batch], stages each of its outputs in it before the work, writes them, and commits the batch.
package output
