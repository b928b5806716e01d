package mosaic

import (
	"math"
	"slices"

	"github.com/demshep/demshep/core/internal/crs"
	"github.com/demshep/demshep/core/internal/raster"
)

// An index finds the items whose bounds meet a place, at a cost that does not grow with the number of the others.
// It cuts the map into buckets of the size of a typical item, and lists each item in those that it touches.
type index[T any] struct {
	items  []T
	bounds []raster.Bounds
	whole  raster.Bounds
	turn   crs.Turn

	bucketWidth, bucketHeight float64
	buckets                   map[raster.Rect][]int
	large                     []int // the items that touch too many buckets to be listed in each
}

// mostBuckets is the most that one item is listed in.
const mostBuckets = 64

// newIndex takes at least one item. Where x is a longitude, places that differ by whole turns meet.
func newIndex[T any](items []T, boundsOf func(T) raster.Bounds, turn crs.Turn) *index[T] {
	x := &index[T]{items: items, whole: raster.NoBounds, turn: turn, buckets: map[raster.Rect][]int{}}
	var widths, heights []float64
	for _, item := range items {
		b := boundsOf(item)
		x.bounds = append(x.bounds, b)
		x.whole = x.whole.Union(b)
		widths = append(widths, b.Width())
		heights = append(heights, b.Height())
	}
	const mostAlongSide = 1 << 24 // keeps the buckets' numbers small, however the items are scattered
	x.bucketWidth = max(median(widths), x.whole.Width()/mostAlongSide, math.SmallestNonzeroFloat64)
	x.bucketHeight = max(median(heights), x.whole.Height()/mostAlongSide, math.SmallestNonzeroFloat64)
	for k, b := range x.bounds {
		under := x.bucketsUnder(b)
		if under.Cells() > mostBuckets {
			x.large = append(x.large, k)
			continue
		}
		for bucket := range under.Tiles(1, 1) {
			x.buckets[bucket] = append(x.buckets[bucket], k)
		}
	}
	return x
}

func median(values []float64) float64 {
	slices.Sort(values)
	return values[len(values)/2]
}

// bucketsUnder takes bounds that meet the whole.
func (x *index[T]) bucketsUnder(b raster.Bounds) raster.Rect {
	column := func(v float64) int {
		return int((min(max(v, x.whole.West), x.whole.East) - x.whole.West) / x.bucketWidth)
	}
	row := func(v float64) int {
		return int((min(max(v, x.whole.South), x.whole.North) - x.whole.South) / x.bucketHeight)
	}
	return raster.Between(column(b.West), row(b.South), column(b.East)+1, row(b.North)+1)
}

// meeting returns, in their order, the items that have a point within some bounds or on their border.
func (x *index[T]) meeting(b raster.Bounds) []T {
	var numbers []int
	turn := float64(x.turn)
	if turn > 0 {
		// The search starts a turn to the west of the middle, and goes on to a turn to its east.
		centre := (b.West + b.East) / 2
		nearest := math.Round(((x.whole.West+x.whole.East)/2-centre)/turn) * turn
		for _, shift := range [...]float64{nearest - turn, nearest, nearest + turn} {
			moved := raster.Bounds{West: b.West + shift, South: b.South, East: b.East + shift, North: b.North}
			numbers = x.appendMeeting(numbers, moved)
		}
	} else {
		numbers = x.appendMeeting(numbers, b)
	}
	slices.Sort(numbers)
	var found []T
	for _, k := range slices.Compact(numbers) {
		found = append(found, x.items[k])
	}
	return found
}

func (x *index[T]) appendMeeting(numbers []int, b raster.Bounds) []int {
	if !touch(b, x.whole) {
		return numbers
	}
	try := func(k int) {
		if touch(b, x.bounds[k]) {
			numbers = append(numbers, k)
		}
	}
	under := x.bucketsUnder(b)
	if under.Cells() > len(x.items) {
		for k := range x.items {
			try(k)
		}
		return numbers
	}
	for _, k := range x.large {
		try(k)
	}
	for bucket := range under.Tiles(1, 1) {
		for _, k := range x.buckets[bucket] {
			try(k)
		}
	}
	return numbers
}

// touch tells whether two bounds share a point. It is false if either holds a NaN.
func touch(a, b raster.Bounds) bool {
	return a.West <= b.East && a.East >= b.West && a.South <= b.North && a.North >= b.South
}
