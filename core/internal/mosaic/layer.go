package mosaic

import (
	"cmp"

	"github.com/demshep/demshep/core/internal/blend"
	"github.com/demshep/demshep/core/internal/datum"
	"github.com/demshep/demshep/core/internal/option"
	"github.com/demshep/demshep/core/internal/raster"
	"github.com/demshep/demshep/core/internal/surface"
)

// A layer is a sheet's part in a [Joined]. Its models are built when first needed, since there may be thousands.
type layer struct {
	joined *Joined
	sheet  *sheet
	level  int           // its place among the layers, from the bottom up
	reach  raster.Bounds // with the margin, in the mosaic's CRS
	// plain is the default surface over the sheet's own cells. It lends heights to the margins of the others.
	plain func() (*surface.Model, error)
	// full is the surface that the options ask for, over the extended sheet.
	full func() (*surface.Model, error)
	// conversion is nil if the sheet has the heights that the job asks for. See [Joined.Convert].
	conversion *datum.Conversion

	// blends tells that the layer is shifted to meet those above it. It then borrows no margin, since aprons close the
	// seams, and the other surveys' heights would bring their step into its own surface.
	blends     bool
	blendReach func() (blend.Reach, error)
	aprons     func() ([]*apron, error)
}

func (l *layer) newPlain() (*surface.Model, error) {
	o := option.Settings{IgnoreNodata: true, NoOvershoot: l.joined.settings.NoOvershoot}
	o.Fill = l.joined.settings.Fill.CutAlone()
	model, err := l.newModel(l.sheet, o, raster.Float64)
	if err != nil || l.conversion == nil {
		return model, err
	}
	return model.Converted(l.conversion), nil
}

func (l *layer) newFull() (*surface.Model, error) {
	own, err := l.plain()
	if err != nil {
		return nil, err
	}
	return l.newModel(newExtended(l, own), l.fullSettings(), l.joined.precision)
}

// fullSettings returns the options of the layer's full surface.
func (l *layer) fullSettings() option.Settings {
	o := l.joined.settings
	o.Fill = option.Fill{} // The sheet is cut already, and its voids are for its patch to fill.
	if l.keepsHeights() {
		o.Noise = 0
		o.Cells = cmp.Or(o.Cells, option.Points) // The adaptive method would otherwise move each height a little.
	}
	return o
}

// passesThroughCells tells whether the full surface has each cell's own height at its centre.
func (l *layer) passesThroughCells() bool {
	o := l.fullSettings()
	return o.Cells == option.Points || o.Cells == option.Auto && o.Method != option.Adaptive
}

// keepsHeights tells whether the layer is an upper survey, whose surface must pass through its heights. Noise that the
// user asks to take out is that of the lowest survey, and of those that are about as coarse.
func (l *layer) keepsHeights() bool {
	m := l.joined.mosaic
	if merge := m.settings.Merge; l.sheet.level == 0 || !merge.FinestOnTop && !merge.Blends() {
		return false
	}
	lowest := m.sheets[0].tiles[0]
	return l.joined.settings.Noise == 0 || lowest.fullCellSide() > clearlyCoarser*l.sheet.tiles[0].fullCellSide()
}

func (l *layer) newModel(source raster.Source, o option.Settings, precision raster.Type) (*surface.Model, error) {
	m := l.joined.mosaic
	return surface.NewModel(source, source.Info(), o, precision, surface.Axes{Projector: m.Projector()}, &m.Messages)
}

// heights returns the sheet's own, in any window. Outside the sheet they are NaN.
func (l *layer) heights(w raster.Rect) ([]float64, error) {
	own, err := l.plain()
	if err != nil {
		return nil, err
	}
	z := make([]float64, w.Cells())
	inside := w.Intersect(own.Cells.Extent())
	if inside == w {
		_, err = own.Cells.NewReader().Read(raster.BlockOf(w, z))
		return z, err
	}
	raster.FillVoid(z)
	if inside.Empty() {
		return z, nil
	}
	part := raster.BlockOf(inside, make([]float64, inside.Cells()))
	_, err = own.Cells.NewReader().Read(part)
	raster.Copy(raster.Part(raster.BlockOf(w, z).Array(), inside), part.Array())
	return z, err
}

// place returns where points in any CRS lie among a model's nodes.
func (l *layer) place(model *surface.Model, system string, x, y []float64) (at surface.Positions, err error) {
	at.Column, at.Row, err = l.joined.mosaic.routes.convert(system, l.sheet.info.CRS, x, y)
	locator := model.Locator()
	for i := range at.Column {
		at.Column[i], at.Row[i] = model.Locate(locator, at.Column[i], at.Row[i])
	}
	return at, err
}

// ownCells returns the cells of the extended sheet that are the sheet's own.
func (l *layer) ownCells(full *surface.Model) raster.Rect {
	info := l.sheet.info
	return raster.Rect{X: (full.Stored.Info.Width - info.Width) / 2, Y: margin, Width: info.Width, Height: info.Height}
}
