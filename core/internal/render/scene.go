package render

import (
	"context"
	"math"
	"sync"

	"github.com/demshep/demshep/core/internal/crs"
	"github.com/demshep/demshep/core/internal/cutline"
	"github.com/demshep/demshep/core/internal/job"
	"github.com/demshep/demshep/core/internal/option"
	"github.com/demshep/demshep/core/internal/raster"
	"github.com/demshep/demshep/core/internal/surface"
	"github.com/demshep/demshep/core/internal/warp"
)

// maxRatio bounds how much finer or coarser than the source a target may be.
const maxRatio = 1e7

// A Scene is a product of a surface on a target grid. It is safe for concurrent use.
type Scene struct {
	Model *surface.Model
	// StepX and StepY are the source cells that one target cell typically spans, across and down.
	StepX, StepY float64

	target     raster.Grid
	product    option.Product
	precision  raster.Type
	coarsening option.Coarsening
	// halved tells that the user asked for cells at least twice as large. Halving an odd size gives cells a hair under
	// that, which are averaged all the same.
	halved bool

	mapping     warp.Mapping
	aligned     *warp.Separable // It is the mapping, if the target runs along the source, and else nil.
	reprojected bool
	north       crs.Direction  // It is the north of the target's CRS.
	cells       surface.Domain // These are the source's cells, in which the mapping counts.

	cutline     func() (*cutline.Mask, error) // See [Scene.KeepWithin].
	coarse      *coarseTerrain                // It is nil for the height.
	newRenderer func() Renderer
}

// A Renderer computes target cells for one goroutine.
type Renderer interface {
	// Render fills an array, with packed rows of the scene's precision, with NaN at voids.
	Render(ctx context.Context, dst raster.Array) error
	// PieceSize returns the most to render at once, which keeps buffers in the processor's cache.
	PieceSize() (width, height int)
}

// NewScene takes the transform from the target's CRS to the source's, or nil if they are the same.
func NewScene(
	m *surface.Model, target raster.Grid, transform raster.Transform, o option.Settings, precision raster.Type,
	messages *job.Messages,
) (*Scene, error) {
	if transform == nil {
		if err := checkTarget(m, target); err != nil {
			return nil, err
		}
	}
	s := &Scene{
		Model:       m,
		target:      target,
		product:     o.Product(),
		precision:   precision,
		coarsening:  o.Coarsening,
		halved:      o.Factor != 0 && o.Factor <= 0.5,
		mapping:     warp.NewMapping(m.Locator(), target, transform, precision),
		reprojected: transform != nil,
		north:       crs.Describe(target.CRS).North,
		cells:       surface.NewDomain(m.Cells.Extent(), surface.Uneven{}, 1),
	}
	if aligned, isAligned := s.mapping.(warp.Separable); isAligned {
		s.aligned = &aligned
	}
	if err := s.measureSteps(); err != nil {
		return nil, err
	}
	s.noteCoarsening(messages)
	if s.product != option.Height {
		s.coarse = newCoarseTerrain(s)
	}
	_, s.newRenderer = s.choose()
	if o.ContourGap != nil {
		s.newRenderer = s.calming(s.newRenderer, o.ContourGap)
	}
	return s, nil
}

// checkTarget refuses a target in the source's CRS that must be a slip.
func checkTarget(m *surface.Model, target raster.Grid) error {
	source := m.Stored.Info
	if !m.Locator().Meets(raster.BoundsOf(target)) {
		return job.Errorf(job.CodeInput, "the target (%v) lies outside %s (%v); check --bbox or --like, and their CRS",
			raster.BoundsOf(target), source.Name, raster.BoundsOf(source.Grid))
	}
	sx, sy := raster.AffineOf(source.Grid).CellSize()
	tx, ty := raster.AffineOf(target).CellSize()
	if max(tx/sx, ty/sy, sx/tx, sy/ty) > maxRatio {
		return job.Errorf(job.CodeLimit,
			"target cells of %g x %g differ from the %g x %g of %s by more than %g times; check their units",
			tx, ty, sx, sy, source.Name, maxRatio)
	}
	return nil
}

// KeepWithin keeps the source cells outside a cutline out of coarsened heights. The mask lies on the source's grid,
// and is made only if some cell is coarsened. Call it before the first renderer is made.
//
// Interpolation and the terrain products still read across the cutline, so that they are right up to it.
func (s *Scene) KeepWithin(mask func() (*cutline.Mask, error)) { s.cutline = sync.OnceValues(mask) }

// Locate gives the position of each cell of a window among the source's cells.
func (s *Scene) Locate(w raster.Rect, at surface.Positions) error {
	return s.mapping.Locate(w, at.Column, at.Row)
}

// NewRenderer returns a renderer for one goroutine.
func (s *Scene) NewRenderer() Renderer { return s.newRenderer() }

// PieceSide returns the side of a square of target cells that is large beside the halo of a refined surface. It is 0
// if the scene reads no refined nodes.
func (s *Scene) PieceSide() int {
	// A piece spans up to this many nodes each way, and has at least this many cells.
	const nodesAlong, leastSide = 1024, 16
	if !s.Model.Refined() || s.coarserBothWays() || s.takesExtremes() {
		return 0
	}
	nodesInCell := max(s.Model.NodesAlong(s.StepX), s.Model.NodesAlong(s.StepY), 1)
	return max(nodesAlong>>int(math.Ceil(math.Log2(nodesInCell))), leastSide)
}

// LeastTileSide returns how many cells a tile should have each way. Where a halo is made of target cells, each of
// which is many source cells, a thinner tile would be mostly halo.
func (s *Scene) LeastTileSide() int {
	if s.product != option.Height && s.coarser() {
		return 64
	}
	return 1
}

// directed tells whether the product must be turned from the source's north to the target's.
func (s *Scene) directed() bool { return s.reprojected && option.Directed(s.product) }

// northward returns the function that takes the sides of a target cell, as steps in the source, and gives a step
// towards the north of the target's CRS.
func (s *Scene) northward() func(across, down warp.Step) warp.Step {
	columns, rows := raster.AffineOf(s.target).Crossed(s.north.X, s.north.Y)
	return func(across, down warp.Step) warp.Step { return across.Times(columns).Plus(down.Times(rows)) }
}
