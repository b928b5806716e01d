package mosaic

import (
	"context"

	"github.com/demshep/demshep/core/internal/datum"
	"github.com/demshep/demshep/core/internal/option"
	"github.com/demshep/demshep/core/internal/raster"
	"github.com/demshep/demshep/core/internal/surface"
)

// Sheets meet in the heights that the job asks for: a layer's plain surface is converted, so all that one sheet lends
// to another is. The extended sheet then goes back to its own heights, and its full surface is converted last, as that
// of a single file is.

// Convert opens the conversion of each sheet's heights into a set. If to is nil, they all become those of
// [Mosaic.Source]. Call it before any cell or point is asked for.
func (j *Joined) Convert(set *datum.Set, to *datum.Reference) error {
	m := j.mosaic
	if to == nil && !m.unlikeHeights {
		return nil
	}
	if to == nil {
		own := datum.Of(m.Source.Info())
		to = &own
	}
	areas := map[datum.Label]raster.Bounds{}
	var firsts []*sheet
	for _, s := range m.sheets {
		label := datum.LabelOf(s.info)
		if _, met := areas[label]; !met {
			areas[label] = raster.NoBounds
			firsts = append(firsts, s)
		}
		areas[label] = areas[label].Union(raster.BoundsOf(s.info.Grid))
	}
	for _, s := range firsts {
		info := s.info
		info.Name = s.tiles[0].name
		if _, err := set.Open(info, *to, datum.PlacesIn(areas[datum.LabelOf(info)])); err != nil {
			return err
		}
	}
	for _, l := range j.layers {
		l.conversion = set.For(l.sheet.info)
	}
	return nil
}

// toOwnHeights takes converted heights, in a window of the sheet's lattice, back to the sheet's vertical CRS.
func (l *layer) toOwnHeights(z []float64, w raster.Rect) error {
	if l.conversion == nil {
		return nil
	}
	return l.conversion.On(l.sheet.info.Grid, nil, raster.Float64).Undo(raster.BlockOf(w, z).Array())
}

// evaluate sets out[k][i] to the converted product k at position i among the nodes of the full surface.
func (l *layer) evaluate(
	ctx context.Context, full *surface.Model, at surface.Positions, products []option.Product, out [][]float64,
) error {
	on := func(model *surface.Model) datum.Evaluation {
		return func(products []option.Product, out [][]float64) error {
			return surface.NewEvaluator[float64](model).Evaluate(ctx, at, products, out)
		}
	}
	if l.conversion == nil {
		return on(full)(products, out)
	}
	nodes := raster.AffineOf(full.Grid)
	x := make([]float64, len(at.Column))
	y := make([]float64, len(at.Column))
	for i := range x {
		x[i], y[i] = nodes.Apply(at.Column[i], at.Row[i])
	}
	return l.conversion.Evaluate(x, y, products, out, on(full), on(full.Converted(l.conversion)))
}
