package textgrid

import "github.com/demshep/demshep/core/internal/raster"

const (
	// mostCoordinates bounds the distinct x and y that are kept. Scattered points soon pass it.
	mostCoordinates = 1 << 20
	// batchPoints are spooled together, so that a batch can be passed over if it lies in other rows.
	batchPoints = 1 << 14
	// pointNumbers is how many float64 values a point takes in the spool: x, y, z and its line.
	pointNumbers = 4
)

type point struct {
	x, y, z float64
	line    int
}

// A batch is some points in the spool.
type batch struct {
	offset       int64
	count        int
	south, north float64
}

// points are those of a table, before their spacing is known.
type points struct {
	spool   store
	batches []batch
	pending []float64 // the last batch, before it is spooled

	count    int
	xs, ys   map[float64]int // how many points have each coordinate
	last     point
	descends bool // y falls somewhere from one point to the next
}

func (p *points) add(next point) error {
	if p.count == 0 {
		p.xs, p.ys = map[float64]int{}, map[float64]int{}
	} else if next.y < p.last.y {
		p.descends = true
	}
	p.count++
	p.xs[next.x]++
	p.ys[next.y]++
	p.last = next

	if len(p.pending) == 0 {
		p.batches = append(p.batches, batch{south: next.y, north: next.y})
	}
	b := &p.batches[len(p.batches)-1]
	b.count++
	b.south = min(b.south, next.y)
	b.north = max(b.north, next.y)
	p.pending = append(p.pending, next.x, next.y, next.z, float64(next.line))
	if b.count < batchPoints {
		return nil
	}
	return p.flush()
}

// flush spools the last batch. It must be called before any batch is read.
func (p *points) flush() (err error) {
	if len(p.pending) > 0 {
		p.batches[len(p.batches)-1].offset, err = p.spool.append(raster.Bytes(p.pending))
		p.pending = p.pending[:0]
	}
	return err
}

func (p *points) tooScattered() bool { return len(p.xs)+len(p.ys) > mostCoordinates }

// each visits the points of a batch, up to the first error.
func (p *points) each(b batch, visit func(point) error) error {
	numbers := raster.Sized(p.pending, pointNumbers*b.count)
	if err := p.spool.read(raster.Bytes(numbers), b.offset); err != nil {
		return err
	}
	for ; len(numbers) > 0; numbers = numbers[pointNumbers:] {
		if err := visit(point{x: numbers[0], y: numbers[1], z: numbers[2], line: int(numbers[3])}); err != nil {
			return err
		}
	}
	return nil
}

func (p *points) close() { p.spool.close() }
