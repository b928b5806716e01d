package render

import (
	"cmp"
	"context"
	"math"

	"github.com/demshep/demshep/core/internal/option"
	"github.com/demshep/demshep/core/internal/raster"
	"github.com/demshep/demshep/core/internal/surface"
	"github.com/demshep/demshep/core/internal/warp"
)

// A cellRenderer serves any geometry. It takes the surface at a target cell's centre, or averages
// along one side of the cell or both, by how many source cells each side spans there.
type cellRenderer[T raster.Float] struct {
	scene     *Scene
	evaluator *surface.Evaluator[T]
	areas     averager
	lines     lineAverager[T]

	mesh       warp.Mesh
	at         surface.Positions
	values     []T
	footprints []warp.Footprint
	shares     []shares
	sums       []float64
}

// shares are how far a cell is averaged along each of its sides.
type shares struct{ across, down float64 }

func newCellRenderer[T raster.Float](s *Scene) *cellRenderer[T] {
	evaluator := surface.NewEvaluator[T](s.Model)
	return &cellRenderer[T]{
		scene: s, evaluator: evaluator,
		areas: averager{cells: &s.cells, extent: s.Model.Cells.Extent(), reader: s.Model.Cells.NewReader()},
		lines: lineAverager[T]{scene: s, evaluator: evaluator},
	}
}

func (r *cellRenderer[T]) PieceSize() (width, height int) {
	side := cmp.Or(min(r.scene.PieceSide(), 512), 128)
	return side, side
}

func (r *cellRenderer[T]) Render(ctx context.Context, dst raster.Array) error {
	w := raster.Rect(dst.Window)
	r.values = raster.Sized(r.values, w.Cells())
	err := r.place(w)
	if err != nil {
		return err
	}
	if r.surelyInterpolated(w) {
		err = r.interpolate(ctx)
	} else {
		err = r.blend(ctx, w)
	}
	raster.Copy(dst, raster.BlockOf(w, r.values).Array())
	return err
}

func (r *cellRenderer[T]) place(w raster.Rect) error {
	r.at.Resize(w.Cells())
	if !r.scene.reprojected || !option.Directed(r.scene.product) {
		return r.scene.mapping.Locate(w, r.at.Column, r.at.Row)
	}
	if err := r.mesh.Locate(r.scene.mapping, w); err != nil {
		return err
	}
	// Directions are given from the north of the output's CRS.
	columns, rows := raster.AffineOf(r.scene.target).Crossed(r.scene.north.X, r.scene.north.Y)
	r.at.NorthColumn, r.at.NorthRow = raster.Sized(r.at.NorthColumn, w.Cells()), raster.Sized(r.at.NorthRow, w.Cells())
	for k := range w.Cells() {
		column, row, across, down := r.mesh.At(w.X+k%w.Width, w.Y+k/w.Width)
		north := across.Times(columns).Plus(down.Times(rows))
		r.at.Column[k], r.at.Row[k], r.at.NorthColumn[k], r.at.NorthRow[k] = column, row, north.Columns, north.Rows
	}
	return nil
}

// surelyInterpolated tells from a few placed cells that none is averaged: their steps are short, and much alike.
func (r *cellRenderer[T]) surelyInterpolated(w raster.Rect) bool {
	s := r.scene
	if _, constant := s.mapping.(warp.Separable); constant || s.product != option.Height {
		return s.averaged(s.StepX)+s.averaged(s.StepY) == 0
	}
	if min(w.Width, w.Height) < 2 {
		return false
	}
	const samples = 9
	for _, next := range [...]int{1, w.Width} {
		shortest, longest := math.Inf(1), 0.0
		for n := range samples * samples {
			k := n/samples*(w.Height-2)/(samples-1)*w.Width + n%samples*(w.Width-2)/(samples-1)
			step := warp.Step{Columns: r.at.Column[k+next] - r.at.Column[k], Rows: r.at.Row[k+next] - r.at.Row[k]}.Length()
			shortest, longest = min(shortest, step), max(longest, step)
		}
		if !(longest < 1.25*shortest && 2*longest-shortest < fadeStart) {
			return false
		}
	}
	return true
}

// interpolate sets values to the product at the placed cells.
func (r *cellRenderer[T]) interpolate(ctx context.Context) error {
	r.at.Scale(r.scene.Model.Scale)
	return r.evaluator.Evaluate(ctx, r.at, []option.Product{r.scene.product}, [][]T{r.values})
}

// blend weighs four values for each cell: the point, the means along either side, and the mean over the area.
func (r *cellRenderer[T]) blend(ctx context.Context, w raster.Rect) error {
	if err := r.mesh.Locate(r.scene.mapping, w); err != nil {
		return err
	}
	r.footprints, r.shares, r.sums = raster.Sized(r.footprints, w.Cells()), raster.Sized(r.shares, w.Cells()), raster.Sized(r.sums, w.Cells())
	for k := range r.footprints {
		column, row, across, down := r.mesh.At(w.X+k%w.Width, w.Y+k/w.Width)
		r.footprints[k] = warp.NewFootprint(column, row, across, down)
		r.shares[k] = shares{r.scene.averaged(r.footprints[k].Across.Length()), r.scene.averaged(r.footprints[k].Down.Length())}
		if max(r.shares[k].across, r.shares[k].down) == 1 || !r.scene.cells.Contains(column, row) {
			r.at.Column[k] = math.NaN() // which costs nothing to interpolate
		}
	}
	if err := r.interpolate(ctx); err != nil {
		return err
	}
	var across, down, areas []int
	for k, s := range r.shares {
		if !r.scene.cells.Contains(r.footprints[k].X, r.footprints[k].Y) {
			r.sums[k] = math.NaN()
			continue
		}
		r.sums[k] = 0
		if share := (1 - s.across) * (1 - s.down); share > 0 {
			r.sums[k] = share * float64(r.values[k])
		}
		across, down, areas = appendIf(across, k, s.across*(1-s.down) > 0), appendIf(down, k, s.down*(1-s.across) > 0), appendIf(areas, k, s.across*s.down > 0)
	}
	err := cmp.Or(
		r.lines.average(ctx, r.footprints, across, false, func(k int, z float64) { r.sums[k] += r.shares[k].across * (1 - r.shares[k].down) * z }),
		r.lines.average(ctx, r.footprints, down, true, func(k int, z float64) { r.sums[k] += r.shares[k].down * (1 - r.shares[k].across) * z }),
		r.areas.average(ctx, r.footprints, areas, func(k int, z float64) { r.sums[k] += r.shares[k].across * r.shares[k].down * z }),
	)
	for k, sum := range r.sums {
		r.values[k] = T(sum)
	}
	return err
}

func appendIf(list []int, k int, wanted bool) []int {
	if wanted {
		return append(list, k)
	}
	return list
}
