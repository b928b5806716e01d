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
	c := &canvas{joined: j, target: grid, settings: settings}
	o.upperRenderers.New = func() any { return c.newRenderer() }
	if err := c.lay(uppers); err != nil {
		return nil, err
	}
	scene, err := c.newScene(lower.subject(option.Mean), option.Height)
	if scene != nil {
		o.lowerRenderers.New = func() any { return scene.NewRenderer() }
	}
	return o, err
}

func (o *overlap) Heights(w raster.Rect) (upper, lower []float64, err error) {
	near := o.uppersNear(w)
	if len(near) == 0 {
		return nil, nil, nil
	}
	upper, err = o.heightsOf(near, &o.upperRenderers, w)
	if err != nil || !slices.ContainsFunc(upper, raster.Finite) {
		return nil, nil, err
	}
	under, err := o.lowerCover(0)
	if err != nil {
		return nil, nil, err
	}
	lower, err = o.heightsOf([]placedCover{{cover: under}}, &o.lowerRenderers, w)
	return upper, lower, err
}

// heightsOf renders some layers in a window. A lone layer on the same lattice is simply read, unless it is shifted.
func (o *overlap) heightsOf(layers []placedCover, renderers *sync.Pool, w raster.Rect) ([]float64, error) {
	if len(layers) != 1 || layers[0].gridCells == nil {
		return o.render(renderers, w)
	}
	only := layers[0].layer
	if !only.passesThroughCells() {
		return o.render(renderers, w)
	}
	if only != o.lower {
		if aprons, err := only.aprons(); err != nil || len(aprons) > 0 {
			return o.render(renderers, w)
		}
	}
	return only.heights(layers[0].ownCells(w))
}

// render does not use a renderer again that has failed. Without renderers all is void.
func (o *overlap) render(renderers *sync.Pool, w raster.Rect) ([]float64, error) {
	j := o.lower.joined
	z := make([]float64, w.Cells())
	r, exists := renderers.Get().(render.Renderer)
	if !exists {
		raster.FillVoid(z)
		return z, nil
	}
	cells := raster.Block{Window: raster.Window(w), Type: j.precision, Data: make([]byte, w.Cells()*j.precision.Size())}
	if err := r.Render(j.mosaic.ctx, cells.Array()); err != nil {
		return nil, err
	}
	renderers.Put(r)
	raster.Copy(raster.BlockOf(w, z).Array(), cells.Array())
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
	return covered, o.lower.joined.mosaic.interrupted()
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
	return possible, o.lower.joined.mosaic.interrupted()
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
