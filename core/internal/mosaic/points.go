package mosaic

import (
	"context"
	"math"
	"slices"

	"github.com/demshep/demshep/core/internal/crs"
	"github.com/demshep/demshep/core/internal/option"
	"github.com/demshep/demshep/core/internal/raster"
	"github.com/demshep/demshep/core/internal/surface"
)

// Sample sets out[k][i] to product k at point i, which is in the CRS of [Mosaic.Source].
func (j *Joined) Sample(ctx context.Context, x, y []float64, products []option.Product, out [][]float64) error {
	members := make([][]int, len(j.layers))
	for i := range x {
		for _, l := range j.byReach.meeting(raster.NoBounds.With(x[i], y[i])) {
			members[l.level] = append(members[l.level], i)
		}
	}
	layers := slices.DeleteFunc(slices.Clone(j.layers), func(l *layer) bool { return members[l.level] == nil })
	var mixings []mixing
	for _, product := range products {
		mixings = append(mixings, mixingOf(product))
	}
	system := j.mosaic.crs()
	return flatten(out, mixings, layers, func(l *layer, hidden []bool) (contribution[float64], error) {
		points := slices.DeleteFunc(members[l.level], func(i int) bool { return hidden[i] })
		x, y := picked(x, points), picked(y, points)
		given, err := l.sample(ctx, system, x, y, products)
		given.points = points
		for k := 0; k < len(products) && err == nil; k++ {
			err = l.shiftPoints(ctx, system, x, y, products[k], given.values[k])
		}
		return given, err
	})
}

// shiftCells adds the layer's aprons to its heights in a window of its cells.
func (l *layer) shiftCells(w raster.Rect, z []float64) error {
	if !l.blends || !slices.ContainsFunc(z, raster.Finite) {
		return nil
	}
	x, y := centresOf(l.sheet.info.Grid, w)
	return l.shiftPoints(l.joined.mosaic.ctx, l.sheet.info.CRS, x, y, option.Height, z)
}

// shiftPoints changes the layer's own values of a product, at points in any CRS, into those with its aprons.
func (l *layer) shiftPoints(
	ctx context.Context, system string, x, y []float64, product option.Product, values []float64,
) error {
	if !l.blends || len(x) == 0 {
		return nil
	}
	aprons, err := l.aprons()
	if err != nil {
		return err
	}
	total := newShift[float64](product, len(x))
	own := newShift[float64](product, len(x)).parts
	for _, a := range aprons {
		model, err := a.model()
		if err != nil {
			return err
		}
		at, err := a.lattice.placeFor(model, system, x, y, product.Parts())
		if err != nil {
			return err
		}
		if err := surface.NewEvaluator[float64](model).Evaluate(ctx, at, product.Parts(), own); err != nil {
			return err
		}
		for part := range own {
			for i, value := range own[part] {
				total.add(model, part, i, value)
			}
		}
	}
	return total.apply(product, values, func(part option.Product) ([]float64, error) {
		given, err := l.sample(ctx, system, x, y, []option.Product{part})
		if err != nil {
			return nil, err
		}
		return given.values[0], nil
	})
}

func picked(values []float64, numbers []int) []float64 {
	some := make([]float64, len(numbers))
	for n, i := range numbers {
		some[n] = values[i]
	}
	return some
}

// sample evaluates the layer without its aprons, at points in any CRS.
// Directions are given from the north of that CRS.
func (l *layer) sample(
	ctx context.Context, system string, x, y []float64, products []option.Product,
) (given contribution[float64], err error) {
	full, err := l.full()
	if err != nil {
		return given, err
	}
	at, err := l.placeFor(full, system, x, y, products)
	if err != nil {
		return given, err
	}
	own := full.NodesOf(l.ownCells(full))
	for i := range at.Column {
		at.Column[i] = offBorder(at.Column[i], own.X, own.Right(), full.NodesAlong(1))
		at.Row[i] = offBorder(at.Row[i], own.Y, own.Bottom(), full.NodesAlong(1))
	}
	for range products {
		given.values = append(given.values, make([]float64, len(x)))
	}
	if err := l.evaluate(ctx, full, at, products, given.values); err != nil {
		return given, err
	}
	full.ToCells(at)
	given.claims, err = l.claims(full, at)
	return given, err
}

// placeFor is [layer.place], with the steps north if some products need them.
func (l *layer) placeFor(
	model *surface.Model, system string, x, y []float64, products []option.Product,
) (surface.Positions, error) {
	at, err := l.place(model, system, x, y)
	if err == nil && option.Directed(products...) && !l.joined.mosaic.routes.same(system, l.sheet.info.CRS) {
		err = l.findNorth(model, system, x, y, &at)
	}
	return at, err
}

// offBorder moves a position that lies on a sheet's border just inside it. A raster's border belongs to the raster,
// but on the extended sheet it would count to the next cell, which may be a void.
func offBorder(position float64, first, end int, cell float64) float64 {
	slack := raster.EdgeSlack * cell
	switch {
	case position < float64(first) && position >= float64(first)-slack:
		return float64(first)
	case position >= float64(end) && position <= float64(end)+slack:
		return math.Nextafter(float64(end)-slack, 0)
	}
	return position
}

// findNorth sets the step among the model's nodes that leads north from each point, in the points' CRS.
func (l *layer) findNorth(full *surface.Model, system string, x, y []float64, at *surface.Positions) error {
	const stepMetres = 0.1
	described := crs.Describe(system)
	_, metres := described.MetresPerUnit(0)
	step := stepMetres / metres
	x, y = slices.Clone(x), slices.Clone(y)
	for i := range x {
		x[i] += step * described.North.X
		y[i] += step * described.North.Y
	}
	beyond, err := l.place(full, system, x, y)
	if err != nil {
		return err
	}
	for i := range x {
		beyond.Column[i] -= at.Column[i]
		beyond.Row[i] -= at.Row[i]
	}
	at.NorthColumn = beyond.Column
	at.NorthRow = beyond.Row
	return nil
}
