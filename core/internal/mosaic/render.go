package mosaic

import (
	"context"
	"math"
	"sync"

	"github.com/demshep/demshep/core/internal/crs"
	"github.com/demshep/demshep/core/internal/cutline"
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

// everywhere are the bounds of a view whose place is not known.
var everywhere = raster.Bounds{West: -1e30, South: -1e30, East: 1e30, North: 1e30}

// Renderers returns the maker of renderers for a raster, one for each goroutine.
// cutlineOn puts any cutline on a sheet's grid.
func (j *Joined) Renderers(
	target raster.Layout, cutlineOn func(raster.Grid) (*cutline.Mask, error),
) (func() render.Renderer, error) {
	turn := crs.Describe(target.CRS).Turn()
	var views []*view
	for _, l := range j.layers {
		bounds, err := l.boundsIn(target.CRS)
		if err != nil && job.CodeOf(err) != job.CodeIO {
			return nil, err
		}
		if err != nil || !bounds.Meets(raster.BoundsOf(target.Grid), turn) {
			continue // The sheet has no place on that map, or lies beside the target.
		}
		scene := sync.OnceValues(func() (*render.Scene, error) {
			scene, err := l.newScene(target)
			if err == nil && j.settings.Cutline.Name != "" {
				scene.KeepWithin(func() (*cutline.Mask, error) { return cutlineOn(scene.Model.Stored.Info.Grid) })
			}
			return scene, err
		})
		views = append(views, &view{layer: l, bounds: bounds, scene: scene})
	}
	return func() render.Renderer {
		if j.precision == raster.Float32 {
			return &renderer[float32]{joined: j, views: views, target: target.Grid, turn: turn}
		}
		return &renderer[float64]{joined: j, views: views, target: target.Grid, turn: turn}
	}, nil
}

// boundsIn returns bounds in a target's CRS that hold the extended sheet.
func (l *layer) boundsIn(system string) (raster.Bounds, error) {
	if l.joined.settings.Operation != "" {
		return everywhere, nil // An operation may move the sheet anywhere, and hosts offer it only the other way.
	}
	info := l.sheet.info
	rim := margin * max(raster.AffineOf(info.Grid).CellSize())
	bounds, err := l.joined.mosaic.routes.outline(info.CRS, system, raster.BoundsOf(info.Grid).Grow(rim, rim))
	const spare = 0.05 // An outline is made of a few points, and the border may bulge between them.
	return bounds.Grow(spare*bounds.Width(), spare*bounds.Height()), err
}

func (l *layer) newScene(target raster.Layout) (*render.Scene, error) {
	j := l.joined
	full, err := l.full()
	if err != nil {
		return nil, err
	}
	transform, err := j.mosaic.routes.open(raster.Route{
		From:      target.CRS,
		To:        l.sheet.info.CRS,
		FromEpoch: target.Epoch,
		ToEpoch:   l.sheet.info.Epoch,
		Back:      j.settings.Operation,
	})
	if err != nil {
		return nil, err
	}
	return render.NewConvertedScene(
		full, l.conversion, target.Grid, transform, j.settings, j.precision, new(job.Messages))
}

// A renderer lays the sheets over each other.
type renderer[T raster.Float] struct {
	joined *Joined
	views  []*view
	target raster.Grid
	turn   crs.Turn

	inner       map[*view]render.Renderer
	at          surface.Positions
	one, result []T // the cells of one sheet, and of all together
}

func (r *renderer[T]) PieceSize() (width, height int) { return 256, 256 }

func (r *renderer[T]) Render(ctx context.Context, dst raster.Array) error {
	w := raster.Rect(dst.Window)
	a := raster.AffineOf(r.target)
	a.X, a.Y = a.Apply(float64(w.X), float64(w.Y))
	bounds := raster.BoundsOf(raster.Grid{Width: w.Width, Height: w.Height, GeoTransform: a.GeoTransform()})
	var views []*view
	for _, v := range r.views {
		if v.bounds.Meets(bounds, r.turn) {
			views = append(views, v)
		}
	}
	r.result = raster.Sized(r.result, w.Cells())
	err := flatten([][]T{r.result}, []mixing{r.mixing()}, views, func(v *view) (contribution[T], error) {
		return r.renderView(ctx, v, w)
	})
	raster.Copy(dst, raster.BlockOf(w, r.result).Array())
	return err
}

func (r *renderer[T]) mixing() mixing {
	o := r.joined.settings
	switch {
	case o.Product() == option.Height && o.Coarsening == option.Min:
		return takeLowest
	case o.Product() == option.Height && o.Coarsening == option.Max:
		return takeHighest
	}
	return mixingOf(o.Product())
}

// renderView returns a sheet's cells in a window. They last until the next call.
func (r *renderer[T]) renderView(ctx context.Context, v *view, w raster.Rect) (given contribution[T], err error) {
	scene, err := v.scene()
	if err != nil {
		return given, err
	}
	const mostKept = 4 // each has buffers of its own
	if r.inner[v] == nil {
		if r.inner == nil || len(r.inner) >= mostKept {
			r.inner = map[*view]render.Renderer{}
		}
		r.inner[v] = scene.NewRenderer()
	}
	r.one = raster.Sized(r.one, w.Cells())
	if err := r.inner[v].Render(ctx, raster.BlockOf(w, r.one).Array()); err != nil {
		return given, err
	}
	given.values = [][]T{r.one}
	if r.mixing().takesExtremes() {
		given.claims, err = r.wholeClaims(v.layer, scene, w)
		return given, err
	}
	given.claims, err = r.centreClaims(v.layer, scene, w)
	if err != nil {
		return given, err
	}
	return given, r.mendBorder(ctx, v.layer, scene.Model, w)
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
func (r *renderer[T]) mendBorder(ctx context.Context, l *layer, full *surface.Model, w raster.Rect) error {
	if r.joined.settings.Operation != "" {
		return nil // Points do not go through an operation.
	}
	own := l.ownCells(full)
	var cells []int
	var x, y []float64
	for k, value := range r.one {
		column, row := r.at.Column[k], r.at.Row[k]
		if !math.IsNaN(float64(value)) || math.IsNaN(column+row) {
			continue
		}
		if offBorder(column, own.X, own.Right(), 1) != column || offBorder(row, own.Y, own.Bottom(), 1) != row {
			px, py := raster.AffineOf(r.target).Apply(float64(w.X+k%w.Width)+0.5, float64(w.Y+k/w.Width)+0.5)
			x = append(x, px)
			y = append(y, py)
			cells = append(cells, k)
		}
	}
	if len(cells) == 0 {
		return nil
	}
	points, err := l.sample(ctx, r.target.CRS, x, y, []option.Product{r.joined.settings.Product()})
	if err != nil {
		return err
	}
	for n, k := range cells {
		r.one[k] = T(points.values[0][n])
	}
	return nil
}
