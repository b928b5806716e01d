package mosaic

import (
	"math"
	"sync"

	"github.com/demshep/demshep/core/internal/option"
	"github.com/demshep/demshep/core/internal/raster"
)

// A Joined is the surface over several sheets. It is safe for concurrent use.
type Joined struct {
	mosaic    *Mosaic
	settings  option.Settings
	precision raster.Type
	layers    []*layer // from the bottom up
	byReach   *index[*layer]
}

// Join returns nil if all tiles are on one lattice, where [Mosaic.Source] needs nothing more.
func (m *Mosaic) Join(o option.Settings, precision raster.Type) *Joined {
	if len(m.sheets) < 2 {
		return nil
	}
	// The tiles have turned their nodata into NaN already.
	o.IgnoreNodata = true
	o.SrcNodata = nil
	o.MoreNodata = nil
	j := &Joined{mosaic: m, settings: o, precision: precision}
	for _, s := range m.sheets {
		t := s.tiles[0]
		cell := max(t.bounds.Width()/float64(t.info.Width), t.bounds.Height()/float64(t.info.Height))
		l := &layer{joined: j, sheet: s, reach: s.bounds.Grow(2*margin*cell, 2*margin*cell)}
		l.plain = sync.OnceValues(l.newPlain)
		l.full = sync.OnceValues(l.newFull)
		j.layers = append(j.layers, l)
	}
	j.byReach = newIndex(j.layers, func(l *layer) raster.Bounds { return l.reach }, m.turn())
	return j
}

// A contribution is what one layer has to say about some of the points that are asked for.
type contribution[T raster.Float] struct {
	points []int // their numbers; nil stands for all of them, in order
	values [][]T // for each product, one for each of those points
	claims []claim
}

// flatten lays layers over each other, from the bottom up. It is the one place where unlike tiles are mixed,
// for cells and for points alike. out[k][i] becomes product k at point i, or NaN where no layer has a valid cell.
func flatten[T raster.Float, Layer any](
	out [][]T, products []option.Product, layers []Layer, ask func(Layer) (contribution[T], error),
) error {
	if len(out) == 0 {
		return nil
	}
	for _, values := range out {
		raster.FillVoid(values)
	}
	owned := make([]bool, len(out[0]))
	for _, l := range layers {
		given, err := ask(l)
		if err != nil {
			return err
		}
		for k, product := range products {
			angles := product == option.Aspect
			for n, c := range given.claims {
				i := n
				if given.points != nil {
					i = given.points[n]
				}
				out[k][i] = lay(out[k][i], given.values[k][n], c, angles)
				owned[i] = owned[i] || c.owns
			}
		}
	}
	for _, values := range out {
		for i, isOwned := range owned {
			if !isOwned {
				values[i] = T(math.NaN())
			}
		}
	}
	return nil
}

// lay puts a layer's value over what the layers below it gave. Angles do not mix, so their owner has the last word.
func lay[T raster.Float](below, value T, c claim, angles bool) T {
	const whole = 1 - 1e-12 // four shares that make up 1 may round to this
	switch {
	case !c.owns && (angles || math.IsNaN(float64(value))):
		return below
	case angles || math.IsNaN(float64(below)) || c.share > whole:
		return value
	}
	return below + T(c.share)*(value-below)
}
