package mosaic

import (
	"math"

	"github.com/demshep/demshep/core/internal/option"
	"github.com/demshep/demshep/core/internal/raster"
)

// A mixing says what becomes of two layers' values at the rim of the upper one.
type mixing int

const (
	fade        mixing = iota // They are weighed by the upper layer's share.
	takeOwner                 // Angles do not mix.
	takeLowest                // A channel that either has must stay in a coarser cell,
	takeHighest               // and so must a levee.
)

func mixingOf(product option.Product) mixing {
	if product == option.Aspect {
		return takeOwner
	}
	return fade
}

func (m mixing) takesExtremes() bool { return m == takeLowest || m == takeHighest }

// A contribution is what one layer has to say about some of the points that are asked for.
type contribution[T raster.Float] struct {
	points []int // their numbers; nil stands for all of them, in order
	values [][]T // for each product, one for each of those points
	claims []claim
}

// flatten lays layers over each other, from the bottom up. It is the one place where unlike tiles are mixed,
// for cells and for points alike. out[k][i] becomes product k at point i, or NaN where no layer has a valid cell.
func flatten[T raster.Float, Layer any](
	out [][]T, mixings []mixing, layers []Layer, ask func(Layer) (contribution[T], error),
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
		for k, how := range mixings {
			for n, c := range given.claims {
				i := n
				if given.points != nil {
					i = given.points[n]
				}
				out[k][i] = lay(out[k][i], given.values[k][n], c, how)
				owned[i] = owned[i] || c.owns || how.takesExtremes()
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

// lay puts a layer's value over what the layers below it gave.
func lay[T raster.Float](below, value T, c claim, how mixing) T {
	const whole = 1 - 1e-12 // four shares that make up 1 may round to this
	switch {
	case !c.owns && (how == takeOwner || math.IsNaN(float64(value))):
		return below
	case c.owns && how != fade || math.IsNaN(float64(below)) || c.share > whole:
		return value
	case how == takeLowest:
		return min(below, value)
	case how == takeHighest:
		return max(below, value)
	}
	return below + T(c.share)*(value-below)
}
