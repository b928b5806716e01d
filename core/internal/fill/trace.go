package fill

import (
	"sync"

	"github.com/demshep/demshep/core/internal/job"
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
	count := 0
	for _, p := range pieces {
		count += len(p.runs)
	}
	runs := make([]region.Run, 0, count)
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
	return s.keep(newVoid(t.found, box))
}

// mostCells keeps the fill of one void within about eight gigabytes.
const mostCells = 20_000_000

// keep returns the void that all readers share in place of one that has just been traced.
func (s *Stage) keep(v *void) (*void, error) {
	if v.cells.Cells > mostCells {
		return nil, job.Errorf(job.CodeLimit, "a void of %d x %d cells has %d to fill, and the limit is %d; "+
			"leave it with a lower --max-void-width, or fill a coarser copy of the DEM",
			v.box.Width, v.box.Height, v.cells.Cells, mostCells)
	}
	const perCell, perRun, perVoid = 8, 40, 300
	bytes := perCell*v.cells.Cells + perRun*len(v.cells.Runs) + perVoid
	first := cell{x: v.box.X + v.cells.Runs[0].First, y: v.box.Y}
	if v.cells.Cells >= largeCells {
		return s.largeVoids.Keep(first, v, bytes), nil
	}
	return s.voids.Keep(first, v, bytes), nil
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
