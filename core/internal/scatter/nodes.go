package scatter

import (
	"cmp"
	"context"
	"slices"
)

// A node is a position with a height.
type node struct {
	position
	z float64
}

func (n node) key() uint64 { return curveKey(n.rounded()) }

// sortAndMerge orders nodes along the Z-order curve, and puts the mean in place of those that round to one point.
// It works in place, and also returns how many nodes were merged away.
func sortAndMerge(ctx context.Context, nodes []node) (merged []node, repeats int, err error) {
	if err := sortAlongCurve(ctx, nodes, keyBits); err != nil {
		return nil, 0, err
	}
	merged = nodes[:0]
	for start := 0; start < len(nodes); {
		end := endOfSquare(nodes, start, 0)
		merged = append(merged, meanOf(nodes[start:end]))
		start = end
	}
	return merged, len(nodes) - len(merged), nil
}

// keyBits is the length of a key: 30 bits for each coordinate.
const keyBits = 60

// sortAlongCurve sorts nodes whose keys differ only in their last so many bits. It deals them into buckets by the first
// of those, in place, and then sorts each bucket. Unlike one long comparison sort, that can be cancelled.
func sortAlongCurve(ctx context.Context, nodes []node, bits int) error {
	const digitBits, fewNodes = 6, 24
	if len(nodes) <= fewNodes || bits == 0 {
		slices.SortFunc(nodes, compareNodes)
		return nil
	}
	if err := ctx.Err(); err != nil {
		return err
	}
	bits -= digitBits
	bucketOf := func(n node) uint64 { return n.key() >> bits % (1 << digitBits) }
	// A bucket's nodes are in place up to next, and it stops before end.
	var next, end [1 << digitBits]int
	for _, n := range nodes {
		end[bucketOf(n)]++
	}
	for bucket := 1; bucket < len(end); bucket++ {
		next[bucket] = end[bucket-1]
		end[bucket] += end[bucket-1]
	}
	start := 0
	for bucket := range end {
		for next[bucket] < end[bucket] {
			here := next[bucket]
			home := bucketOf(nodes[here])
			nodes[here], nodes[next[home]] = nodes[next[home]], nodes[here]
			next[home]++
		}
		if err := sortAlongCurve(ctx, nodes[start:end[bucket]], bits); err != nil {
			return err
		}
		start = end[bucket]
	}
	return nil
}

// compareNodes orders by key without working the keys out: the axis whose coordinates differ in the higher bit
// decides. Repeats are ordered too, so that their mean has the same bits whatever order they came in.
func compareNodes(a, b node) int {
	p, q := a.rounded(), b.rounded()
	if p == q {
		return cmp.Or(cmp.Compare(a.z, b.z), cmp.Compare(a.x, b.x), cmp.Compare(a.y, b.y))
	}
	differX, differY := p.X^q.X, p.Y^q.Y
	if xHasHigherBit := differY < differX && differY < differX^differY; xHasHigherBit {
		return int(p.X - q.X)
	}
	return int(p.Y - q.Y)
}

// endOfSquare returns where the run of sorted nodes ends that share a square of side 2^exponent with the one at start.
func endOfSquare(nodes []node, start, exponent int) int {
	first := nodes[start].rounded()
	end := start + 1
	for end < len(nodes) {
		next := nodes[end].rounded()
		if next.X>>exponent != first.X>>exponent || next.Y>>exponent != first.Y>>exponent {
			break
		}
		end++
	}
	return end
}

// meanOf averages positions with heights, so the mean of nodes on a plane lies on it. It sums offsets from the first
// node, so the mean of equal values is that value exactly.
func meanOf(nodes []node) node {
	first := nodes[0]
	var sum node
	for _, n := range nodes[1:] {
		sum.x += n.x - first.x
		sum.y += n.y - first.y
		sum.z += n.z - first.z
	}
	count := float64(len(nodes))
	return node{position: position{x: first.x + sum.x/count, y: first.y + sum.y/count}, z: first.z + sum.z/count}
}

// indexNear returns the index of the sorted node at a position, or else of one that is near it along the curve.
func indexNear(nodes []node, p position) int32 {
	index, _ := slices.BinarySearchFunc(nodes, curveKey(p.rounded()), func(n node, key uint64) int {
		return cmp.Compare(n.key(), key)
	})
	return int32(min(index, len(nodes)-1))
}
