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

// Sample sets out[k][i] to product k at point i, which is in the CRS of the first input.
func (j *Joined) Sample(ctx context.Context, x, y []float64, products []option.Product, out [][]float64) error {
	members := make([][]int, len(j.layers))
	for i := range x {
		for _, l := range j.byReach.meeting(raster.NoBounds.With(x[i], y[i])) {
			members[l.sheet.level] = append(members[l.sheet.level], i)
		}
	}
	layers := slices.DeleteFunc(slices.Clone(j.layers), func(l *layer) bool { return members[l.sheet.level] == nil })
	var mixings []mixing
	for _, product := range products {
		mixings = append(mixings, mixingOf(product))
	}
	return flatten(out, mixings, layers, func(l *layer) (contribution[float64], error) {
		points := members[l.sheet.level]
		given, err := l.sample(ctx, j.mosaic.crs(), picked(x, points), picked(y, points), products)
		given.points = points
		return given, err
	})
}

func picked(values []float64, numbers []int) []float64 {
	some := make([]float64, len(numbers))
	for n, i := range numbers {
		some[n] = values[i]
	}
	return some
}

// sample evaluates the layer at points in any CRS. Directions are given from the north of that CRS.
func (l *layer) sample(
	ctx context.Context, system string, x, y []float64, products []option.Product,
) (given contribution[float64], err error) {
	full, err := l.full()
	if err != nil {
		return given, err
	}
	at, err := l.place(full, system, x, y)
	if err != nil {
		return given, err
	}
	if option.Directed(products...) && !l.joined.mosaic.routes.same(system, l.sheet.info.CRS) {
		if err := l.findNorth(full, system, x, y, &at); err != nil {
			return given, err
		}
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
