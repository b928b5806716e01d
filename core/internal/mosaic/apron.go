package mosaic

import (
	"math"
	"slices"
	"sync"

	"github.com/demshep/demshep/core/internal/blend"
	"github.com/demshep/demshep/core/internal/crs"
	"github.com/demshep/demshep/core/internal/job"
	"github.com/demshep/demshep/core/internal/option"
	"github.com/demshep/demshep/core/internal/raster"
	"github.com/demshep/demshep/core/internal/surface"
	"github.com/demshep/demshep/core/internal/terrain"
)

// An apron is the shift that takes a layer up or down to the rim of a group of layers above it. It is a source of
// heights on the lattice of the group's finest, with a smooth surface of its own, which is added to the layer's. So the
// rim is met in all its detail, while the lower survey is neither resampled twice nor changed beyond the distance.
//
// An apron depends only on the layers above its own, with their aprons, and each layer is shifted once.
type apron struct {
	lattice *layer // This is the group's finest.
	info    raster.Info
	model   func() (*surface.Model, error)
	field   func() (*blend.Field, error)
}

func newApron(lower *layer, uppers []*layer) (*apron, error) {
	j := lower.joined
	a := &apron{lattice: finestOf(uppers)}
	a.info = a.lattice.sheet.info
	a.info.Band = raster.Band{Type: j.precision, Unit: a.info.Unit}
	cells, err := a.cellsFor(uppers)
	if err != nil {
		return nil, err
	}
	a.info.Grid = partOf(a.info.Grid, cells)
	a.model = sync.OnceValues(a.newModel)
	a.field = sync.OnceValues(func() (*blend.Field, error) {
		reach, err := a.lattice.blendReach()
		if err != nil {
			return nil, err
		}
		surveys, err := newOverlap(lower, uppers, raster.Layout{Grid: a.info.Grid, Epoch: a.info.Epoch})
		return blend.New(surveys, reach, j.blending.store), err
	})
	return a, nil
}

// cellsFor returns the cells of the lattice that some layers can shift.
func (a *apron) cellsFor(uppers []*layer) (cells raster.Rect, err error) {
	grid := a.lattice.sheet.info.Grid
	for _, upper := range uppers {
		under, err := upper.cellsOn(grid)
		if err != nil {
			return cells, err
		}
		cells = cells.Union(under)
	}
	if cells, err = a.lattice.apronCells(cells); err != nil {
		return cells, err
	}
	if lattice := raster.AffineOf(grid); lattice.Upright() {
		// An apron goes around the globe once at most.
		around := float64(crs.Describe(grid.CRS).Turn()) / math.Abs(lattice.XPerColumn)
		if around > 0 && float64(cells.Width) > around {
			cells.X = 0
			cells.Width = int(math.Round(around))
		}
	}
	if max(cells.Width, cells.Height) > raster.MaxSide {
		return cells, job.Errorf(job.CodeLimit, "the surveys around %s span more than %d of its cells, which is the "+
			"limit for --blend; merge it in a run of its own", a.lattice.sheet.tiles[0].name, raster.MaxSide)
	}
	return cells, nil
}

// cellsOn returns a window of any lattice that holds the layer.
func (l *layer) cellsOn(grid raster.Grid) (raster.Rect, error) {
	return l.joined.mosaic.cellsUnder(grid, l.sheet.info.CRS, raster.BoundsOf(l.sheet.info.Grid))
}

// newModel keeps the options of the products, and takes the default surface.
func (a *apron) newModel() (*surface.Model, error) {
	j := a.lattice.joined
	o := j.settings
	o.Method = option.Smooth
	o.Degree = option.Pair[int]{}
	o.Power = 0
	o.Cells = option.Auto
	o.Noise = 0
	o.Fill = option.Fill{}
	model, err := a.lattice.newModel(a, o, j.precision)
	if conversion := a.lattice.conversion; conversion != nil && err == nil {
		model.Terrain = model.Terrain.ForHeightsTimes(math.Abs(conversion.Gain())) // Shifts are in converted heights.
	}
	return model, err
}

func (a *apron) Info() raster.Info           { return a.info }
func (a *apron) Guarded()                    {}
func (a *apron) ReadMask(raster.Block) error { return nil }

func (a *apron) Read(dst raster.Block) error {
	field, err := a.field()
	if err != nil {
		return err
	}
	w := raster.Rect(dst.Window)
	shifts, err := field.Read(w)
	if err != nil {
		return err
	}
	raster.Copy(dst.Array(), raster.BlockOf(w, shifts).Array())
	return nil
}

// A shift holds the parts of a product (see [option.Product.Parts]) of a layer's aprons, at some cells or points.
type shift[T raster.Float] struct {
	parts   [][]T
	terrain *terrain.Terrain // It is nil while all parts are 0.
}

func newShift[T raster.Float](product option.Product, count int) *shift[T] {
	s := new(shift[T])
	for range product.Parts() {
		s.parts = append(s.parts, make([]T, count))
	}
	return s
}

// add counts the value that an apron's surface has for one part at one place. Where it is void, it shifts nothing.
func (s *shift[T]) add(apron *surface.Model, part, place int, value T) {
	if value != 0 && !math.IsNaN(float64(value)) {
		s.parts[part][place] += value
		s.terrain = apron.Terrain
	}
}

// apply changes a layer's values of a product into those of the shifted layer. own gives the layer's values of a part.
// It is the one place where a blend reaches the result, for cells and for points alike. A value that nothing shifts
// keeps its bits.
func (s *shift[T]) apply(product option.Product, values []T, own func(option.Product) ([]T, error)) (err error) {
	if s.terrain == nil {
		return nil
	}
	moved := make([]bool, len(values))
	for k, part := range product.Parts() {
		unshifted := values
		if part != product {
			if unshifted, err = own(part); err != nil {
				return err
			}
		}
		for i, by := range s.parts[k] {
			moved[i] = moved[i] || by != 0
			s.parts[k][i] += unshifted[i]
		}
	}
	shifted := slices.Clone(values)
	terrain.FromParts(s.terrain, product, s.parts, shifted)
	for i := range values {
		if moved[i] && !math.IsNaN(float64(s.parts[0][i])) {
			values[i] = shifted[i]
		}
	}
	return nil
}
