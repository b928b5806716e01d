package contour

import (
	"cmp"
	"maps"
	"slices"

	"github.com/demshep/demshep/core/internal/raster"
)

// A joint is where a line passes from one tile into another. Both tiles compute the same bits for it.
type joint struct {
	level int
	point
}

// A chain is a line whose pieces are known so far.
type chain struct {
	level       int
	first, last *link
}

// A link is one piece in a chain. Its first point is the last of the link before.
type link struct {
	points []point
	next   *link
}

func (c *chain) start() joint { return joint{level: c.level, point: c.first.points[0]} }

func (c *chain) end() joint { return joint{level: c.level, point: c.last.points[len(c.last.points)-1]} }

// A joiner makes lines of the pieces of tiles. It keeps a line only until its last piece has come.
type joiner struct {
	// emit takes each complete line. It must not keep the points.
	emit func(line piece) error

	// starts and ends hold the chains that go on in a tile which has not come yet.
	starts, ends map[joint]*chain
	points       []point
}

func newJoiner(emit func(line piece) error) *joiner {
	return &joiner{emit: emit, starts: map[joint]*chain{}, ends: map[joint]*chain{}}
}

// add takes the pieces of a tile's squares.
func (j *joiner) add(squares raster.Rect, pieces []piece) error {
	// A line that ends at a border or a void does so in the middle of a square, and so never on a tile's side.
	goesOn := func(p point) bool {
		return p.x == float64(squares.X) || p.x == float64(squares.Right()) ||
			p.y == float64(squares.Y) || p.y == float64(squares.Bottom())
	}
	for _, p := range pieces {
		only := &link{points: p.points}
		c := &chain{level: p.level, first: only, last: only}
		start, end := c.start(), c.end()
		before, after := j.ends[start], j.starts[end]
		delete(j.ends, start)
		delete(j.starts, end)
		switch {
		case before != nil:
			before.last.next = only
			before.last = only
			c = before
		case goesOn(start.point):
			j.starts[start] = c
		}
		switch {
		case after == c: // The piece closes the line.
		case after != nil:
			c.last.next = after.first
			c.last = after.last
			if j.ends[c.end()] == after {
				j.ends[c.end()] = c
			}
		case goesOn(end.point):
			j.ends[end] = c
		}
		if j.starts[c.start()] == c || j.ends[c.end()] == c {
			continue
		}
		if err := j.finish(c); err != nil {
			return err
		}
	}
	return nil
}

func (j *joiner) finish(c *chain) error {
	j.points = append(j.points[:0], c.first.points...)
	for l := c.first.next; l != nil; l = l.next {
		j.points = append(j.points, l.points[1:]...)
	}
	return j.emit(piece{level: c.level, points: j.points})
}

// waiting counts the ends of lines that no piece has continued. There are none after the last tile.
func (j *joiner) waiting() int { return len(j.starts) + len(j.ends) }

// finishAll hands on the lines that still wait. Should two tiles ever disagree, a line then breaks and is not lost.
func (j *joiner) finishAll() error {
	chains := slices.AppendSeq(slices.Collect(maps.Values(j.starts)), maps.Values(j.ends))
	slices.SortFunc(chains, func(a, b *chain) int {
		p, q := a.start(), b.start()
		return cmp.Or(cmp.Compare(p.y, q.y), cmp.Compare(p.x, q.x))
	})
	for _, c := range slices.Compact(chains) {
		if err := j.finish(c); err != nil {
			return err
		}
	}
	return nil
}
