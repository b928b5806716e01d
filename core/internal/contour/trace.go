package contour

import (
	"context"

	"github.com/demshep/demshep/core/internal/raster"
)

const (
	// mostVertices is the limit on a tile's vertices before thinning. They take 200 MB.
	mostVertices = 5_000_000
	// endGap is the share of an edge at each end that holds no vertex. Without it, the lines on two sides of a sample
	// that lies exactly at a level would touch there.
	endGap = 1e-3
	// roomShare is how much of the way to the next level's crossing belongs to a vertex. Below a half, it leaves a gap.
	roomShare = 0.4
)

// A point is a position on the lattice, where sample (i, j) lies at x = i and y = j.
type point struct{ x, y float64 }

// A vertex is where a line crosses an edge.
type vertex struct {
	point
	// The gate is the stretch of the edge that belongs to this line alone. It reaches so far to each side.
	before, after float32
	down          bool // The edge runs down a column, and not along a row.

	rung     int32
	next     int32 // the index of the following vertex, or noVertex
	followed bool  // Another vertex has this one as its next.
}

const noVertex = -1

// A corner is a height with its band.
type corner struct {
	z    float64
	band int32
}

// An edge runs from a sample to the next one along its row, or down its column.
type edge struct {
	i, j int
	down bool
}

// These are the sides of a square, clockwise. Side n runs from corner n to corner n + 1, and corner 0 is the top left.
const (
	top = iota
	right
	bottom
	left
)

// A tracer turns tiles into pieces of lines, for one goroutine.
type tracer struct {
	fineness
	patch patch
	sorting
	splitting
	levels   ladder
	vertices []vertex
	// tops has, for each square of the row in hand, the index of the first vertex on its top edge.
	tops []int32
}

// trace links the vertices in some squares of the patch. If they are too many, it returns false.
func (t *tracer) trace(ctx context.Context, squares raster.Rect) (fits bool, err error) {
	t.sort(&t.patch, squares.Grow(1, 1), t.levels, t.tracingError)
	t.vertices = t.vertices[:0]
	t.tops = raster.Sized(t.tops, squares.Width)
	for j := squares.Y; j < squares.Bottom(); j++ {
		if err := ctx.Err(); err != nil {
			return false, err
		}
		// firsts has the index of the first vertex on each side. A side that borders on an empty square has no vertex
		// that counts, so its index may be stale.
		var firsts [4]int32
		for n, kind := range t.kinds[t.patch.Index(squares.X, j):][:squares.Width] {
			if kind == empty {
				continue
			}
			i := squares.X + n
			firsts[top], firsts[left] = t.tops[n], firsts[right]
			if j == squares.Y {
				firsts[top] = t.cross(edge{i: i, j: j})
			}
			if i == squares.X {
				firsts[left] = t.cross(edge{i: i, j: j, down: true})
			}
			firsts[right] = t.cross(edge{i: i + 1, j: j, down: true})
			firsts[bottom] = t.cross(edge{i: i, j: j + 1})
			t.tops[n] = firsts[bottom]
			if kind == split {
				t.traceSplit(i, j, firsts)
			} else {
				t.link(t.cornersOf(i, j), &firsts)
			}
			if len(t.vertices) > mostVertices {
				return false, nil
			}
		}
	}
	return true, nil
}

// sample returns a valid sample by its index in the patch.
func (t *tracer) sample(index int) corner {
	return corner{z: t.patch.z[index], band: t.marks[index].band()}
}

func (t *tracer) cornersOf(i, j int) *[4]corner {
	index := t.patch.Index(i, j)
	below := index + t.patch.Width
	return &[4]corner{t.sample(index), t.sample(index + 1), t.sample(below + 1), t.sample(below)}
}

// strides returns the steps in the patch's indexes along an edge, and across it.
func (t *tracer) strides(e edge) (along, across int) {
	if e.down {
		return t.patch.Width, 1
	}
	return 1, t.patch.Width
}

// cross adds the vertices on an edge in their order along it, and returns the index of the first.
func (t *tracer) cross(e edge) int32 {
	first := int32(len(t.vertices))
	index := t.patch.Index(e.i, e.j)
	along, across := t.strides(e)
	start := point{x: float64(e.i), y: float64(e.j)}
	if t.kinds[index] != split && t.kinds[index-across] != split {
		t.crossPart(t.sample(index), t.sample(index+along), start, e.down, 1)
		return first
	}
	corners := t.splitEdge(e)
	for n := range t.parts {
		t.crossPart(corners[n], corners[n+1], start.moved(e.down, t.share(n)), e.down, t.share(1))
	}
	return first
}

// moved returns the point that lies a distance down the column, or else along the row.
func (p point) moved(down bool, distance float64) point {
	if down {
		return point{x: p.x, y: p.y + distance}
	}
	return point{x: p.x + distance, y: p.y}
}

// crossPart adds the vertices on an edge, or on a part of one, along which the height runs straight.
func (t *tracer) crossPart(from, to corner, start point, down bool, length float64) {
	if from.band == to.band {
		return
	}
	rung, end, step := from.band+1, to.band+1, int32(1)
	if to.band < from.band {
		rung, end, step = from.band, to.band, -1
	}
	rungs := t.levels.rungs
	usable := (1 - 2*endGap) * length
	perHeight := usable / (to.z - from.z)
	for ; rung != end; rung += step {
		place := (rungs[rung] - from.z) * perHeight
		toPrevious := (rungs[rung] - rungs[rung-step]) * perHeight
		toNext := (rungs[rung+step] - rungs[rung]) * perHeight
		t.vertices = append(t.vertices, vertex{
			point:  start.moved(down, endGap*length+place),
			before: float32(min(roomShare*toPrevious, place)),
			after:  float32(min(roomShare*toNext, usable-place)),
			down:   down,
			rung:   rung,
			next:   noVertex,
		})
	}
}

// link connects the vertices on the sides of a square, so that each line has the higher ground on its right when the
// first row is at the top. firsts has the index of the first vertex on each side.
func (t *tracer) link(corners *[4]corner, firsts *[4]int32) {
	// vertexOn counts from the corner at which a side's vertices start, which is its top or its left one.
	vertexOn := func(side int, rung int32) int32 {
		start := corners[[4]int{top: 0, right: 1, bottom: 3, left: 0}[side]].band
		if rung > start {
			return firsts[side] + rung - start - 1
		}
		return firsts[side] + start - rung
	}
	centre := (corners[0].z + corners[1].z + corners[2].z + corners[3].z) / 4
	for entry := range 4 {
		// A line enters where the ground falls through its level, going clockwise, and leaves where it rises.
		for rung := corners[(entry+1)%4].band + 1; rung <= corners[entry].band; rung++ {
			// At a saddle the ground rises on two sides, and the height of the centre tells which one is this line's.
			turn := 1
			if centre <= t.levels.rungs[rung] {
				turn = 3
			}
			exit := (entry + turn) % 4
			for corners[exit].band >= rung || corners[(exit+1)%4].band < rung {
				exit = (exit + turn) % 4
			}
			next := vertexOn(exit, rung)
			t.vertices[vertexOn(entry, rung)].next = next
			t.vertices[next].followed = true
		}
	}
}
