package assess

import (
	"math"

	"golang.org/x/sync/errgroup"

	"github.com/demshep/demshep/core"
	"github.com/demshep/demshep/core/assess/internal/measure"
)

// A contender is a DEM on the reference's grid, with what has been measured of it.
type contender struct {
	name       string
	read       heights
	vertical   measure.Vertical
	horizontal *measure.Horizontal

	// Each of these is nil unless it is wanted.
	volume *measure.Volume
	slope  *measure.Slope
	errors *errorMap
}

// A batch is one strip of the reference and of each contender. Below the
// strip's own rows it has the next strip's first, which closes the squares between them.
type batch struct {
	strip     core.Window
	cells     []shapes // for each row of the strip
	squares   []shapes // for each row of squares between cell centres
	reference []float64
	others    [][]float64
}

// score measures the contenders in a window, all on the same cells: those that
// none of them leaves void. It reads one strip while it measures the last, and
// shows each to visit if that is not nil.
func (j *job) score(w core.Window, contenders []*contender, visit func(b *batch) error) (err error) {
	for _, c := range contenders {
		c.horizontal = measure.NewHorizontal(j.levels)
		if j.options.report != "" {
			c.errors = newErrorMap(j.overview())
		}
	}
	measuring := new(errgroup.Group)
	defer func() {
		if last := measuring.Wait(); err == nil {
			err = last
		}
	}()
	current := newBatch(w, len(contenders))
	spare := newBatch(w, len(contenders))
	for strip := range strips(w) {
		more := strip.Y+strip.Height < w.Y+w.Height
		if err := j.load(current, strip, more, contenders); err != nil {
			return err
		}
		if visit != nil {
			if err := visit(current); err != nil {
				return err
			}
		}
		if err := measuring.Wait(); err != nil {
			return err
		}
		loaded := current
		measuring.Go(func() error { return j.measure(loaded, contenders) })
		if j.options.shared.Threads() == 1 {
			_ = measuring.Wait() // The next Wait returns its error again.
		}
		current, spare = spare, current
	}
	return nil
}

func newBatch(w core.Window, contenders int) *batch {
	size := min(stripRows(w.Width)+1, w.Height) * w.Width
	b := &batch{reference: make([]float64, size), others: make([][]float64, contenders)}
	for i := range b.others {
		b.others[i] = make([]float64, size)
	}
	return b
}

// load reads a strip into a batch, with the row below it if there are more strips.
func (j *job) load(b *batch, strip core.Window, more bool, contenders []*contender) error {
	w := strip
	if more {
		w.Height++
	}
	b.strip = strip
	b.cells = b.cells[:0]
	for y := range strip.Height {
		b.cells = append(b.cells, j.shapesFrom(float64(w.X)+0.5, float64(w.Y+y)+0.5))
	}
	// The middle of a square is the corner that its four cells share.
	b.squares = b.squares[:0]
	for y := range w.Height - 1 {
		b.squares = append(b.squares, j.shapesFrom(float64(w.X+1), float64(w.Y+y+1)))
	}

	if err := j.reference(w, b.reference); err != nil {
		return err
	}
	for i, c := range contenders {
		if err := c.read(w, b.others[i]); err != nil {
			return err
		}
		shareVoids(b.reference, b.others[i][:cells(w)])
		if err := j.advance(cells(strip)); err != nil {
			return err
		}
	}
	return nil
}

// shareVoids makes the reference void wherever other is, which takes the cell from every contender.
func shareVoids(reference, other []float64) {
	for i, z := range other {
		if math.IsNaN(z) {
			reference[i] = z
		}
	}
}

// measure gives each sum to one goroutine, so that no figure depends on their number.
func (j *job) measure(b *batch, contenders []*contender) (err error) {
	defer core.Recover(&err)
	var group errgroup.Group
	group.SetLimit(j.options.shared.Threads())
	eachRow := func(count int, add func(y int)) {
		group.Go(func() (err error) {
			defer core.Recover(&err)
			for y := 0; y < count && j.ctx.Err() == nil; y++ {
				add(y)
			}
			return j.ctx.Err()
		})
	}
	metres := metresIn(j.source.Info())
	for i, c := range contenders {
		eachRow(len(b.squares), func(y int) {
			reference, other := b.rows(i, y, 2)
			c.horizontal.Add(reference, other, b.squares[y])
			if c.slope != nil {
				c.slope.Add(reference, other, b.squares[y], metres)
			}
		})
		eachRow(len(b.cells), func(y int) {
			reference, other := b.rows(i, y, 1)
			c.vertical.Add(reference, other)
			if c.volume != nil {
				c.volume.Add(reference, other, b.cells[y])
			}
			if c.errors != nil {
				c.errors.add(b.strip.X, b.strip.Y+y, reference, other)
			}
		})
	}
	return group.Wait()
}

// rows returns some rows of the reference and of one contender.
func (b *batch) rows(contender, first, count int) (reference, other []float64) {
	start := first * b.strip.Width
	end := start + count*b.strip.Width
	return b.reference[start:end], b.others[contender][start:end]
}
