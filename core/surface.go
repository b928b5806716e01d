package core

import (
	"context"
	"slices"
	"sync"

	"github.com/demshep/demshep/core/internal/job"
	"github.com/demshep/demshep/core/internal/mosaic"
	"github.com/demshep/demshep/core/internal/option"
	"github.com/demshep/demshep/core/internal/raster"
	"github.com/demshep/demshep/core/internal/shepard"
	"github.com/demshep/demshep/core/internal/surface"
	"github.com/demshep/demshep/core/internal/terrain"
	"github.com/demshep/demshep/core/internal/warp"
)

// A Surface answers at points. It computes in float64, reads only the cells
// around the points, and is safe for concurrent use.
type Surface struct {
	model    *surface.Model
	locator  warp.Locator
	threads  int
	workers  sync.Pool // of *surface.Evaluator[float64]
	messages *job.Messages
	joined   *mosaic.Joined // nil unless the source is tiles on several lattices
	doubt    func()         // warns of what only derivatives would show
}

// NewSurface builds the surface over a source, and reads no cells. x and y are
// the coordinates of the columns' and rows' nodes: strictly ascending or
// descending, evenly spaced or not. Where one is nil, the source's grid gives
// it; a source that is not georeferenced has node i at i.
func NewSurface(source Source, x, y []float64, o Options) (_ *Surface, err error) {
	defer Recover(&err)
	if err := o.settings().Check(); err != nil {
		return nil, err
	}
	from, err := originOf(source, *o.settings(), nil)
	if err != nil {
		return nil, err
	}
	info := from.info
	if from.inputs == nil && !raster.Georeferenced(info.Grid) {
		info.GeoTransform = raster.Affine{X: -0.5, XPerColumn: 1, Y: -0.5, YPerRow: 1}.GeoTransform()
	}
	axes := surface.Axes{Unplaced: y == nil && !raster.Georeferenced(from.info.Grid), Projector: from.projector}
	info.Grid, axes.Uneven, err = surface.OnAxes(info.Grid, x, y)
	if err != nil {
		return nil, err
	}
	s := &Surface{threads: o.Threads(), messages: from.messages, joined: from.join(*o.settings(), Float64)}
	s.model, err = surface.NewModel(from.source, info, *o.settings(), Float64, axes, s.messages)
	if err != nil {
		return nil, err
	}
	s.doubt = sync.OnceFunc(func() {
		if from.inputs != nil { // arrays often hold functions on the unit square, which look like degrees
			terrain.WarnOfUnits(info, o.settings().ZFactor, s.messages)
		}
		s.model.Terrain.Ground.Uniform() // which surveys the projection now, on the caller's goroutine
	})
	s.locator = s.model.Locator()
	s.workers.New = func() any { return surface.NewEvaluator[float64](s.model) }
	return s, nil
}

// Sample sets out[k][i] to products[k] at (x[i], y[i]), in the source's
// coordinates. It is NaN in a void cell and outside the raster, which reaches
// half a cell past the outer nodes, or a whole spacing along an uneven axis.
func (s *Surface) Sample(ctx context.Context, x, y []float64, products []Product, out [][]float64, m Monitor) (err error) {
	defer Recover(&err)
	if len(y) != len(x) || len(out) != len(products) || slices.ContainsFunc(out, func(v []float64) bool { return len(v) != len(x) }) {
		return Errorf(CodeUsage, "x, y and each output must have the same length, with one output for each product")
	}
	if err := option.CheckProducts(products); err != nil {
		return err
	}
	return s.inBatches(len(x), m, func(from, to int, m Monitor) error {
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
	if dst.Width != len(x) || dst.Height != len(y) || dst.Type != Float32 && dst.Type != Float64 {
		return Errorf(CodeUsage, "the output must hold floats, in a column for each x and a row for each y")
	}
	if err := option.CheckProducts([]Product{product}); err != nil {
		return err
	}
	return s.inBatches(dst.Width*dst.Height, m, func(from, to int, m Monitor) error {
		px, py, values := make([]float64, to-from), make([]float64, to-from), make([]float64, to-from)
		for i := range values {
			px[i], py[i] = x[(from+i)%len(x)], y[(from+i)/len(x)]
		}
		if err := s.sample(ctx, px, py, []Product{product}, [][]float64{values}, m); err != nil {
			return err
		}
		for i := from; i < to; {
			run := raster.Rect{X: dst.X + i%len(x), Y: dst.Y + i/len(x), Width: min(len(x)-i%len(x), to-i), Height: 1}
			raster.Copy(raster.Part(dst, run), raster.BlockOf(run, values[i-from:]).Array())
			i += run.Width
		}
		return nil
	})
}

// inBatches bounds the memory that a call takes, however many points it has.
func (s *Surface) inBatches(count int, m Monitor, do func(from, to int, m Monitor) error) error {
	const batch = 1 << 21
	for from := 0; from < count; from += batch {
		to := min(from+batch, count)
		if err := do(from, to, job.Part(m, float64(from)/float64(count), float64(to)/float64(count))); err != nil {
			return err
		}
	}
	return nil
}

func (s *Surface) sample(ctx context.Context, x, y []float64, products []Product, out [][]float64, m Monitor) error {
	if option.Order(products...) > 0 {
		s.doubt()
	}
	if s.joined != nil {
		defer s.messages.Deliver(m)
		return s.joined.Sample(ctx, x, y, products, out)
	}
	var at surface.Positions
	at.Resize(len(x))
	for i := range x {
		at.Column[i], at.Row[i] = s.model.Locate(s.locator, x[i], y[i])
	}
	jobs := s.model.Shares(at)
	for _, values := range out {
		raster.FillVoid(values)
	}
	finished := 0
	return job.Pipeline[[]int]{
		Threads: s.threads, Monitor: m, Messages: s.messages,
		Compute: func(ctx context.Context, members []int, _ int) error {
			w := s.workers.Get().(*surface.Evaluator[float64])
			defer s.workers.Put(w)
			return w.EvaluateSome(ctx, at, members, products, out)
		},
		Finish: func([]int, int) (float64, error) {
			finished++
			return float64(finished) / float64(len(jobs)), nil
		},
	}.Run(ctx, slices.Values(jobs))
}

// Degree returns the patches' degree in x and y, which may have dropped to suit a tiny grid.
func (s *Surface) Degree() (x, y int) { return s.model.Operator.X.Degree, s.model.Operator.Y.Degree }

// Power returns the power of the weights.
func (s *Surface) Power() float64 { return s.model.Operator.Power }

func (s *Surface) places(x, y float64) (px, py shepard.Place, inside bool) {
	column, row := s.model.Locate(s.locator, x, y)
	return surface.PlaceOf(column), surface.PlaceOf(row), s.model.Domain.Contains(column, row)
}
