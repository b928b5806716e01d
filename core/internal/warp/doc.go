// Package warp finds where target cells lie in the source: their centres, and
// the footprints that they cover. Positions count cells from the source's corner.
package warp
