package render

import (
	"cmp"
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

// These are, for each order of derivatives, the knots for each target cell up to which a spline is quicker than the
// surface itself: by its terms, and by the direct kernel, which has no second derivatives.
var (
	mostKnots       = [...]float64{11, 11, 24}
	mostKnotsDirect = [...]float64{4, 10}
)

// mostHeld is the most nodes that are loaded for a piece. Only a cut of the map, or a pole, spreads one further.
const mostHeld = 3 << 20

// A splineRenderer serves a reprojected target in two steps, wherever its cells are much finer than the
// nodes. Stencils make the coefficients of a spline that follows the surface, and each cell weighs 4 × 4 of those.
// Elsewhere it takes the surface itself, less its lightest patches. The choice is made for each square of the mapping,
// so no cell's bits depend on the tile or on the target's extent.
type splineRenderer struct {
	scene     *Scene
	curved    *warp.Curved
	order     int
	mostKnots float64
	cells     *cellRenderer[float32]
	// tables has one for each of knotCounts, which is nil if that spline does not follow the surface closely enough.
	tables  *[len(knotCounts)]func() *stencilTable[float32]
	splines [len(knotCounts)]convolvedSpline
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
				axis := warp.Subdivided(knots)
				return newStencilTable[float32](op, axis, axis, order, true, spline.Stencil)
			}
			return nil
		})
	}
	most := mostKnots[order]
	if s.Model.Allows(surface.Direct, raster.Float32, order) {
		most = mostKnotsDirect[order]
	}
	return func() Renderer {
		return &splineRenderer{
			scene:     s,
			curved:    s.mapping.(*warp.Curved),
			order:     order,
			mostKnots: most,
			cells:     &cellRenderer[float32]{scene: s, evaluator: surface.NewEvaluator[float32](s.Model)},
			tables:    tables,
		}
	}
}

// PieceSize is large over a refined surface, to outweigh the halo. Such a piece is loaded once, and rendered in parts.
func (r *splineRenderer) PieceSize() (width, height int) {
	side := cmp.Or(r.scene.PieceSide(), cellPieceSide)
	return side, side
}

func (r *splineRenderer) Render(ctx context.Context, dst raster.Array) error {
	w := raster.Rect(dst.Window)
	if err := r.holdUnder(w); err != nil {
		return err
	}
	for part := range w.Tiles(cellPieceSide, cellPieceSide) {
		if err := r.renderPart(ctx, raster.Part(dst, part)); err != nil {
			return err
		}
	}
	return nil
}

// holdUnder loads the nodes under a piece that has several parts.
func (r *splineRenderer) holdUnder(w raster.Rect) error {
	var under raster.Rect
	if max(w.Width, w.Height) > cellPieceSide {
		cells, err := r.scene.under(w)
		if err != nil {
			return err
		}
		under = r.scene.Model.NodesOf(cells.Intersect(r.scene.Model.Cells.Extent()))
	}
	if under.Cells() > mostHeld {
		under = raster.Rect{}
	}
	return r.cells.evaluator.Hold(under)
}

// renderPart makes a window whose knots fit the cache.
func (r *splineRenderer) renderPart(ctx context.Context, dst raster.Array) error {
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
		pays := alongCell*alongCell*d.SourceCells <= r.mostKnots // It does not if the density is NaN.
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
	r.cells.evaluator.Approximate(spline, r.order)
	return r.cells.Render(ctx, dst)
}

// A convolvedSpline implements [surface.Spline] with a table whose target is the knots.
type convolvedSpline struct{ convolver[float32] }

func (s *convolvedSpline) Knots() int { return s.table.x.phases }

func (s *convolvedSpline) Fill(coefficients []float32, part int, knots raster.Rect, field *surface.Field[float32]) {
	if part == 0 {
		s.start(field, knots)
	}
	dst := raster.BlockOf(knots, coefficients).Array()
	for j := range knots.Height {
		s.convolve(dst, j, part)
	}
}
