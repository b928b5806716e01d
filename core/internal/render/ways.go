package render

import (
	"github.com/demshep/demshep/core/internal/option"
	"github.com/demshep/demshep/core/internal/raster"
	"github.com/demshep/demshep/core/internal/surface"
)

// A way is one kind of renderer. Any two that suit a scene give the same cells, to the promised precision.
type way struct {
	name string
	// suits tells whether the geometry and the product are for this way. It must not look at the target's extent, or a
	// window would get other bits than the whole.
	suits func(*Scene) bool
	// prepare does the work that the scene's renderers share, and returns their maker. It returns nil if the operator
	// turns out not to fit.
	prepare func(*Scene) func() Renderer
}

// ways lists the renderers, the fastest first. The last three take each cell by its own sides, as a point or with the
// averagers, and differ in the path of their points. The very last serves whatever the first does not.
func ways[T raster.Float]() []way {
	return []way{
		{name: "extremes", suits: (*Scene).takesExtremes, prepare: prepareExtremes[T]},
		{name: "boxes", suits: (*Scene).averagesAreas, prepare: prepareBoxes[T]},
		{name: "areas", suits: (*Scene).averagesAreas, prepare: prepareAreas[T]},
		{name: "lines", suits: (*Scene).averagesLines, prepare: prepareLines[T]},
		{name: "coarse terrain", suits: (*Scene).derivesCoarse, prepare: prepareCoarse[T]},
		{name: "stencils", suits: (*Scene).weighsRows, prepare: prepareStencils[T]},
		{name: "separable", suits: (*Scene).weighsRows, prepare: prepareSeparable},
		{name: "spline", suits: (*Scene).curvesLinearly, prepare: prepareSpline},
		{name: "direct points", suits: (*Scene).hasPoints, prepare: prepareCells[T](surface.Direct)},
		{name: "points by terms", suits: (*Scene).hasPoints, prepare: prepareCells[T](surface.Terms)},
		{name: "plain points", suits: (*Scene).hasPoints, prepare: prepareCells[T](surface.Plain)},
	}
}

// ways returns the table for the scene's precision.
func (s *Scene) ways() []way {
	if s.precision == raster.Float32 {
		return ways[float32]()
	}
	return ways[float64]()
}

// choose names the fastest way that serves the scene, and returns the maker of its renderers.
func (s *Scene) choose() (name string, newRenderer func() Renderer) {
	for _, w := range s.ways() {
		if newRenderer := w.serve(s); newRenderer != nil {
			return w.name, newRenderer
		}
	}
	panic("no renderer serves the scene")
}

// serve returns the maker of the way's renderers for a scene, or nil if it cannot render that.
func (w way) serve(s *Scene) func() Renderer {
	if !w.suits(s) {
		return nil
	}
	return w.prepare(s)
}

// averagesAligned tells that the scene is heights on a coarser grid that runs along the source.
func (s *Scene) averagesAligned() bool {
	return s.aligned != nil && s.product == option.Height && s.coarsening == option.Mean && s.coarser()
}

func (s *Scene) averagesAreas() bool { return s.averagesAligned() && s.coarserBothWays() }

func (s *Scene) averagesLines() bool { return s.averagesAligned() && !s.coarserBothWays() }

func (s *Scene) derivesCoarse() bool {
	return s.aligned != nil && s.product != option.Height && s.coarser()
}

// weighsRows tells that each cell is a weighted sum of nodes, with weights that the cells of a row or column share.
func (s *Scene) weighsRows() bool {
	return s.aligned != nil && s.hasPoints() && !s.coarser() && s.Model.Linear(option.Order(s.product))
}

// curvesLinearly tells that each point is a weighted sum of nodes in Float32, at a position that is reprojected, and
// so not exact anyway.
func (s *Scene) curvesLinearly() bool {
	linear := s.Model.Linear(option.Order(s.product))
	return s.reprojected && s.aligned == nil && s.precision == raster.Float32 && s.hasPoints() && linear
}

// hasPoints tells that any cell which is not averaged is a point of the surface.
func (s *Scene) hasPoints() bool { return !s.takesExtremes() }
