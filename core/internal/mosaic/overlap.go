package mosaic

import (
	"math"
	"slices"
	"sync"

	"github.com/demshep/demshep/core/internal/option"
	"github.com/demshep/demshep/core/internal/raster"
	"github.com/demshep/demshep/core/internal/render"
)

// An overlap is a layer and some that lie on it, on the grid of an apron. It implements [blend.Surveys].
type overlap struct {
	lower  *layer
	grid   raster.Layout
	uppers []placedCover
	// These hold renderers of the heights: of the upper layers together, and of the lower one without its aprons.
	upperRenderers, lowerRenderers sync.Pool

	mutex       sync.Mutex
	lowerCovers map[int]*cover // by level
}

// A placedCover is a layer's cover, with the cells of the grid outside which it covers nothing.
type placedCover struct {
	*cover
	cells raster.Rect
}

func newOverlap(lower *layer, uppers []*layer, grid raster.Layout) (*overlap, error) {
	j := lower.joined
	o := &overlap{lower: lower, grid: grid, lowerCovers: map[int]*cover{}}
	for _, upper := range uppers {
		c, err := upper.coverOn(grid, "", j.precision)
		if err != nil {
			return nil, err
		}
		cells, err := upper.cellsOn(grid.Grid)
		if err != nil {
			return nil, err
		}
		o.uppers = append(o.uppers, placedCover{cover: c, cells: cells})
	}

	// The surfaces are those that the options ask for, and nothing that the options say of the output applies.
	settings := j.settings.WithProduct(option.Height)
	settings.Coarsening = option.Mean
	settings.Factor = 0
	settings.Operation = ""
	above := &canvas{joined: j, target: grid, settings: settings}
	below := &canvas{joined: j, target: grid, settings: settings, unshifted: true}
	o.upperRenderers.New = func() any { return above.newRenderer() }
	o.lowerRenderers.New = func() any { return below.newRenderer() }
	if err := above.lay(uppers); err != nil {
		return nil, err
	}
	return o, below.lay([]*layer{lower})
}

func (o *overlap) Heights(w raster.Rect) (upper, lower []float64, err error) {
	if upper, err = o.render(&o.upperRenderers, w); err != nil {
		return nil, nil, err
	}
	if lower, err = o.render(&o.lowerRenderers, w); err != nil {
		return nil, nil, err
	}
	return upper, lower, nil
}

// render does not use a renderer again that has failed.
func (o *overlap) render(renderers *sync.Pool, w raster.Rect) ([]float64, error) {
	r := renderers.Get().(render.Renderer)
	z := make([]float64, w.Cells())
	if err := r.Render(o.lower.joined.mosaic.ctx, raster.BlockOf(w, z).Array()); err != nil {
		return nil, err
	}
	renderers.Put(r)
	return z, nil
}

func (o *overlap) uppersNear(w raster.Rect) []placedCover {
	return slices.DeleteFunc(slices.Clone(o.uppers), func(c placedCover) bool { return c.cells.Intersect(w).Empty() })
}

func (o *overlap) UpperCovers(w raster.Rect) ([]bool, error) {
	covered := make([]bool, w.Cells())
	for _, upper := range o.uppersNear(w) {
		if err := upper.mark(covered, w); err != nil {
			return nil, err
		}
	}
	return covered, o.lower.joined.mosaic.ctx.Err()
}

func (o *overlap) MayHaveRim(w raster.Rect) (bool, error) {
	possible := false
	for _, upper := range o.uppersNear(w) {
		share, err := upper.share(w)
		if err != nil || share == all {
			return false, err
		}
		possible = possible || share == some
	}
	return possible, o.lower.joined.mosaic.ctx.Err()
}

func (o *overlap) LowerCovers(level int, w raster.Rect) ([]bool, error) {
	c, err := o.lowerCover(level)
	if err != nil {
		return nil, err
	}
	covered := make([]bool, w.Cells())
	return covered, c.mark(covered, w)
}

func (o *overlap) lowerCover(level int) (_ *cover, err error) {
	o.mutex.Lock()
	defer o.mutex.Unlock()
	if o.lowerCovers[level] == nil {
		coarse := o.grid
		coarse.Width = coarse.Width>>level + 1
		coarse.Height = coarse.Height>>level + 1
		coarse.GeoTransform = raster.AffineOf(coarse.Grid).Scaled(math.Ldexp(1, level)).GeoTransform()
		o.lowerCovers[level], err = o.lower.coverOn(coarse, "", o.lower.joined.precision)
	}
	return o.lowerCovers[level], err
}
