package mosaic

import (
	"cmp"
	"math"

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
	o.Fill.CutOut = l.joined.settings.Fill.CutOut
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
	o := l.joined.settings
	o.Fill = option.Fill{} // The sheet is cut already, and its voids are for its patch to fill.
	if l.keepsHeights() {
		o.Noise = 0
		o.Cells = cmp.Or(o.Cells, option.Points) // The adaptive method would otherwise move each height a little.
	}
	return l.newModel(newExtended(l, own), o, l.joined.precision)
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
	raster.FillVoid(z)
	inside := w.Intersect(own.Cells.Extent())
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

// ownExtent is [layer.ownCells], but without a first or last column on a global grid.
func (l *layer) ownExtent(full *surface.Model) raster.Rect {
	own := l.ownCells(full)
	return full.Cells.Extent().Grow(-own.X, -own.Y)
}

// A claim is the say that a sheet has at a point.
type claim struct {
	// share is 1 from half a cell inside its valid cells. It is 0 from half a cell outside, or for a layer that blends,
	// and so has no surface outside, from their border.
	share float64
	owns  bool // the point lies in a valid cell, or on the border of one
}

// claims takes positions among the cells of the extended sheet. A share is the bilinear interpolation, between the
// four nodes around, of 1 for a valid node and 0 for a void.
func (l *layer) claims(full *surface.Model, at surface.Positions) ([]claim, error) {
	claims := make([]claim, len(at.Column))
	own := l.ownCells(full)
	domain := surface.NewDomain(full.Cells.Extent(), surface.Uneven{}, 1)
	ownDomain := surface.NewDomain(l.ownExtent(full), surface.Uneven{}, 1)
	for _, members := range domain.Buckets(at) {
		var w raster.Rect
		for _, k := range members {
			w = w.Union(raster.Cell(int(math.Floor(at.Column[k]))-own.X, int(math.Floor(at.Row[k]))-own.Y))
		}
		w = w.Grow(1, 1)
		z, err := l.heights(w)
		if err != nil {
			return nil, err
		}
		for _, k := range members {
			x := surface.PlaceOf(at.Column[k] - float64(own.X))
			y := surface.PlaceOf(at.Row[k] - float64(own.Y))
			for j, down := range [...]float64{1 - y.Fraction, y.Fraction} {
				for i, across := range [...]float64{1 - x.Fraction, x.Fraction} {
					if !math.IsNaN(z[w.Index(x.Cell+i, y.Cell+j)]) {
						claims[k].share += across * down
						claims[k].owns = claims[k].owns || min(across, down) >= 0.5-raster.EdgeSlack
					}
				}
			}
			if l.blends {
				column, row := ownDomain.Cell(at.Column[k], at.Row[k])
				claims[k].share = max(2*claims[k].share-1, 0)
				claims[k].owns = claims[k].owns && !math.IsNaN(z[w.Index(column-own.X, row-own.Y)])
			}
		}
	}
	return claims, nil
}
