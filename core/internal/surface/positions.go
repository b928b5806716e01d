package surface

import (
	"maps"
	"slices"

	"github.com/demshep/demshep/core/internal/raster"
	"github.com/demshep/demshep/core/internal/shepard"
)

// Positions are points, placed by their distance in cells from the source's corner.
type Positions struct {
	Column, Row []float64
	// NorthColumn and NorthRow step towards the output's north. They are nil if that is the source's north.
	NorthColumn, NorthRow []float64
}

// Resize makes room for n points.
func (p *Positions) Resize(n int) {
	p.Column, p.Row = raster.Sized(p.Column, n), raster.Sized(p.Row, n)
}

func (p Positions) part(from, to int) Positions {
	p.Column, p.Row = p.Column[from:to], p.Row[from:to]
	if p.NorthColumn != nil {
		p.NorthColumn, p.NorthRow = p.NorthColumn[from:to], p.NorthRow[from:to]
	}
	return p
}

// pick copies the listed points of another set.
func (p *Positions) pick(from Positions, members []int) {
	pick := func(dst, src []float64) []float64 {
		if src == nil {
			return nil
		}
		dst = raster.Sized(dst, len(members))
		for k, i := range members {
			dst[k] = src[i]
		}
		return dst
	}
	*p = Positions{pick(p.Column, from.Column), pick(p.Row, from.Row), pick(p.NorthColumn, from.NorthColumn), pick(p.NorthRow, from.NorthRow)}
}

// PlaceOf turns a distance from the source's corner into a place among nodes.
func PlaceOf(distance float64) shepard.Place { return shepard.PlaceAt(distance - 0.5) }

// A bucket of cells has its surface prepared in one go.
const bucketSide = 256

// Buckets lists the points inside the domain by the square of cells that they
// fall in. The squares come in the order in which files store their rows.
func (d *Domain) Buckets(at Positions) [][]int {
	type bucket struct {
		key, count int
		members    []int
	}
	byKey, last := map[int]*bucket{}, &bucket{key: -1}
	of := make([]*bucket, len(at.Column))
	for i, column := range at.Column {
		if !d.Contains(column, at.Row[i]) {
			continue
		}
		x, y := d.Cell(column, at.Row[i])
		if key := y/bucketSide<<36 + (x-int(d.left))/bucketSide; key != last.key {
			last = byKey[key]
			if last == nil {
				last = &bucket{key: key}
				byKey[key] = last
			}
		}
		of[i] = last
		last.count++
	}
	lists, storage := make([][]int, len(byKey)), make([]int, len(of))
	for k, key := range slices.Sorted(maps.Keys(byKey)) {
		b := byKey[key]
		lists[k], b.members, storage = storage[:b.count:b.count], storage[:0], storage[b.count:]
	}
	for i, b := range of {
		if b != nil {
			b.members = append(b.members, i)
		}
	}
	return lists
}

// Scale turns positions among source cells into positions among nodes, of which so many lie along a cell.
func (p *Positions) Scale(times int) {
	for i := 0; i < len(p.Column) && times != 1; i++ {
		p.Column[i], p.Row[i] = float64(times)*p.Column[i], float64(times)*p.Row[i]
	}
}
