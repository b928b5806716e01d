package surface

import (
	"maps"
	"slices"

	"github.com/demshep/demshep/core/internal/raster"
)

// Scattered points are sorted into buckets, which are squares of the source, and the nodes under a bucket are loaded
// in one go.
const (
	// bucketCells is a bucket's side in source cells. It is large beside a halo, and small enough for the cache.
	bucketCells = 256
	// columnBits is enough to count the buckets along a row, even of a grid without a first or last column.
	columnBits = 36
)

// A bucket collects the indexes of the points in one square.
type bucket struct {
	key     int
	count   int
	members []int
}

// Buckets lists the points inside the domain by the square of cells that they fall in. The squares come in the order
// in which files store their rows.
func (d *Domain) Buckets(at Positions) [][]int {
	// The first pass counts each bucket's points. Neighbours in the list often share one, which spares the map.
	byKey := map[int]*bucket{}
	bucketOf := make([]*bucket, len(at.Column))
	last := &bucket{key: -1}
	for i, column := range at.Column {
		if !d.Contains(column, at.Row[i]) {
			continue
		}
		if key := d.bucketKey(column, at.Row[i]); key != last.key {
			last = byKey[key]
			if last == nil {
				last = &bucket{key: key}
				byKey[key] = last
			}
		}
		bucketOf[i] = last
		last.count++
	}

	// Each bucket gets its run of one array, which the second pass fills.
	lists := make([][]int, len(byKey))
	storage := make([]int, len(bucketOf))
	for k, key := range slices.Sorted(maps.Keys(byKey)) {
		b := byKey[key]
		lists[k] = storage[:b.count:b.count]
		b.members = storage[:0]
		storage = storage[b.count:]
	}
	for i, b := range bucketOf {
		if b != nil {
			b.members = append(b.members, i)
		}
	}
	return lists
}

// bucketKey numbers the buckets row by row.
func (d *Domain) bucketKey(column, row float64) int {
	i, j := d.Cell(column, row)
	across := (i - d.extent.X) / d.bucketSide
	down := (j - d.extent.Y) / d.bucketSide
	return down<<columnBits + across
}

// bucketAround returns the cells of the bucket that a position inside the domain falls in.
func (d *Domain) bucketAround(column, row float64) raster.Rect {
	i, j := d.Cell(column, row)
	square := raster.Rect{
		X:      i - (i-d.extent.X)%d.bucketSide,
		Y:      j - (j-d.extent.Y)%d.bucketSide,
		Width:  d.bucketSide,
		Height: d.bucketSide,
	}
	return square.Intersect(d.extent)
}
