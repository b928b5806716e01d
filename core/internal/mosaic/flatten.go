package mosaic

import (
	"math"
	"slices"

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

// A mark is the say of one layer at one point. Its values are kept beside it.
type mark struct {
	point int
	claim claim
}

// flatten lays layers, which are given from the bottom up, over each other. It is the one place where unlike tiles are
// mixed, for cells and for points alike. out[k][i] becomes product k at point i, or NaN where no layer has a valid
// cell.
//
// The layers are asked from the top down, and are told which points are hidden already. They need not answer for those.
func flatten[T raster.Float, Layer any](
	out [][]T, mixings []mixing, layers []Layer, ask func(l Layer, hidden []bool) (contribution[T], error),
) error {
	if len(out) == 0 {
		return nil
	}
	for _, values := range out {
		raster.FillVoid(values)
	}
	hidden := make([]bool, len(out[0]))
	owned := make([]bool, len(out[0]))
	var marks []mark // These are the says that neither hide all below nor are hidden.
	var marked []T   // For each mark, this has a value of each product.
	for _, l := range slices.Backward(layers) {
		if !slices.Contains(hidden, false) {
			break
		}
		given, err := ask(l, hidden)
		if err != nil {
			return err
		}
		for n, c := range given.claims {
			i := n
			if given.points != nil {
				i = given.points[n]
			}
			switch {
			case hidden[i] || !c.owns && given.voidAt(n):
				continue
			case c.owns && c.share > wholeShare:
				hidden[i] = true
				for k := range out {
					out[k][i] = given.values[k][n]
				}
			default:
				marks = append(marks, mark{point: i, claim: c})
				for k := range out {
					marked = append(marked, given.values[k][n])
				}
			}
			owned[i] = owned[i] || c.owns || mixings[0].takesExtremes()
		}
	}
	for k, values := range out {
		for n, m := range slices.Backward(marks) {
			values[m.point] = lay(values[m.point], marked[n*len(out)+k], m.claim, mixings[k])
		}
		for i, isOwned := range owned {
			if !isOwned {
				values[i] = T(math.NaN())
			}
		}
	}
	return nil
}

// voidAt tells that no product has a value at the contribution's n-th point.
func (c *contribution[T]) voidAt(n int) bool {
	for _, values := range c.values {
		if !math.IsNaN(float64(values[n])) {
			return false
		}
	}
	return true
}

// wholeShare is what four shares that make up 1 may round to.
const wholeShare = 1 - 1e-12

// lay puts a layer's value over what the layers below it gave.
func lay[T raster.Float](below, value T, c claim, how mixing) T {
	switch {
	case !c.owns && (how == takeOwner || math.IsNaN(float64(value))):
		return below
	case c.owns && how != fade || math.IsNaN(float64(below)) || c.share > wholeShare:
		return value
	case how == takeLowest:
		return min(below, value)
	case how == takeHighest:
		return max(below, value)
	}
	return below + T(c.share)*(value-below)
}
