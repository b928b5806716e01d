package mosaic

import (
	"cmp"
	"context"
	"sync"

	"github.com/demshep/demshep/core/internal/crs"
	"github.com/demshep/demshep/core/internal/job"
	"github.com/demshep/demshep/core/internal/option"
	"github.com/demshep/demshep/core/internal/raster"
	"github.com/demshep/demshep/core/internal/render"
	"github.com/demshep/demshep/core/internal/surface"
)

// A view is a layer under a target grid.
type view struct {
	layer  *layer
	bounds raster.Bounds // in the target's CRS, with room to spare
	scene  func() (*render.Scene, error)
}

// Renderers returns the maker of renderers for a raster, one for each goroutine.
func (j *Joined) Renderers(target raster.Layout) (func() render.Renderer, error) {
	m := j.mosaic
	turn := crs.Describe(target.CRS).Turn()
	var views []*view
	for _, l := range j.layers {
		info := l.sheet.info
		dx, dy := raster.AffineOf(info.Grid).CellSize()
		bounds, err := m.routes.outline(info.CRS, target.CRS, raster.BoundsOf(info.Grid).Grow(margin*max(dx, dy), margin*max(dx, dy)))
		if err != nil && job.CodeOf(err) != job.CodeIO {
			return nil, err
		}
		if err != nil || !bounds.Meets(raster.BoundsOf(target.Grid), turn) {
			continue
		}
		views = append(views, &view{l, bounds.Grow(bounds.Width()/20, bounds.Height()/20), sync.OnceValues(func() (*render.Scene, error) {
			full, err := l.full()
			if err != nil {
				return nil, err
			}
			transform, err := m.routes.open(raster.Route{From: target.CRS, To: info.CRS, FromEpoch: target.Epoch, ToEpoch: info.Epoch, Back: j.settings.Operation})
			if err != nil {
				return nil, err
			}
			return render.NewScene(full, target.Grid, transform, j.settings, j.precision, new(job.Messages))
		})})
	}
	return func() render.Renderer {
		if j.precision == raster.Float32 {
			return &renderer[float32]{views: views, target: target.Grid, turn: turn, product: j.settings.Product()}
		}
		return &renderer[float64]{views: views, target: target.Grid, turn: turn, product: j.settings.Product()}
	}, nil
}

// A renderer lays the sheets over each other.
type renderer[T raster.Float] struct {
	views   []*view
	target  raster.Grid
	turn    crs.Turn
	product option.Product

	inner  map[*view]render.Renderer
	at     surface.Positions
	values []T
	owned  []bool
}

func (r *renderer[T]) PieceSize() (width, height int) { return 256, 256 }

func (r *renderer[T]) Render(ctx context.Context, dst raster.Array) error {
	w, a := raster.Rect(dst.Window), raster.AffineOf(r.target)
	a.X, a.Y = a.Apply(float64(w.X), float64(w.Y))
	bounds := raster.BoundsOf(raster.Grid{Width: w.Width, Height: w.Height, GeoTransform: a.GeoTransform()})
	r.owned, r.values = raster.Sized(r.owned, w.Cells()), raster.Sized(r.values, w.Cells())
	clear(r.owned)
	for j := range w.Height {
		raster.FillVoid(raster.Row[T](dst, j))
	}
	for _, v := range r.views {
		if !v.bounds.Meets(bounds, r.turn) {
			continue
		}
		claims, err := r.renderView(ctx, v, w)
		if err != nil {
			return err
		}
		for j := range w.Height {
			row := raster.Row[T](dst, j)
			for i, c := range claims[j*w.Width:][:w.Width] {
				k := j*w.Width + i
				row[i], r.owned[k] = lay(row[i], r.values[k], c, r.product), r.owned[k] || c.owns
			}
		}
	}
	for j := range w.Height {
		voidUnowned(raster.Row[T](dst, j), r.owned[j*w.Width:])
	}
	return nil
}

// renderView leaves a sheet's cells in values.
func (r *renderer[T]) renderView(ctx context.Context, v *view, w raster.Rect) ([]claim, error) {
	scene, err := v.scene()
	if err != nil {
		return nil, err
	}
	const mostKept = 4 // each has buffers of its own
	if r.inner[v] == nil {
		if r.inner == nil || len(r.inner) >= mostKept {
			r.inner = map[*view]render.Renderer{}
		}
		r.inner[v] = scene.NewRenderer()
	}
	r.at.Resize(w.Cells())
	if err := cmp.Or(r.inner[v].Render(ctx, raster.BlockOf(w, r.values).Array()), scene.Locate(w, r.at)); err != nil {
		return nil, err
	}
	return v.layer.claims(scene.Model, r.at)
}
