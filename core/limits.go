package core

import (
	"math"

	"github.com/demshep/demshep/core/internal/kernel"
)

// limits tell where the surface exists, in cells from the source's corner.
type limits struct {
	left, right, bottom float64
	slackX, slackY      float64 // how far past the edges it goes on
}

// edgeSlack, in cells, keeps a point on the outer edge inside despite rounding.
const edgeSlack = 1e-7

func newLimits(m *model) *limits {
	slack := func(uneven []float64) float64 {
		if uneven != nil {
			return 0.5 - edgeSlack // uneven axes do not say where the outer cells end, so they get a whole spacing
		}
		return edgeSlack
	}
	e := m.extent()
	return &limits{float64(e.X), float64(e.right()), float64(e.bottom()), slack(m.op.X.Uneven), slack(m.op.Y.Uneven)}
}

func (l *limits) hold(column, row float64) bool {
	return column >= l.left-l.slackX && column <= l.right+l.slackX && row >= -l.slackY && row <= l.bottom+l.slackY
}

// cell returns the cell of a point that the limits hold.
func (l *limits) cell(column, row float64) (i, j int) {
	return min(max(int(math.Floor(column)), int(l.left)), int(l.right)-1), min(int(row), int(l.bottom)-1)
}

// span returns the cells that the points inside the source fall in, and whether all are inside.
func (l *limits) span(at spots) (cells Window, all bool) {
	left, right := kernel.Extremes(at.column)
	top, bottom := kernel.Extremes(at.row)
	if all = l.hold(left, top) && l.hold(right, bottom); !all {
		left, top, right, bottom = math.Inf(1), math.Inf(1), math.Inf(-1), math.Inf(-1)
		for i, x := range at.column {
			if y := at.row[i]; (x < left || x > right || y < top || y > bottom) && l.hold(x, y) {
				left, top, right, bottom = min(left, x), min(top, y), max(right, x), max(bottom, y)
			}
		}
	}
	if left > right {
		return Window{}, false
	}
	x0, y0 := l.cell(left, top)
	x1, y1 := l.cell(right, bottom)
	return Window{x0, y0, x1 - x0 + 1, y1 - y0 + 1}, all
}

// covered returns the part of a target window whose centres lie inside the source, and the cells that they fall in.
func (l *limits) covered(w Window, x, y lattice) (target, source Window) {
	for ; w.Width > 0 && !l.hold(x.centre(w.X), 0); w.Width-- {
		w.X++
	}
	for w.Width > 0 && !l.hold(x.centre(w.right()-1), 0) {
		w.Width--
	}
	for ; w.Height > 0 && !l.hold(0, y.centre(w.Y)); w.Height-- {
		w.Y++
	}
	for w.Height > 0 && !l.hold(0, y.centre(w.bottom()-1)) {
		w.Height--
	}
	if !w.empty() {
		source, _ = l.span(spots{column: []float64{x.centre(w.X), x.centre(w.right() - 1)}, row: []float64{y.centre(w.Y), y.centre(w.bottom() - 1)}})
	}
	return w, source
}
