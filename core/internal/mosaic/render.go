package mosaic

import (
	"context"
	"math"

	"github.com/demshep/demshep/core/internal/option"
	"github.com/demshep/demshep/core/internal/raster"
	"github.com/demshep/demshep/core/internal/render"
	"github.com/demshep/demshep/core/internal/surface"
)

// A renderer lays the sheets of a canvas over each other.
type renderer[T raster.Float] struct {
	*canvas
	inner             map[*render.Scene]render.Renderer
	at                surface.Positions
	one, part, result []T // the cells of one sheet, of a part of its product, and of all sheets together
}

func (r *renderer[T]) PieceSize() (width, height int) { return 256, 256 }

func (r *renderer[T]) Render(ctx context.Context, dst raster.Array) error {
	w := raster.Rect(dst.Window)
	r.result = raster.Sized(r.result, w.Cells())
	ask := func(v *view, hidden []bool) (contribution[T], error) { return r.renderView(ctx, v, w, hidden) }
	err := flatten([][]T{r.result}, []mixing{r.mixing()}, r.viewsOver(w), ask)
	raster.Copy(dst, raster.BlockOf(w, r.result).Array())
	return err
}

func (r *renderer[T]) mixing() mixing {
	o := r.settings
	switch {
	case o.Product() == option.Height && o.Coarsening == option.Min:
		return takeLowest
	case o.Product() == option.Height && o.Coarsening == option.Max:
		return takeHighest
	}
	return mixingOf(o.Product())
}

// renderView returns a sheet's cells in a window. They last until the next call.
func (r *renderer[T]) renderView(
	ctx context.Context, v *view, w raster.Rect, hidden []bool,
) (given contribution[T], err error) {
	product := r.settings.Product()
	scene, err := v.own.scenes[product]()
	if scene == nil {
		return given, err
	}
	if r.mixing().takesExtremes() {
		given.claims, err = r.wholeClaims(v.layer, scene, w)
	} else {
		given.claims, err = r.centreClaims(v.layer, scene, w)
	}
	if err != nil {
		return given, err
	}
	r.one = raster.Sized(r.one, w.Cells())
	given.values = [][]T{r.one}
	if err := r.renderOwn(ctx, v, product, w, r.one); err != nil {
		return given, err
	}
	shown := func(k int) bool { return !hidden[k] && (given.claims[k].owns || !math.IsNaN(float64(r.one[k]))) }
	shift, err := r.renderAprons(ctx, v, w, shown)
	if shift == nil {
		return given, err
	}
	return given, shift.apply(product, r.one, func(part option.Product) ([]T, error) {
		r.part = raster.Sized(r.part, w.Cells())
		return r.part, r.renderOwn(ctx, v, part, w, r.part)
	})
}

// renderOwn gives a product of a sheet without its aprons. It follows the claims, which leave their positions in at.
func (r *renderer[T]) renderOwn(ctx context.Context, v *view, product option.Product, w raster.Rect, dst []T) error {
	scene, err := v.own.scenes[product]()
	if err != nil {
		return err
	}
	if err := r.rendererOf(scene).Render(ctx, raster.BlockOf(w, dst).Array()); err != nil {
		return err
	}
	if r.mixing().takesExtremes() {
		return nil
	}
	return r.mendBorder(ctx, v.layer, scene.Model, product, w, dst)
}

func (r *renderer[T]) rendererOf(scene *render.Scene) render.Renderer {
	const mostKept = 8 // each has buffers of its own
	if r.inner[scene] == nil {
		if r.inner == nil || len(r.inner) >= mostKept {
			r.inner = map[*render.Scene]render.Renderer{}
		}
		r.inner[scene] = scene.NewRenderer()
	}
	return r.inner[scene]
}

// renderAprons returns the shift of those cells of a window in which a sheet is shown, or nil if it has no apron there.
func (r *renderer[T]) renderAprons(
	ctx context.Context, v *view, w raster.Rect, shown func(k int) bool,
) (total *shift[T], err error) {
	aprons, err := v.aprons()
	if err != nil {
		return nil, err
	}
	product := r.settings.Product()
	for _, apron := range aprons {
		if !r.meets(apron, w) {
			continue
		}
		if total == nil {
			total = newShift[T](product, w.Cells())
		}
		for k, part := range product.Parts() {
			scene, err := apron.scenes[part]()
			if err == nil && scene != nil {
				err = r.addApron(ctx, scene, w, shown, total, k)
			}
			if err != nil {
				return nil, err
			}
		}
	}
	return total, nil
}

// addApron adds one part of one apron to a shift. Beneath the upper survey an apron is costly and mostly hidden, so it
// is rendered in squares, and in each only where the sheet is shown.
func (r *renderer[T]) addApron(
	ctx context.Context, scene *render.Scene, w raster.Rect, shown func(k int) bool, total *shift[T], part int,
) error {
	const apronCellsAlong, leastSide = 256, 16
	side := max(int(apronCellsAlong/max(scene.StepX, scene.StepY, 1)), leastSide)
	for square := range w.Tiles(side, side) {
		needed := shownWithin(square, w, shown)
		if needed.Empty() {
			continue
		}
		r.part = raster.Sized(r.part, needed.Cells())
		if err := r.rendererOf(scene).Render(ctx, raster.BlockOf(needed, r.part).Array()); err != nil {
			return err
		}
		for j := range needed.Height {
			first := w.Index(needed.X, needed.Y+j)
			for i, value := range r.part[j*needed.Width:][:needed.Width] {
				total.add(scene.Model, part, first+i, value)
			}
		}
	}
	return nil
}

// shownWithin returns the least part of a square that holds its cells that are shown. Those are numbered within w.
func shownWithin(square, w raster.Rect, shown func(k int) bool) (part raster.Rect) {
	for y := square.Y; y < square.Bottom(); y++ {
		first, end := square.X, square.Right()
		for first < end && !shown(w.Index(first, y)) {
			first++
		}
		for first < end && !shown(w.Index(end-1, y)) {
			end--
		}
		part = part.Union(raster.Between(first, y, end, y+1))
	}
	return part
}

// centreClaims returns a layer's claims on the centres of a window's cells, and leaves their positions in at.
func (r *renderer[T]) centreClaims(l *layer, scene *render.Scene, w raster.Rect) ([]claim, error) {
	r.at.Resize(w.Cells())
	if err := scene.Locate(w, r.at); err != nil {
		return nil, err
	}
	return l.claims(scene.Model, r.at)
}

// wholeClaims lets a layer own only those cells that it surely covers: it owns the centres of all cells around them.
func (r *renderer[T]) wholeClaims(l *layer, scene *render.Scene, w raster.Rect) ([]claim, error) {
	wider := w.Grow(1, 1)
	centres, err := r.centreClaims(l, scene, wider)
	if err != nil {
		return nil, err
	}
	claims := make([]claim, w.Cells())
	for k := range claims {
		claims[k].owns = true
		for around := range raster.Cell(w.X+k%w.Width, w.Y+k/w.Width).Grow(1, 1).Tiles(1, 1) {
			claims[k].owns = claims[k].owns && centres[wider.Index(around.X, around.Y)].owns
		}
	}
	return claims, nil
}

// mendBorder gives the cells whose centres lie on the sheet's border the values of those points. See [offBorder].
func (r *renderer[T]) mendBorder(
	ctx context.Context, l *layer, full *surface.Model, product option.Product, w raster.Rect, values []T,
) error {
	if r.settings.Operation != "" {
		return nil // Points do not go through an operation.
	}
	own := l.ownCells(full)
	var cells []int
	var x, y []float64
	for k, value := range values {
		column, row := r.at.Column[k], r.at.Row[k]
		if !math.IsNaN(float64(value)) || math.IsNaN(column+row) {
			continue
		}
		if offBorder(column, own.X, own.Right(), 1) != column || offBorder(row, own.Y, own.Bottom(), 1) != row {
			px, py := raster.AffineOf(r.target.Grid).Apply(float64(w.X+k%w.Width)+0.5, float64(w.Y+k/w.Width)+0.5)
			x = append(x, px)
			y = append(y, py)
			cells = append(cells, k)
		}
	}
	if len(cells) == 0 {
		return nil
	}
	points, err := l.sample(ctx, r.target.CRS, x, y, []option.Product{product})
	if err != nil {
		return err
	}
	for n, k := range cells {
		values[k] = T(points.values[0][n])
	}
	return nil
}
