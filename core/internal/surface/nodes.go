package surface

import (
	"github.com/demshep/demshep/core/internal/kernel"
	"github.com/demshep/demshep/core/internal/raster"
	"github.com/demshep/demshep/core/internal/warp"
)

// A refined surface has several nodes along each source cell. These methods convert between the two ways of
// counting, so that no other package needs to know how many.

// Refined tells that the nodes are finer than the source's cells, and costly to make.
func (m *Model) Refined() bool { return m.Scale > 1 }

// NodesAlong returns how many nodes lie along a length in source cells.
func (m *Model) NodesAlong(cells float64) float64 { return float64(m.Scale) * cells }

// NodesOf returns the nodes that lie in some source cells.
func (m *Model) NodesOf(cells raster.Rect) raster.Rect {
	return raster.Rect{
		X:      m.Scale * cells.X,
		Y:      m.Scale * cells.Y,
		Width:  m.Scale * cells.Width,
		Height: m.Scale * cells.Height,
	}
}

// AmongNodes turns an axis of positions among source cells into one among nodes.
func (m *Model) AmongNodes(axis warp.AxisStep) warp.AxisStep { return axis.Finer(m.Scale) }

// ToNodes turns positions among source cells into positions among nodes, in place.
func (m *Model) ToNodes(at Positions) {
	if !m.Refined() {
		return
	}
	for _, along := range [...][]float64{at.Column, at.Row} {
		kernel.Parabola(along, along, 0, float64(m.Scale), 0)
	}
}

// ToCells undoes [Model.ToNodes].
func (m *Model) ToCells(at Positions) {
	if !m.Refined() {
		return
	}
	for i := range at.Column {
		at.Column[i] /= float64(m.Scale)
		at.Row[i] /= float64(m.Scale)
	}
}
