package fill

import (
	"math"
	"sync"

	"github.com/demshep/demshep/core/internal/raster"
	"github.com/demshep/demshep/core/internal/region"
)

// A void is one that has been traced all around.
type void struct {
	box   raster.Rect
	cells region.Region // They count from the corner of the box.

	mutex   sync.Mutex // It is held while the void is filled, so that others wait for the result.
	done    bool
	heights []float64 // There is one for each cell, or none if the void stays.
}

// leftOpen stands for every void that the rules leave as it is.
var leftOpen = &void{done: true}

// newVoid joins the pieces within a box.
func newVoid(pieces []*piece, box raster.Rect) *void {
	var runs []region.Run
	for _, p := range pieces {
		for _, run := range p.runs {
			runs = append(runs, region.Run{Y: run.Y - box.Y, First: run.First - box.X, End: run.End - box.X})
		}
	}
	return &void{box: box, cells: region.New(runs)}
}

// leaves tells whether a void stays, given the box of all or some of its cells.
func (s *Stage) leaves(box raster.Rect) bool {
	withRim := box.Grow(1, 1)
	touchesBorder := withRim.Intersect(s.extent) != withRim
	return max(box.Width, box.Height) > s.rules.MaxWidth || touchesBorder && !s.rules.Border
}

// voidOf returns the void to which a piece of a block belongs.
func (r *reader) voidOf(b *block, p *piece) (*void, error) {
	if v := p.void.Load(); v != nil {
		return v, nil
	}
	if withRim := p.box.Grow(1, 1); withRim.Intersect(b.Rect) == withRim && !r.stage.leaves(p.box) {
		p.void.CompareAndSwap(nil, newVoid([]*piece{p}, p.box))
		return p.void.Load(), nil
	}
	t := trace{reader: r, seen: map[cell]bool{}}
	v, err := t.follow(p)
	if err != nil {
		return nil, err
	}
	for _, found := range t.found {
		found.void.Store(v)
	}
	return v, nil
}

// A trace follows a void from block to block.
type trace struct {
	reader  *reader
	seen    map[cell]bool // It has the first cells of the pieces that have been found.
	found   []*piece
	pending []*piece
}

func (t *trace) add(p *piece) {
	if !t.seen[p.first()] {
		t.seen[p.first()] = true
		t.found = append(t.found, p)
		t.pending = append(t.pending, p)
	}
}

// follow goes on until it has the whole void, or enough to know that it stays, or a piece whose void is known.
// It goes to the newest piece first, which crosses a sea in a line rather than reading all of it.
func (t *trace) follow(start *piece) (*void, error) {
	s := t.reader.stage
	var box raster.Rect
	for t.add(start); len(t.pending) > 0; {
		p := t.pending[len(t.pending)-1]
		t.pending = t.pending[:len(t.pending)-1]
		if v := p.void.Load(); v != nil {
			return v, nil
		}
		box = box.Union(p.box)
		if s.leaves(box) {
			return leftOpen, nil
		}
		before := len(t.pending)
		if err := t.addNeighbours(p); err != nil {
			return nil, err
		}
		for _, next := range t.pending[before:] {
			if v := next.void.Load(); v != nil {
				return v, nil
			}
		}
	}
	v := newVoid(t.found, box)
	const perCell, perRun, perVoid = 8, 40, 300
	bytes := perCell*v.cells.Cells + perRun*len(v.cells.Runs) + perVoid
	return s.voids.Keep(cell{x: box.X + v.cells.Runs[0].First, y: box.Y}, v, bytes), nil
}

// addNeighbours adds the pieces of other blocks that touch a piece.
func (t *trace) addNeighbours(p *piece) error {
	for _, run := range p.runs {
		around := boxOf(run).Grow(1, 1).Intersect(t.reader.stage.extent)
		for square := range around.Blocks(blockSide, blockSide) {
			if square.Contains(run.First, run.Y) {
				continue
			}
			part := around.Intersect(square)
			b, err := t.reader.blockAt(part.X, part.Y)
			if err != nil {
				return err
			}
			b.eachPieceIn(part, t.add)
		}
	}
	return nil
}

// heightsOf returns the fill of a void, which it works out the first time. It is nil if the void stays.
func (r *reader) heightsOf(v *void) ([]float64, error) {
	v.mutex.Lock()
	defer v.mutex.Unlock()
	if !v.done {
		heights, err := r.fill(v)
		if err != nil {
			return nil, err
		}
		v.heights, v.done = heights, true
	}
	return v.heights, nil
}

// fill reads the ground around a void, and returns its fill.
func (r *reader) fill(v *void) ([]float64, error) {
	rules := &r.stage.rules
	aspect := rules.Aspect(float64(v.box.Y) + float64(v.box.Height)/2)
	read := func(dst []float64, run region.Run) error {
		return r.heightsBelow(dst, region.Run{Y: v.box.Y + run.Y, First: v.box.X + run.First, End: v.box.X + run.End})
	}
	if v.cells.Cells == 1 {
		var lone loneSite
		for j := range lone {
			if err := read(lone[j][:], region.Run{Y: j - loneReach, First: -loneReach, End: loneReach + 1}); err != nil {
				return nil, err
			}
		}
		if height := lone.fill(aspect, rules.WithinShore); !math.IsNaN(height) {
			return []float64{height}, nil
		}
	}
	s := newSite(v.cells, raster.Rect{Width: v.box.Width, Height: v.box.Height}, aspect)
	for _, run := range s.ground.Runs {
		if err := read(s.z[run.Start:], run); err != nil {
			return nil, err
		}
	}
	return s.fill(rules.WithinShore, func() error { return r.interrupted(v) })
}

// interrupted fails if the job has been cancelled during the fill of a large void. A stage has no context, but reading
// a file fails once its job's context has ended.
func (r *reader) interrupted(v *void) error {
	const cellsWorthAsking = 100_000 // A step then takes milliseconds.
	if v.cells.Cells < cellsWorthAsking {
		return nil
	}
	_, err := r.below.Read(raster.BlockOf(raster.Cell(v.box.X, v.box.Y), make([]float64, 1)))
	return err
}
