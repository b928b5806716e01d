package core

import (
	"cmp"
	"slices"
)

// buckets lists the points inside the source by the square of cells that they
// fall in. The squares come in the order in which files store their rows.
func (l *limits) buckets(at spots) [][]int {
	type bucket struct{ key, count int }
	var found []bucket
	numbers := map[int]int32{}
	of := make([]int32, len(at.column))
	lastKey, last := -1, int32(0)
	for i, column := range at.column {
		if of[i] = -1; !l.hold(column, at.row[i]) {
			continue
		}
		x, y := l.cell(column, at.row[i])
		if key := y/bucketSide<<36 + (x-int(l.left))/bucketSide; key != lastKey {
			var known bool
			if last, known = numbers[key]; !known {
				last = int32(len(found))
				numbers[key], found = last, append(found, bucket{key: key})
			}
			lastKey = key
		}
		of[i] = last
		found[last].count++
	}
	lists, storage := make([][]int, len(found)), make([]int, len(of))
	slices.SortFunc(found, func(a, b bucket) int { return cmp.Compare(a.key, b.key) })
	rank := make([]int, len(found))
	for r, b := range found {
		rank[numbers[b.key]], lists[r], storage = r, storage[:0:b.count], storage[b.count:]
	}
	for i, number := range of {
		if number >= 0 {
			lists[rank[number]] = append(lists[rank[number]], i)
		}
	}
	return lists
}
