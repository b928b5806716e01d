package render

import (
	"context"
	"slices"
	"sync"

	"github.com/demshep/demshep/core/internal/option"
	"github.com/demshep/demshep/core/internal/raster"
	"github.com/demshep/demshep/core/internal/surface"
	"github.com/demshep/demshep/core/internal/warp"
)

// knotCounts are the knots along a cell that a spline may have. With even counts the stencils mirror each other, and
// with four or more the knots around a cell need no nodes beyond its halo.
var knotCounts = [...]int{4, 6, 8, 12}

// splineShift is how far a spline may depart from the surface, as a shift in source cells; see
// [shepard.Spline.Shift]. It is what is promised of reprojected positions.
const splineShift = 0.001

// mostKnots is, for each order of derivatives, the knots for each target cell up to which a spline is clearly quicker
// than the surface itself. Second derivatives have no direct kernel to compete with.
var mostKnots = [...]float64{11, 11, 24}

// A splineRenderer serves a reprojected or turned target in two steps, wherever its cells are much finer than the
// nodes. Stencils make the coefficients of a spline that follows the surface, and each cell weighs 4 × 4 of those.
// Elsewhere it takes the surface itself. The choice is made for each square of the mapping, so no cell's bits depend
// on the tile or on the target's extent.
type splineRenderer struct {
	scene  *Scene
	curved *warp.Curved
	order  int
	cells  *cellRenderer[float32]
	// tables has one for each of knotCounts, which is nil if that spline does not follow the surface closely enough.
	tables  *[len(knotCounts)]func() *stencilTable[float32]
	splines [len(knotCounts)]convolvedSpline
	edge    surface.Positions
}

// prepareSpline turns down classic's covering, whose patches hand over too sharply for any spline that would pay.
func prepareSpline(s *Scene) func() Renderer {
	op := s.Model.Operator
	if !op.Y.Open || op.X.Uneven != nil || op.Y.Uneven != nil {
		return nil
	}
	order := option.Order(s.product)
	tables := new([len(knotCounts)]func() *stencilTable[float32])
	for k, knots := range knotCounts {
		tables[k] = sync.OnceValue(func() *stencilTable[float32] {
			spline := op.Spline(knots, order)
			if spline.Shift() <= s.Model.NodesAlong(splineShift) {
				return newStencilTable[float32](op, warp.Subdivided(knots), warp.Subdivided(knots), order, spline.Stencil)
			}
			return nil
		})
	}
	return func() Renderer {
		return &splineRenderer{
			scene:  s,
			curved: s.mapping.(*warp.Curved),
			order:  order,
			cells:  &cellRenderer[float32]{scene: s, evaluator: surface.NewEvaluator[float32](s.Model)},
			tables: tables,
		}
	}
}

func (r *splineRenderer) PieceSize() (width, height int) { return r.cells.PieceSize() }

func (r *splineRenderer) Render(ctx context.Context, dst raster.Array) error {
	densities, err := r.curved.Densities(raster.Rect(dst.Window))
	if err != nil {
		return err
	}
	first := r.splineFor(densities[0])
	differs := func(d warp.Density) bool { return r.splineFor(d) != first }
	if !slices.ContainsFunc(densities, differs) {
		return r.render(ctx, dst, first)
	}
	for _, d := range densities {
		if err := r.render(ctx, raster.Part(dst, d.Part), r.splineFor(d)); err != nil {
			return err
		}
	}
	return nil
}

// splineFor returns the spline with the fewest knots that is close enough, or nil if that would not pay.
func (r *splineRenderer) splineFor(d warp.Density) surface.Spline {
	for k, knots := range knotCounts {
		alongCell := r.scene.Model.NodesAlong(float64(knots))
		pays := alongCell*alongCell*d.SourceCells <= mostKnots[r.order] // It does not if the density is NaN.
		if !pays {
			break
		}
		if table := r.tables[k](); table != nil {
			r.splines[k].table = table
			return &r.splines[k]
		}
	}
	return nil
}

// render makes a window with one spline, or with none.
func (r *splineRenderer) render(ctx context.Context, dst raster.Array, spline surface.Spline) error {
	r.cells.evaluator.TakeSpline(spline, r.order)
	w := raster.Rect(dst.Window)
	if spline == nil || max(w.Width, w.Height) <= cellPieceSide {
		return r.cells.Render(ctx, dst)
	}
	// A large piece spares a refined surface its halos, but only the knots of a small one fit the cache.
	if err := r.holdUnder(w); err != nil {
		return err
	}
	for part := range w.Tiles(cellPieceSide, cellPieceSide) {
		if err := r.cells.Render(ctx, raster.Part(dst, part)); err != nil {
			return err
		}
	}
	return r.cells.evaluator.Hold(raster.Rect{})
}

// holdUnder loads the nodes under a window's outermost cells. A part that lies past those loads its own.
func (r *splineRenderer) holdUnder(w raster.Rect) error {
	model := r.scene.Model
	var under raster.Rect
	for _, edge := range [...]raster.Rect{
		{X: w.X, Y: w.Y, Width: w.Width, Height: 1},
		{X: w.X, Y: w.Bottom() - 1, Width: w.Width, Height: 1},
		{X: w.X, Y: w.Y, Width: 1, Height: w.Height},
		{X: w.Right() - 1, Y: w.Y, Width: 1, Height: w.Height},
	} {
		r.edge.Resize(edge.Cells())
		if err := r.scene.Locate(edge, r.edge); err != nil {
			return err
		}
		model.ToNodes(r.edge)
		span, _ := model.Domain.Span(r.edge)
		under = under.Union(span)
	}
	if max(under.Width, under.Height) > w.Width+w.Height {
		return nil // With a spline, cells lie closer than nodes, so a cut of the map runs between these.
	}
	return r.cells.evaluator.Hold(under)
}

// A convolvedSpline implements [surface.Spline] with a table whose target is the knots.
type convolvedSpline struct{ convolver[float32] }

func (s *convolvedSpline) Knots() int { return s.table.x.phases }

func (s *convolvedSpline) Fill(parts [][]float32, knots raster.Rect, field *surface.Field[float32]) {
	s.start(field, knots)
	for part, coefficients := range parts {
		dst := raster.BlockOf(knots, coefficients).Array()
		for j := range knots.Height {
			s.convolve(dst, j, part)
		}
	}
}
