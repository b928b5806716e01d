package mosaic

import (
	"context"
	"math"
	"slices"
	"sync"

	"github.com/demshep/demshep/core/internal/crs"
	"github.com/demshep/demshep/core/internal/option"
	"github.com/demshep/demshep/core/internal/raster"
	"github.com/demshep/demshep/core/internal/surface"
)

// A Joined is the surface over several sheets. It is safe for concurrent use.
type Joined struct {
	mosaic    *Mosaic
	settings  option.Settings
	precision raster.Type
	layers    []*layer // from the bottom up
}

// A layer is a sheet's part in it. Its models are built when first needed, since there may be thousands.
type layer struct {
	joined     *Joined
	sheet      *sheet
	reach      raster.Bounds // with the margin, in the CRS of the first input
	plain      func() (*surface.Model, error)
	full       func() (*surface.Model, error) // over the extended sheet
	neighbours func() []*layer
}

// Join returns nil if all tiles are on one lattice, where [Mosaic.Source] needs nothing more.
func (m *Mosaic) Join(o option.Settings, precision raster.Type) *Joined {
	if len(m.sheets) < 2 {
		return nil
	}
	j := &Joined{mosaic: m, settings: o, precision: precision}
	j.settings.IgnoreNodata, j.settings.SrcNodata, j.settings.MoreNodata = true, nil, nil // the tiles have seen to that
	axes, turn := surface.Axes{Projector: m.host}, crs.Describe(m.Source.Info().CRS).Turn()
	for _, s := range m.sheets {
		l, t := &layer{joined: j, sheet: s}, s.tiles[0]
		cell := max(t.bounds.Width()/float64(t.info.Width), t.bounds.Height()/float64(t.info.Height))
		l.reach = s.bounds.Grow(2*margin*cell, 2*margin*cell)
		l.plain = sync.OnceValues(func() (*surface.Model, error) {
			return surface.NewModel(s, s.info, option.Settings{IgnoreNodata: true, NoOvershoot: o.NoOvershoot}, raster.Float64, axes, &m.Messages)
		})
		l.full = sync.OnceValues(func() (*surface.Model, error) {
			own, err := l.plain()
			if err != nil {
				return nil, err
			}
			source := newExtended(l, own, precision == raster.Float64)
			return surface.NewModel(source, source.info, j.settings, precision, axes, &m.Messages)
		})
		l.neighbours = sync.OnceValue(func() []*layer {
			return slices.DeleteFunc(slices.Clone(j.layers), func(other *layer) bool { return other == l || !other.sheet.bounds.Meets(l.reach, turn) })
		})
		j.layers = append(j.layers, l)
	}
	return j
}

// heights returns the sheet's own, in any window. Outside it they are NaN.
func (l *layer) heights(w raster.Rect) ([]float64, error) {
	own, err := l.plain()
	if err != nil {
		return nil, err
	}
	z, inside := make([]float64, w.Cells()), w.Intersect(own.Stored.Extent())
	raster.FillVoid(z)
	if inside.Empty() {
		return z, nil
	}
	part := raster.BlockOf(inside, make([]float64, inside.Cells()))
	_, err = own.Stored.NewReader().Read(part)
	raster.Copy(raster.Part(raster.BlockOf(w, z).Array(), inside), part.Array())
	return z, err
}

// plainAt returns the surface over the sheet's own cells, at points in any CRS.
func (l *layer) plainAt(system string, x, y []float64) ([]float64, error) {
	own, err := l.plain()
	if err != nil || len(x) == 0 {
		return nil, err
	}
	at, err := l.place(own, system, x, y)
	if err != nil {
		return nil, err
	}
	z := make([]float64, len(x))
	return z, surface.NewEvaluator[float64](own).Evaluate(context.Background(), at, []option.Product{option.Height}, [][]float64{z})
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

// A claim is a sheet's on a point.
type claim struct {
	// share is 1 from half a cell inside its valid cells, and 0 from half a cell outside.
	share float64
	owns  bool // the point lies in a valid cell
}

// claims takes positions among the cells of the extended sheet.
func (l *layer) claims(full *surface.Model, at surface.Positions) ([]claim, error) {
	claims := make([]claim, len(at.Column))
	dx, dy := (full.Stored.Info.Width-l.sheet.info.Width)/2, margin
	domain := surface.NewDomain(full.Stored.Extent(), surface.Uneven{}, 1)
	for _, members := range domain.Buckets(at) {
		var w raster.Rect
		for _, k := range members {
			w = w.Union(raster.Cell(int(math.Floor(at.Column[k]))-dx, int(math.Floor(at.Row[k]))-dy))
		}
		w = w.Grow(1, 1)
		z, err := l.heights(w)
		if err != nil {
			return nil, err
		}
		for _, k := range members {
			x, y := surface.PlaceOf(at.Column[k]-float64(dx)), surface.PlaceOf(at.Row[k]-float64(dy))
			for corner := range 4 {
				across, down := math.Abs(float64(1-corner%2)-x.Fraction), math.Abs(float64(1-corner/2)-y.Fraction)
				if !math.IsNaN(z[w.Index(x.Cell+corner%2, y.Cell+corner/2)]) {
					claims[k].share += across * down
					claims[k].owns = claims[k].owns || min(across, down) >= 0.5-raster.EdgeSlack
				}
			}
		}
	}
	return claims, nil
}

// lay puts a sheet's value over what the sheets below it gave.
func lay[T raster.Float](below, value T, c claim, product option.Product) T {
	switch {
	case product == option.Aspect && !c.owns || value != value && !c.owns:
		return below
	case product == option.Aspect || below != below || c.share > 1-1e-12: // angles do not mix
		return value
	}
	return below + T(c.share)*(value-below)
}

// Sample sets out[k][i] to product k at point i, which is in the CRS of the first input.
func (j *Joined) Sample(ctx context.Context, x, y []float64, products []option.Product, out [][]float64) error {
	system := j.mosaic.Source.Info().CRS
	turn, owned := crs.Describe(system).Turn(), make([]bool, len(x))
	for _, values := range out {
		raster.FillVoid(values)
	}
	for _, l := range j.layers {
		var members []int
		var px, py []float64
		for i := range x {
			if east := turn.Near(x[i], (l.reach.West+l.reach.East)/2); l.reach.With(east, y[i]) == l.reach {
				members, px, py = append(members, i), append(px, x[i]), append(py, y[i])
			}
		}
		if len(members) == 0 {
			continue
		}
		values, claims, err := l.sample(ctx, system, px, py, products)
		if err != nil {
			return err
		}
		for n, i := range members {
			owned[i] = owned[i] || claims[n].owns
			for k, product := range products {
				out[k][i] = lay(out[k][i], values[k][n], claims[n], product)
			}
		}
	}
	for _, values := range out {
		voidUnowned(values, owned)
	}
	return nil
}

func voidUnowned[T raster.Float](values []T, owned []bool) {
	for i := range values {
		if !owned[i] {
			values[i] = T(math.NaN())
		}
	}
}

func (l *layer) sample(ctx context.Context, system string, x, y []float64, products []option.Product) (values [][]float64, claims []claim, err error) {
	full, err := l.full()
	if err != nil {
		return nil, nil, err
	}
	at, err := l.place(full, system, x, y)
	if err != nil {
		return nil, nil, err
	}
	if option.Directed(products...) && !l.joined.mosaic.routes.same(system, l.sheet.info.CRS) {
		// Directions are given from the north of the first input's CRS.
		north, nudge := crs.Describe(system).North, 1e-6*l.reach.Height()
		for i := range x {
			x[i], y[i] = x[i]+nudge*north.X, y[i]+nudge*north.Y
		}
		beyond, err := l.place(full, system, x, y)
		if err != nil {
			return nil, nil, err
		}
		at.NorthColumn, at.NorthRow = beyond.Column, beyond.Row
		for i := range x {
			at.NorthColumn[i], at.NorthRow[i] = beyond.Column[i]-at.Column[i], beyond.Row[i]-at.Row[i]
		}
	}
	for range products {
		values = append(values, make([]float64, len(x)))
	}
	if err := surface.NewEvaluator[float64](full).Evaluate(ctx, at, products, values); err != nil {
		return nil, nil, err
	}
	for i := range at.Column {
		at.Column[i], at.Row[i] = at.Column[i]/float64(full.Scale), at.Row[i]/float64(full.Scale)
	}
	claims, err = l.claims(full, at)
	return values, claims, err
}
