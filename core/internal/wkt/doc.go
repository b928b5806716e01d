// Package wkt reads the few facts that demshep needs from a coordinate
// reference system in well-known text, version 1 or 2: its units, its
// ellipsoid and its vertical part. libdemshep has no PROJ to ask.
package wkt
