package render

import (
	"context"

	"github.com/demshep/demshep/core/internal/raster"
	"github.com/demshep/demshep/core/internal/surface"
	"github.com/demshep/demshep/core/internal/warp"
)

// An averager makes one height of those under a target cell.
type averager interface {
	// average calls give with the index and the height of each footprint that members lists.
	average(ctx context.Context, footprints []warp.Footprint, members []int, give func(k int, z float64)) error
}

// footprintAt returns the part of the source that a cell of the mesh stands for, and whether the cell can have a
// height. A mean needs the cell's centre on the source, and an extreme any part of the cell.
func (s *Scene) footprintAt(mesh *warp.Placement, i, j int) (_ warp.Footprint, exists bool) {
	column, row, across, down := mesh.At(i, j)
	centred := s.cells.Contains(column, row)
	if !s.takesExtremes() {
		return warp.NewFootprint(column, row, across, down), centred
	}
	if !across.Finite() || !down.Finite() {
		return warp.Footprint{X: column, Y: row}, centred
	}
	f := warp.Footprint{X: column, Y: row, Across: across, Down: down}
	// A cell that is larger than any ratio allows lies by a singular point of a projection, and has no shape.
	shaped := max(across.Length(), down.Length()) <= maxRatio
	return f, centred || shaped && !f.Cells().Intersect(s.Model.Cells.Extent()).Empty()
}

// A footprintRenderer gives every cell to one averager.
type footprintRenderer[T raster.Float] struct {
	scene    *Scene
	averager averager

	mesh       warp.Placement
	footprints []warp.Footprint // They are the piece's, row after row.
	members    []int
	values     []T
}

func newFootprintRenderer[T raster.Float](s *Scene, a averager) *footprintRenderer[T] {
	return &footprintRenderer[T]{scene: s, averager: a}
}

func prepareExtremes[T raster.Float](s *Scene) func() Renderer {
	return func() Renderer { return newFootprintRenderer[T](s, newExtremeFinder(s)) }
}

func prepareAreas[T raster.Float](s *Scene) func() Renderer {
	return func() Renderer { return newFootprintRenderer[T](s, newAreaAverager(s)) }
}

func prepareLines[T raster.Float](s *Scene) func() Renderer {
	return func() Renderer {
		return newFootprintRenderer[T](s, &lineAverager[T]{
			scene:     s,
			evaluator: surface.NewEvaluator[T](s.Model),
			down:      s.averaged(s.StepY) == 1,
		})
	}
}

func (r *footprintRenderer[T]) PieceSize() (width, height int) { return r.scene.cellPieceSize() }

func (r *footprintRenderer[T]) Render(ctx context.Context, dst raster.Array) error {
	w := raster.Rect(dst.Window)
	if err := r.mesh.Locate(r.scene.mapping, w); err != nil {
		return err
	}
	r.footprints = r.footprints[:0]
	r.members = r.members[:0]
	for j := w.Y; j < w.Bottom(); j++ {
		for i := w.X; i < w.Right(); i++ {
			f, exists := r.scene.footprintAt(&r.mesh, i, j)
			if exists {
				r.members = append(r.members, len(r.footprints))
			}
			r.footprints = append(r.footprints, f)
		}
	}
	r.values = raster.Sized(r.values, w.Cells())
	raster.FillVoid(r.values)
	// Adding 0 turns −0 into 0, as the sums of the other renderers do.
	keep := func(k int, z float64) { r.values[k] = T(z + 0) }
	if err := r.averager.average(ctx, r.footprints, r.members, keep); err != nil {
		return err
	}
	raster.Copy(dst, raster.BlockOf(w, r.values).Array())
	return nil
}
