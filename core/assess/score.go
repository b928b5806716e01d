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
	errors     *errorMap // nil unless a report is wanted
}

// A batch is one strip of the reference and of each contender. Below the
// strip's own rows it has the next strip's first, which closes the squares between them.
type batch struct {
	strip     core.Window
	shapes    []func(column int) measure.Cell // one for each row of squares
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
	current, spare := newBatch(w, len(contenders)), newBatch(w, len(contenders))
	for strip := range strips(w) {
		if err := j.load(current, strip, strip.Y+strip.Height < w.Y+w.Height, contenders); err != nil {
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
		b := current
		measuring.Go(func() error { return j.measure(b, contenders) })
		if j.options.shared.Threads() == 1 {
			_ = measuring.Wait() // the next Wait returns its error again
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

func (j *job) load(b *batch, strip core.Window, more bool, contenders []*contender) error {
	w := strip
	if more {
		w.Height++
	}
	b.strip, b.shapes = strip, b.shapes[:0]
	for y := 1; y < w.Height; y++ {
		b.shapes = append(b.shapes, j.cellsAlong(w.X, float64(w.Y+y)))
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
	eachRow := func(rows int, add func(y, start int)) {
		group.Go(func() (err error) {
			defer core.Recover(&err)
			for y := 0; y < rows && j.ctx.Err() == nil; y++ {
				add(y, y*b.strip.Width)
			}
			return j.ctx.Err()
		})
	}
	width := b.strip.Width
	for i, c := range contenders {
		other := b.others[i]
		eachRow(len(b.shapes), func(y, start int) {
			c.horizontal.Add(b.reference[start:][:2*width], other[start:][:2*width], b.shapes[y])
		})
		eachRow(b.strip.Height, func(y, start int) {
			c.vertical.Add(b.reference[start:][:width], other[start:][:width])
			if c.errors != nil {
				c.errors.add(b.strip.X, b.strip.Y+y, b.reference[start:][:width], other[start:][:width])
			}
		})
	}
	return group.Wait()
}
