package core

import (
	"context"
	"math"
	"slices"
	"sync"

	"github.com/demshep/demshep/core/internal/shepard"
)

// A Surface answers at points. It computes in float64, reads only the cells
// around the points, and is safe for concurrent use.
type Surface struct {
	model    *model
	terrain  *terrain
	locator  sourceLocator
	threads  int
	workers  sync.Pool // of *scatterer[float64]
	messages messages
}

// NewSurface builds the surface over a source, and reads no cells. x and y are
// the coordinates of the columns' and rows' nodes: strictly ascending or
// descending, evenly spaced or not. Where one is nil, the source's grid gives
// it; a source that is not georeferenced has node i at i.
func NewSurface(source Source, x, y []float64, o Options) (_ *Surface, err error) {
	defer Recover(&err)
	if err := o.check(); err != nil {
		return nil, err
	}
	info := source.Info()
	if info.GeoTransform == [6]float64{} {
		if _, isFile := source.(*FileSource); !isFile {
			info.GeoTransform = [6]float64{-0.5, 1, 0, -0.5, 0, 1}
		}
	}
	var uneven [2][]float64
	for k, nodes := range [][]float64{x, y} {
		if nodes == nil {
			continue
		}
		count, name := [2]int{info.Width, info.Height}[k], "xy"[k:k+1]
		if len(nodes) != count {
			return nil, Errorf(CodeUsage, "%s has %d coordinates but the heights have %d %s; z[j, i] is the height at (x[i], y[j])",
				name, len(nodes), count, [2]string{"columns", "rows"}[k])
		}
		var spacing float64
		if spacing, uneven[k], err = measureAxis(name, nodes); err != nil {
			return nil, err
		}
		g := &info.GeoTransform
		g[3*k], g[1+4*k], g[2], g[4] = nodes[0]-spacing/2, spacing, 0, 0
	}
	s := &Surface{threads: o.Threads()}
	if s.model, err = newModel(source, info, o, Float64, uneven, &s.messages); err != nil {
		return nil, err
	}
	s.terrain, s.locator = newTerrain(s.model, o), newSourceLocator(s.model)
	s.workers.New = func() any { return newScatterer[float64](s.model, s.terrain) }
	return s, nil
}

// measureAxis returns the mean spacing, and the nodes counted in it unless they are even.
func measureAxis(name string, nodes []float64) (spacing float64, uneven []float64, err error) {
	spacing = 1
	last := len(nodes) - 1
	if last > 0 {
		spacing = (nodes[last] - nodes[0]) / float64(last)
	}
	// Even axes carry the rounding of their largest coordinate.
	rounding, even := 1e-15*max(math.Abs(nodes[0]), math.Abs(nodes[last]))/math.Abs(spacing), true
	uneven = make([]float64, len(nodes))
	for i, v := range nodes {
		if !finite(v) || i > 0 && !((v-nodes[i-1])*spacing > 0) {
			return 0, nil, Errorf(CodeUsage, "%s must be finite and strictly ascending or descending, but %[1]s[%d] is %g; sort it and drop repeats", name, i, v)
		}
		uneven[i] = (v - nodes[0]) / spacing
		even = even && math.Abs(uneven[i]-float64(i)) <= rounding+1e-12
	}
	if even {
		uneven = nil
	}
	return spacing, uneven, nil
}

// locate returns a point's distance in cells from the source's corner.
func (s *Surface) locate(x, y float64) (column, row float64) {
	column, row = s.locator.locate(x, y)
	if a := &s.model.op.X; a.Uneven != nil {
		column = a.Index(column-0.5) + 0.5
	}
	if a := &s.model.op.Y; a.Uneven != nil {
		row = a.Index(row-0.5) + 0.5
	}
	return onNode(column), onNode(row)
}

// onNode takes a position within rounding of a node for that node, so that it gets the node's own height.
func onNode(distance float64) float64 {
	if node := math.Floor(distance) + 0.5; math.Abs(distance-node) < 1e-11 {
		return node
	}
	return distance
}

// Sample sets out[k][i] to products[k] at (x[i], y[i]), in the source's
// coordinates. It is NaN in a void cell and outside the raster, which reaches
// half a cell past the outer nodes, or a whole spacing along an uneven axis.
func (s *Surface) Sample(ctx context.Context, x, y []float64, products []Product, out [][]float64, m Monitor) (err error) {
	defer Recover(&err)
	if len(y) != len(x) || len(out) != len(products) || slices.ContainsFunc(out, func(v []float64) bool { return len(v) != len(x) }) {
		return Errorf(CodeUsage, "x, y and each output must have the same length, with one output for each product")
	}
	if err := checkProducts(products); err != nil {
		return err
	}
	return s.inBatches(len(x), m, func(from, to int, m Monitor) error {
		at := spots{column: make([]float64, to-from), row: make([]float64, to-from)}
		for i := range at.column {
			at.column[i], at.row[i] = s.locate(x[from+i], y[from+i])
		}
		part := make([][]float64, len(out))
		for k := range out {
			part[k] = out[k][from:to]
		}
		return s.sample(ctx, at, products, part, m)
	})
}

// SampleGrid fills a Float32 or Float64 array with a product at (x[i], y[j]) for column i of row j.
func (s *Surface) SampleGrid(ctx context.Context, x, y []float64, product Product, dst Array, m Monitor) (err error) {
	defer Recover(&err)
	if dst.Width != len(x) || dst.Height != len(y) || dst.Type != Float32 && dst.Type != Float64 {
		return Errorf(CodeUsage, "the output must hold floats, in a column for each x and a row for each y")
	}
	if err := checkProducts([]Product{product}); err != nil {
		return err
	}
	return s.inBatches(dst.cells(), m, func(from, to int, m Monitor) error {
		at, values := spots{column: make([]float64, to-from), row: make([]float64, to-from)}, make([]float64, to-from)
		for i := range values {
			at.column[i], at.row[i] = s.locate(x[(from+i)%len(x)], y[(from+i)/len(x)])
		}
		if err := s.sample(ctx, at, []Product{product}, [][]float64{values}, m); err != nil {
			return err
		}
		for i := from; i < to; {
			run := Window{dst.X + i%len(x), dst.Y + i/len(x), min(len(x)-i%len(x), to-i), 1}
			copyArray(dst.part(run), Float64Block(run, values[i-from:]).Array())
			i += run.Width
		}
		return nil
	})
}

func checkProducts(products []Product) error {
	for _, product := range products {
		if !slices.Contains(productNames, string(product)) {
			return Errorf(CodeUsage, "there is no product %q; choose from %v", product, productNames)
		}
	}
	return nil
}

// inBatches bounds the memory that a call takes, however many points it has.
func (s *Surface) inBatches(count int, m Monitor, do func(from, to int, m Monitor) error) error {
	const batch = 1 << 21
	for from := 0; from < count; from += batch {
		to, scaled := min(from+batch, count), m
		scaled.Progress = func(done float64) { m.progress((float64(from) + done*float64(to-from)) / float64(count)) }
		if err := do(from, to, scaled); err != nil {
			return err
		}
	}
	return nil
}

func (s *Surface) sample(ctx context.Context, at spots, products []Product, out [][]float64, m Monitor) error {
	const mostInJob = 1 << 14
	var jobs [][]int
	for _, members := range s.model.limits.buckets(at) {
		jobs = slices.AppendSeq(jobs, slices.Chunk(members, mostInJob))
	}
	for _, values := range out {
		fill(values, math.NaN())
	}
	finished := 0
	return pipeline[[]int]{
		threads: s.threads, monitor: m, messages: &s.messages,
		compute: func(ctx context.Context, members []int, _ int) error {
			w := s.workers.Get().(*scatterer[float64])
			defer s.workers.Put(w)
			return w.evaluateSome(ctx, at, members, products, out)
		},
		finish: func([]int, int) (float64, error) {
			finished++
			return float64(finished) / float64(len(jobs)), nil
		},
	}.run(ctx, slices.Values(jobs))
}

// Degree returns the patches' degree in x and y, which may have dropped to suit a tiny grid.
func (s *Surface) Degree() (x, y int) { return s.model.op.X.Degree, s.model.op.Y.Degree }

// Power returns the power of the weights.
func (s *Surface) Power() float64 { return s.model.op.Power }

func (s *Surface) places(x, y float64) (px, py shepard.Place, inside bool) {
	column, row := s.locate(x, y)
	return place(column), place(row), s.model.limits.hold(column, row)
}
