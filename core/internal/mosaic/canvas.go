package mosaic

import (
	"sync"

	"github.com/demshep/demshep/core/internal/crs"
	"github.com/demshep/demshep/core/internal/cutline"
	"github.com/demshep/demshep/core/internal/datum"
	"github.com/demshep/demshep/core/internal/job"
	"github.com/demshep/demshep/core/internal/option"
	"github.com/demshep/demshep/core/internal/raster"
	"github.com/demshep/demshep/core/internal/render"
	"github.com/demshep/demshep/core/internal/surface"
)

// A canvas is some layers under a target grid. It is safe for concurrent use once they are laid.
type canvas struct {
	joined    *Joined
	target    raster.Layout
	settings  option.Settings
	cutlineOn func(raster.Grid) (*cutline.Mask, error) // It may be nil.

	turn  crs.Turn
	views []*view // from the bottom up
}

// A view is a layer on a canvas.
type view struct {
	layer  *layer
	own    *drawing
	aprons func() ([]*drawing, error)
}

// A drawing is one surface on a canvas.
type drawing struct {
	bounds raster.Bounds // in the target's CRS, with room to spare
	// scenes has one for the canvas's product, and one for each of its parts. A scene is nil if it misses the target.
	scenes map[option.Product]func() (*render.Scene, error)
}

// A subject is what a drawing shows: a surface over a grid on the lattice of some layer.
type subject struct {
	lattice    *layer
	grid       raster.Grid
	model      func() (*surface.Model, error)
	conversion *datum.Conversion // It may be nil.
	coarsening option.Coarsening
}

// subject returns the layer's own surface, without its aprons.
func (l *layer) subject(coarsening option.Coarsening) subject {
	return subject{
		lattice:    l,
		grid:       partOf(l.sheet.info.Grid, raster.Whole(l.sheet.info.Grid).Grow(margin, margin)),
		model:      l.full,
		conversion: l.conversion,
		coarsening: coarsening,
	}
}

// everywhere are the bounds of a drawing whose place is not known.
var everywhere = raster.Bounds{West: -1e30, South: -1e30, East: 1e30, North: 1e30}

// Renderers returns the maker of renderers for a raster, one for each goroutine.
// cutlineOn puts any cutline on a sheet's grid.
func (j *Joined) Renderers(
	target raster.Layout, cutlineOn func(raster.Grid) (*cutline.Mask, error),
) (func() render.Renderer, error) {
	c := &canvas{joined: j, target: target, settings: j.settings}
	if j.settings.Cutline.Name != "" {
		c.cutlineOn = cutlineOn
	}
	return c.newRenderer, c.lay(j.layers)
}

func (c *canvas) newRenderer() render.Renderer {
	if c.joined.precision == raster.Float32 {
		return &renderer[float32]{canvas: c}
	}
	return &renderer[float64]{canvas: c}
}

// lay gives a view to each of some layers that meets the target.
func (c *canvas) lay(layers []*layer) error {
	c.turn = crs.Describe(c.target.CRS).Turn()
	for _, l := range layers {
		own, err := c.newDrawing(l.subject(c.settings.Coarsening))
		if err != nil {
			return err
		}
		if own != nil {
			aprons := sync.OnceValues(func() ([]*drawing, error) { return c.drawAprons(l) })
			c.views = append(c.views, &view{layer: l, own: own, aprons: aprons})
		}
	}
	return nil
}

func (c *canvas) drawAprons(l *layer) (drawings []*drawing, err error) {
	if !l.blends {
		return nil, nil
	}
	aprons, err := l.aprons()
	if err != nil {
		return nil, err
	}
	for _, a := range aprons {
		// The lowest or highest ground is not where the shift is so, and the mean comes nearer to the shift there.
		d, err := c.newDrawing(subject{lattice: a.lattice, grid: a.info.Grid, model: a.model, coarsening: option.Mean})
		if err != nil {
			return nil, err
		}
		if d != nil {
			drawings = append(drawings, d)
		}
	}
	return drawings, nil
}

// newDrawing returns nil if the subject has no place on the target's map, or lies beside the target.
func (c *canvas) newDrawing(s subject) (*drawing, error) {
	bounds, err := c.boundsOf(s.grid)
	if err != nil && job.CodeOf(err) != job.CodeIO {
		return nil, err
	}
	if err != nil || !bounds.Meets(raster.BoundsOf(c.target.Grid), c.turn) {
		return nil, nil
	}
	d := &drawing{bounds: bounds, scenes: map[option.Product]func() (*render.Scene, error){}}
	for _, product := range append(c.settings.Product().Parts(), c.settings.Product()) {
		d.scenes[product] = sync.OnceValues(func() (*render.Scene, error) { return c.newScene(s, product) })
	}
	return d, nil
}

// meets tells whether a drawing may show in a window of the target.
func (c *canvas) meets(d *drawing, w raster.Rect) bool {
	return d.bounds.Meets(raster.BoundsOf(partOf(c.target.Grid, w)), c.turn)
}

// viewsOver returns those that may show in a window of the target.
func (c *canvas) viewsOver(w raster.Rect) (views []*view) {
	for _, v := range c.views {
		if c.meets(v.own, w) {
			views = append(views, v)
		}
	}
	return views
}

// boundsOf returns bounds in the target's CRS that hold a grid.
func (c *canvas) boundsOf(grid raster.Grid) (raster.Bounds, error) {
	if c.settings.Operation != "" {
		return everywhere, nil // An operation may move the sheet anywhere, and hosts offer it only the other way.
	}
	bounds, err := c.joined.mosaic.routes.outline(grid.CRS, c.target.CRS, raster.BoundsOf(grid))
	return withSpare(bounds), err
}

// newScene returns nil if the subject misses the target.
func (c *canvas) newScene(s subject, product option.Product) (*render.Scene, error) {
	model, err := s.model()
	if err != nil {
		return nil, err
	}
	transform, err := s.lattice.transformFrom(c.target, c.settings.Operation)
	if err != nil || transform == nil && !model.Locator().Meets(raster.BoundsOf(c.target.Grid)) {
		return nil, err
	}
	o := c.settings.WithProduct(product)
	o.Coarsening = s.coarsening
	scene, err := render.NewConvertedScene(
		model, s.conversion, c.target.Grid, transform, o, c.joined.precision, new(job.Messages))
	if err == nil && c.cutlineOn != nil {
		scene.KeepWithin(func() (*cutline.Mask, error) { return c.cutlineOn(model.Stored.Info.Grid) })
	}
	return scene, err
}

// transformFrom returns the way from a target's CRS to the layer's, or nil if they are the same.
func (l *layer) transformFrom(target raster.Layout, operation string) (raster.Transform, error) {
	return l.joined.mosaic.routes.open(raster.Route{
		From:      target.CRS,
		To:        l.sheet.info.CRS,
		FromEpoch: target.Epoch,
		ToEpoch:   l.sheet.info.Epoch,
		Back:      operation,
	})
}
