package core

import (
	"context"
	"slices"
	"sync"

	"github.com/demshep/demshep/core/internal/datum"
	"github.com/demshep/demshep/core/internal/job"
	"github.com/demshep/demshep/core/internal/mosaic"
	"github.com/demshep/demshep/core/internal/option"
	"github.com/demshep/demshep/core/internal/raster"
	"github.com/demshep/demshep/core/internal/surface"
	"github.com/demshep/demshep/core/internal/terrain"
	"github.com/demshep/demshep/core/internal/warp"
)

// mostPointsAtOnce bounds the memory that a call takes, however many points it has.
const mostPointsAtOnce = 1 << 21

// A Surface answers at points. It computes in float64, reads only the cells
// around the points, and is safe for concurrent use. With the adaptive method it
// keeps up to 256 MB of what it has inferred where it is asked again and again,
// so its source must not change.
type Surface struct {
	model       *surface.Model
	locator     warp.Locator
	sampler     *surface.Sampler
	joined      *mosaic.Joined // It is nil unless the source is tiles on several lattices.
	threads     int
	conversions *datum.Set
	// If a source on one lattice is converted, model has the converted nodes, and own samples the source's.
	conversion *datum.Conversion
	own        *surface.Sampler
	messages   *job.Messages
	// prepareDerivatives does, once, what only derivatives need.
	prepareDerivatives func()
	// warnOfSteps looks once for a step between surveys, around the first points that are asked for.
	warnOfSteps func(x, y []float64)
}

// NewSurface builds the surface over a source, and reads no cells. x and y are
// the coordinates of the columns' and rows' nodes: strictly ascending or
// descending, evenly spaced or not. Where one is nil, the source's grid gives
// it; a source that is not georeferenced has node i at i.
func NewSurface(source Source, x, y []float64, o Options) (_ *Surface, err error) {
	defer Recover(&err)
	settings := *o.settings()
	if err := settings.Check(); err != nil {
		return nil, err
	}
	from, err := originOf(source, settings, nil)
	if err != nil {
		return nil, err
	}
	info := from.info
	isArray := from.inputs == nil
	georeferenced := raster.Georeferenced(info.Grid)
	if isArray && !georeferenced {
		info.GeoTransform = raster.Affine{X: -0.5, XPerColumn: 1, Y: -0.5, YPerRow: 1}.GeoTransform()
	}
	axes := surface.Axes{Unplaced: y == nil && !georeferenced, Projector: from.projector}
	info.Grid, axes.Uneven, err = surface.OnAxes(info.Grid, x, y)
	if err != nil {
		return nil, err
	}
	model, err := surface.NewModel(from.source, info, settings, Float64, axes, from.messages)
	if err != nil {
		return nil, err
	}
	joined, err := from.join(settings, Float64, info.Grid)
	if err != nil {
		return nil, err
	}
	var looked sync.Once
	s := &Surface{
		warnOfSteps: func(x, y []float64) {
			looked.Do(func() { from.warnOfSteps(joined, info.CRS, boundsOf(x, y)) })
		},
		model:    model,
		locator:  model.Locator(),
		sampler:  surface.NewSampler(model),
		joined:   joined,
		threads:  settings.Threads(),
		messages: from.messages,
		prepareDerivatives: sync.OnceFunc(func() {
			// Arrays often hold functions on the unit square, which would look like degrees.
			if !isArray {
				terrain.WarnOfUnits(info, settings.ZFactor, from.messages)
			}
			model.Terrain.Survey()
		}),
	}
	if err := s.convert(from, settings); err != nil {
		return nil, err
	}
	return s, nil
}

// convert makes the surface give its heights in the vertical CRS that the settings name.
func (s *Surface) convert(from origin, o option.Settings) error {
	s.conversions = datum.NewSet(from.projector, from.messages)
	if from.inputs != nil {
		from.inputs.CloseWith(s.conversions.Close) // Only files bring a projector, so only they leave anything open.
	}
	source := s.model.Stored.Info
	to, err := datum.WantedAtPoints(source, o, from.projector, from.messages)
	switch {
	case err != nil:
		return err
	case s.joined != nil:
		return s.joined.Convert(s.conversions, to)
	case to == nil:
		return nil
	}
	s.conversion, err = s.conversions.Open(source, *to, datum.PlacesIn(raster.BoundsOf(source.Grid)))
	if s.conversion != nil {
		s.own = s.sampler
		s.model = s.model.Converted(s.conversion)
		s.sampler = surface.NewSampler(s.model)
	}
	return err
}

// Sample sets out[k][i] to products[k] at (x[i], y[i]), in the source's
// coordinates. It is NaN in a void cell and outside the raster, which reaches
// half a cell past the outer nodes, or a whole spacing along an uneven axis.
func (s *Surface) Sample(
	ctx context.Context, x, y []float64, products []Product, out [][]float64, m Monitor,
) (err error) {
	defer Recover(&err)
	otherLength := func(values []float64) bool { return len(values) != len(x) }
	if otherLength(y) || len(out) != len(products) || slices.ContainsFunc(out, otherLength) {
		return Errorf(CodeUsage, "x, y and each output must have the same length, with one output for each product")
	}
	if err := option.CheckProducts(products); err != nil {
		return err
	}
	return inBatches(len(x), m, func(from, to int, m Monitor) error {
		part := make([][]float64, len(out))
		for k := range out {
			part[k] = out[k][from:to]
		}
		return s.sample(ctx, x[from:to], y[from:to], products, part, m)
	})
}

// SampleGrid fills a Float32 or Float64 array with a product at (x[i], y[j]) for column i of row j.
func (s *Surface) SampleGrid(ctx context.Context, x, y []float64, product Product, dst Array, m Monitor) (err error) {
	defer Recover(&err)
	holdsFloats := dst.Type == Float32 || dst.Type == Float64
	if dst.Width != len(x) || dst.Height != len(y) || !holdsFloats {
		return Errorf(CodeUsage, "the output must hold floats, in a column for each x and a row for each y")
	}
	products := []Product{product}
	if err := option.CheckProducts(products); err != nil {
		return err
	}
	// The points are numbered row after row.
	return inBatches(dst.Width*dst.Height, m, func(from, to int, m Monitor) error {
		pointsX := make([]float64, to-from)
		pointsY := make([]float64, to-from)
		for i := range to - from {
			pointsX[i] = x[(from+i)%len(x)]
			pointsY[i] = y[(from+i)/len(x)]
		}
		values := make([]float64, to-from)
		if err := s.sample(ctx, pointsX, pointsY, products, [][]float64{values}, m); err != nil {
			return err
		}
		storeFrom(dst, from, values)
		return nil
	})
}

// storeFrom copies values into an array, row after row, from the cell with the number first on.
func storeFrom(dst Array, first int, values []float64) {
	for len(values) > 0 {
		column, row := first%dst.Width, first/dst.Width
		run := raster.Rect{X: dst.X + column, Y: dst.Y + row, Width: min(dst.Width-column, len(values)), Height: 1}
		raster.Copy(raster.Part(dst, run), raster.BlockOf(run, values).Array())
		first += run.Width
		values = values[run.Width:]
	}
}

// inBatches calls do for runs of count points, each with its part of the monitor's progress.
func inBatches(count int, m Monitor, do func(from, to int, m Monitor) error) error {
	for from := 0; from < count; from += mostPointsAtOnce {
		to := min(from+mostPointsAtOnce, count)
		part := job.Part(m, float64(from)/float64(count), float64(to)/float64(count))
		if err := do(from, to, part); err != nil {
			return err
		}
	}
	return nil
}

// boundsOf returns the least bounds that hold the points that have a place.
func boundsOf(x, y []float64) raster.Bounds {
	bounds := raster.NoBounds
	for i := range x {
		if raster.Finite(x[i] + y[i]) {
			bounds = bounds.With(x[i], y[i])
		}
	}
	return bounds
}

// sample does one batch.
func (s *Surface) sample(ctx context.Context, x, y []float64, products []Product, out [][]float64, m Monitor) error {
	s.warnOfSteps(x, y)
	if option.Order(products...) > 0 {
		s.prepareDerivatives()
	}
	defer s.conversions.Report(false, m)
	if s.joined != nil {
		// The one job goes through a pipeline so that the monitor, from which some callers cancel, is called meanwhile.
		line := job.Pipeline[int]{
			Threads:  1,
			Monitor:  m,
			Messages: s.messages,
			Compute:  func(ctx context.Context, _, _ int) error { return s.joined.Sample(ctx, x, y, products, out) },
			Finish:   func(_, _ int) (float64, error) { return 1, nil },
		}
		return line.Run(ctx, slices.Values([]int{0}))
	}
	var at surface.Positions
	at.Resize(len(x))
	for i := range x {
		at.Column[i], at.Row[i] = s.model.Locate(s.locator, x[i], y[i])
	}
	by := func(sampler *surface.Sampler) datum.Evaluation {
		return func(products []Product, out [][]float64) error { return s.evaluate(ctx, sampler, at, products, out, m) }
	}
	if s.conversion == nil {
		return by(s.sampler)(products, out)
	}
	return s.conversion.Evaluate(x, y, products, out, by(s.own), by(s.sampler))
}

// evaluate shares the positions among the threads.
func (s *Surface) evaluate(
	ctx context.Context, sampler *surface.Sampler, at surface.Positions, products []Product, out [][]float64, m Monitor,
) error {
	for _, values := range out {
		raster.FillVoid(values)
	}
	shares := sampler.Shares(at)
	finished := 0
	line := job.Pipeline[[]int]{
		Threads:  s.threads,
		Monitor:  m,
		Messages: s.messages,
		Compute: func(ctx context.Context, share []int, _ int) error {
			return sampler.Evaluate(ctx, at, share, products, out)
		},
		Finish: func([]int, int) (float64, error) {
			finished++
			return float64(finished) / float64(len(shares)), nil
		},
	}
	return line.Run(ctx, slices.Values(shares))
}

// Degree returns the patches' degree in x and y, which may have dropped to suit a tiny grid.
func (s *Surface) Degree() (x, y int) { return s.model.Operator.X.Degree, s.model.Operator.Y.Degree }

// Power returns the power of the weights.
func (s *Surface) Power() float64 { return s.model.Operator.Power }
