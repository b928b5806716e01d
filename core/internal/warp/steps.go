package warp

import (
	"math"

	"github.com/demshep/demshep/core/internal/raster"
)

// A Step is a move in the source.
type Step struct{ Columns, Rows float64 }

// Length returns the length of the step, in source cells.
func (s Step) Length() float64 { return math.Sqrt(s.Columns*s.Columns + s.Rows*s.Rows) }

// Finite tells that the step exists.
func (s Step) Finite() bool { return raster.Finite(s.Columns + s.Rows) }

// Times scales the step.
func (s Step) Times(k float64) Step { return Step{Columns: k * s.Columns, Rows: k * s.Rows} }

// Plus adds two steps.
func (s Step) Plus(o Step) Step { return Step{Columns: s.Columns + o.Columns, Rows: s.Rows + o.Rows} }

// atLeastOne lengthens a step that is shorter than a source cell to one.
func (s Step) atLeastOne() Step {
	if length := s.Length(); length < 1 {
		return Step{Columns: s.Columns / length, Rows: s.Rows / length}
	}
	return s
}

// A Placement is the positions of a window's cells and of those around it, which give each cell's sides.
type Placement struct {
	mapping     Mapping
	wider       raster.Rect // the window and one cell around it
	column, row []float64   // of the cells of wider, row after row
}

// Locate moves the placement onto a window.
func (m *Placement) Locate(mapping Mapping, w raster.Rect) error {
	m.mapping = mapping
	m.wider = w.Grow(1, 1)
	m.column = raster.Sized(m.column, m.wider.Cells())
	m.row = raster.Sized(m.row, m.wider.Cells())
	return mapping.Locate(m.wider, m.column, m.row)
}

// At returns the centre of a cell of the window, and the steps to the next cell across and down.
func (m *Placement) At(i, j int) (column, row float64, across, down Step) {
	at := m.wider.Index(i, j)
	if separable, ok := m.mapping.(Separable); ok {
		return m.column[at], m.row[at], Step{Columns: separable.X.Step()}, Step{Rows: separable.Y.Step()}
	}
	return m.column[at], m.row[at], m.step(at, 1), m.step(at, m.wider.Width)
}

// step takes the mean of the steps to the neighbours on both sides. If one is more than twice as long as the
// other, that neighbour lies across a map's cut or off the map, and the other side decides.
func (m *Placement) step(at, stride int) Step {
	back := Step{Columns: m.column[at] - m.column[at-stride], Rows: m.row[at] - m.row[at-stride]}
	on := Step{Columns: m.column[at+stride] - m.column[at], Rows: m.row[at+stride] - m.row[at]}
	backLength := math.Abs(back.Columns) + math.Abs(back.Rows)
	onLength := math.Abs(on.Columns) + math.Abs(on.Rows)
	switch {
	case backLength <= 2*onLength && onLength <= 2*backLength:
		return back.Plus(on).Times(0.5)
	case backLength < onLength || math.IsNaN(onLength):
		return back
	}
	return on
}
