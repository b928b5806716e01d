package jobs

import (
	"context"
	"sync"

	"github.com/demshep/demshep/core"
	"github.com/demshep/demshep/core/internal/geometry"
	"github.com/demshep/demshep/core/internal/gridding"
	"github.com/demshep/demshep/core/internal/output"
	"github.com/demshep/demshep/core/internal/scatter"
	"github.com/demshep/demshep/core/points"
)

// A Scattered is the surface of the job "grid", kept in memory. It answers at points, and fills arrays with the
// raster that the job would write. It is safe for concurrent use.
type Scattered struct {
	surface *gridding.Surface
	mutex   sync.Mutex     // It guards plan.
	plan    *gridding.Plan // It is nil until the raster is first asked for.
}

// Vertices are heights at places. The first of them form lines, and all others are points.
type Vertices struct {
	Count int
	// At returns a vertex. One with NaN is left out.
	At func(index int) (x, y, z float64)
	// Lines holds the count of vertices in each line.
	Lines []int
}

// NewScattered builds the surface through vertices, with the settings of the job. The host may be nil if those need
// no GDAL.
func NewScattered(ctx context.Context, host points.Host, vertices Vertices, settings []Setting, m core.Monitor,
) (_ *Scattered, err error) {
	defer core.Recover(&err)
	parsed, err := parseGridSettings(settings)
	if err != nil {
		return nil, err
	}
	input, err := vertices.input()
	if err != nil {
		return nil, err
	}
	surface, err := gridding.New(ctx, host, input, parsed, m)
	if err != nil {
		return nil, err
	}
	return &Scattered{surface: surface}, nil
}

// input copies the vertices.
func (v Vertices) input() (in scatter.Input, err error) {
	if err := scatter.CheckCount(v.Count); err != nil {
		return in, err
	}
	in.Points = make([]geometry.Point, v.Count)
	for i := range in.Points {
		p := &in.Points[i]
		p.X, p.Y, p.Z = v.At(i)
	}
	for _, length := range v.Lines {
		if length < 1 || length > len(in.Points) {
			return in, core.Errorf(core.CodeUsage, "each line needs a vertex, and the lines together may have at "+
				"most the %d that are given", v.Count)
		}
		in.Lines = append(in.Lines, in.Points[:length:length])
		in.Points = in.Points[length:]
	}
	return in, nil
}

// OpenScattered builds the surface through the points and lines in some files, which it reads at once.
func OpenScattered(ctx context.Context, host points.Host, names []string, settings []Setting, m core.Monitor,
) (_ *Scattered, err error) {
	defer core.Recover(&err)
	parsed, err := parseGridSettings(settings)
	if err != nil {
		return nil, err
	}
	if err := checkAreFiles(names); err != nil {
		return nil, err
	}
	surface, err := gridding.Open(ctx, host, names, nil, parsed, m)
	if err != nil {
		return nil, err
	}
	return &Scattered{surface: surface}, nil
}

// Result tells what went into the surface, and how it did in the check if the settings ask for one.
func (s *Scattered) Result() Result {
	return Result{Value: s.surface.Report, Text: s.surface.Report.Table()}
}

// Sample sets out[k][i] to the height at (x[i], y[i]), in the CRS of the raster, or to NaN where the surface is void.
// The height is the only product.
func (s *Scattered) Sample(ctx context.Context, x, y []float64, products []core.Product, out [][]float64,
	m core.Monitor,
) (err error) {
	defer core.Recover(&err)
	if len(products) != 1 || products[0] != core.Height || len(out) != 1 {
		return core.Errorf(core.CodeUsage, "a surface through scattered points gives heights alone; "+
			"derive other products from its raster")
	}
	if len(y) != len(x) || len(out[0]) != len(x) {
		return core.Errorf(core.CodeUsage, "x, y and the output must have the same length")
	}
	return s.surface.Heights(ctx, x, y, out[0], m)
}

// Layout describes the raster.
func (s *Scattered) Layout(m core.Monitor) (_ core.Layout, err error) {
	defer core.Recover(&err)
	plan, err := s.planned(m)
	if err != nil {
		return core.Layout{}, err
	}
	return plan.Layout, nil
}

// Fill computes a window of the raster straight into an array, whose type must be the layout's.
func (s *Scattered) Fill(ctx context.Context, dst core.Array, m core.Monitor) (err error) {
	defer core.Recover(&err)
	plan, err := s.planned(m)
	if err != nil {
		return err
	}
	return plan.Fill(ctx, dst, m)
}

func (s *Scattered) planned(m core.Monitor) (_ *gridding.Plan, err error) {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	if s.plan == nil {
		s.plan, err = s.surface.Plan(output.Format{Name: "GTiff"}, m)
	}
	return s.plan, err
}

// Close releases any cutline. No other call may be under way.
func (s *Scattered) Close() {
	if s.plan != nil {
		s.plan.Close()
	}
}
