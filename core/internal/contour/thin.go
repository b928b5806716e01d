package contour

import (
	"math"
	"slices"
)

// A piece is a line, or as much of one as lies in a tile. If it is closed, its last point is its first.
type piece struct {
	level  int
	points []point
}

// pieces follows the linked vertices, and returns their lines thinned. It undoes the links.
func (t *tracer) pieces() []piece {
	var pieces []piece
	var kept []point
	// The open lines go first. Whatever is still linked after them is closed.
	for _, closed := range []bool{false, true} {
		for first := range t.vertices {
			if v := &t.vertices[first]; v.next != noVertex && (closed || !v.followed) {
				kept = t.follow(v, kept[:0])
				pieces = append(pieces, piece{level: t.levels.level(v.rung), points: slices.Clone(kept)})
			}
		}
	}
	return pieces
}

// follow appends the points that a line needs, from a vertex to the line's end. Each segment goes on for as long as
// it passes through the gates of the vertices that it replaces, and within the tolerance of them.
func (t *tracer) follow(v *vertex, kept []point) []point {
	anchor := v.point
	kept = append(kept, anchor)
	var allowed cone
	for fresh := true; v.next != noVertex; {
		next := &t.vertices[v.next]
		v.next = noVertex
		if !fresh && !allowed.holds(next.from(anchor)) {
			anchor = v.point
			kept = append(kept, anchor)
			fresh = true
		}
		through := t.coneThrough(next, anchor)
		if !fresh {
			through = through.within(allowed)
		}
		allowed, fresh, v = through, false, next
	}
	return append(kept, v.point)
}

// from returns the way from an origin to the point.
func (p point) from(origin point) point { return point{x: p.x - origin.x, y: p.y - origin.y} }

// turn is positive if the direction q has a greater angle than p, by less than half a turn.
func (p point) turn(q point) float64 { return p.x*q.y - p.y*q.x }

// A cone is the directions from a least angle to a greatest, which are less than half a turn apart.
type cone struct{ least, greatest point }

func (c cone) holds(direction point) bool {
	return c.least.turn(direction) > 0 && direction.turn(c.greatest) > 0
}

// within returns the directions that are in another cone too. The two must have one in common.
func (c cone) within(other cone) cone {
	if c.least.turn(other.least) > 0 {
		c.least = other.least
	}
	if other.greatest.turn(c.greatest) > 0 {
		c.greatest = other.greatest
	}
	return c
}

// coneThrough returns the directions in which a segment from an anchor may pass a vertex.
func (f *fineness) coneThrough(v *vertex, anchor point) cone {
	way := v.from(anchor)
	gate := cone{least: way.moved(v.down, -float64(v.before)), greatest: way.moved(v.down, float64(v.after))}
	if gate.least.turn(gate.greatest) < 0 {
		gate.least, gate.greatest = gate.greatest, gate.least
	}
	spread := min(f.thinningError/math.Sqrt(way.x*way.x+way.y*way.y), f.spread)
	near := cone{
		least:    point{x: way.x + spread*way.y, y: way.y - spread*way.x},
		greatest: point{x: way.x - spread*way.y, y: way.y + spread*way.x},
	}
	return near.within(gate)
}
