package warp

import (
	"math"

	"github.com/demshep/demshep/core/internal/raster"
)

// A Step is a move in the source.
type Step struct{ Columns, Rows float64 }

// Length is in source cells.
func (s Step) Length() float64 { return math.Sqrt(s.Columns*s.Columns + s.Rows*s.Rows) }

// Finite tells that the step exists.
func (s Step) Finite() bool { return raster.Finite(s.Columns + s.Rows) }

// Times scales the step.
func (s Step) Times(k float64) Step { return Step{k * s.Columns, k * s.Rows} }

// Plus adds two steps.
func (s Step) Plus(o Step) Step { return Step{s.Columns + o.Columns, s.Rows + o.Rows} }

func (s Step) atLeastOne() Step {
	if length := s.Length(); length < 1 {
		return Step{s.Columns / length, s.Rows / length}
	}
	return s
}

// A Mesh is the positions of a window's cells and of those around it, which give each cell's sides.
type Mesh struct {
	mapping     Mapping
	wider       raster.Rect
	column, row []float64
}

// Locate moves the mesh onto a window.
func (m *Mesh) Locate(mapping Mapping, w raster.Rect) error {
	m.mapping, m.wider = mapping, w.Grow(1, 1)
	m.column, m.row = raster.Sized(m.column, m.wider.Cells()), raster.Sized(m.row, m.wider.Cells())
	return mapping.Locate(m.wider, m.column, m.row)
}

// At returns the centre of a cell of the window, and the steps to the next cell across and down.
func (m *Mesh) At(i, j int) (column, row float64, across, down Step) {
	at := m.wider.Index(i, j)
	if separable, ok := m.mapping.(Separable); ok {
		return m.column[at], m.row[at], Step{Columns: separable.X.Step()}, Step{Rows: separable.Y.Step()}
	}
	return m.column[at], m.row[at], m.step(at, 1), m.step(at, m.wider.Width)
}

// step takes the mean of both sides. Where a neighbour lies across a map's cut or off the map, the other side decides.
func (m *Mesh) step(at, stride int) Step {
	back := Step{m.column[at] - m.column[at-stride], m.row[at] - m.row[at-stride]}
	on := Step{m.column[at+stride] - m.column[at], m.row[at+stride] - m.row[at]}
	backLength, onLength := math.Abs(back.Columns)+math.Abs(back.Rows), math.Abs(on.Columns)+math.Abs(on.Rows)
	switch {
	case backLength <= 2*onLength && onLength <= 2*backLength:
		return back.Plus(on).Times(0.5)
	case backLength < onLength || math.IsNaN(onLength):
		return back
	}
	return on
}
