// Package output decides how results are stored: their type, nodata value and
// format. It holds every rule about replacing files and their sidecars, so that
// an output appears whole or not at all.
package output
