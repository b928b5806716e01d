package render

import (
	"context"
	"math"

	"github.com/demshep/demshep/core/internal/ghost"
	"github.com/demshep/demshep/core/internal/option"
	"github.com/demshep/demshep/core/internal/raster"
	"github.com/demshep/demshep/core/internal/surface"
	"github.com/demshep/demshep/core/internal/warp"
)

// A lineAverager serves target cells that are long one way only. It averages the surface along the
// line through the centre, where that passes the middle of each source column, or row if it runs
// more that way. So it interpolates across the line, and on a row of nodes gives the cells' own mean.
type lineAverager[T raster.Float] struct {
	scene     *Scene
	evaluator *surface.Evaluator[T]

	at      surface.Positions
	samples []lineSample
	values  []T
	sum     lineSum
}

// A lineSample belongs to a footprint. Its first is the centre, which has no weight and only tells a void.
type lineSample struct {
	footprint      int
	offset, weight float64
}

// A lineSum fits a line to the valid samples, as an averager fits a plane.
type lineSum struct {
	plane             ghost.Plane
	centre, low, high float64
}

// average gives the mean along one side of each listed footprint.
func (l *lineAverager[T]) average(ctx context.Context, footprints []warp.Footprint, members []int, down bool, give func(k int, z float64)) error {
	const mostSamples = 1 << 16
	l.at.Resize(0)
	l.samples = l.samples[:0]
	current := -1
	flush := func() error {
		l.at.Scale(l.scene.Model.Scale)
		l.values = raster.Sized(l.values, len(l.samples))
		err := l.evaluator.Evaluate(ctx, l.at, []option.Product{option.Height}, [][]T{l.values})
		for i, s := range l.samples {
			z := float64(l.values[i])
			if s.footprint == current {
				l.sum.add(s, z)
				continue
			}
			if current >= 0 {
				give(current, l.sum.mean())
			}
			current, l.sum = s.footprint, lineSum{centre: z, low: z, high: z}
		}
		l.at.Resize(0)
		l.samples = l.samples[:0]
		return err
	}
	for _, k := range members {
		f := &footprints[k]
		side := f.Across
		if down {
			side = f.Down
		}
		centre, length := f.X, side.Columns
		if math.Abs(side.Rows) > math.Abs(side.Columns) {
			centre, length = f.Y, side.Rows
		}
		sample := func(offset, weight float64) {
			l.at.Column, l.at.Row = append(l.at.Column, f.X+offset*side.Columns/length), append(l.at.Row, f.Y+offset*side.Rows/length)
			l.samples = append(l.samples, lineSample{k, offset, weight})
		}
		sample(0, 0)
		half := math.Abs(length) / 2
		for i := int(math.Floor(centre - half + raster.EdgeSlack)); float64(i) < centre+half-raster.EdgeSlack; i++ {
			sample(float64(i)+0.5-centre, warp.Overlap(i, centre, half))
			if len(l.samples) < mostSamples {
				continue
			}
			if err := flush(); err != nil {
				return err
			}
		}
	}
	if len(members) == 0 {
		return nil
	}
	err := flush()
	give(current, l.sum.mean())
	return err
}

func (s *lineSum) add(sample lineSample, z float64) {
	if z == z {
		if s.plane.W == 0 {
			s.low, s.high = z, z
		}
		s.plane.Add(sample.weight, sample.offset, 0, z-s.centre)
		s.low, s.high = min(s.low, z), max(s.high, z)
	}
}

func (s *lineSum) mean() float64 {
	slope, _, _ := s.plane.Gradient()
	if s.plane.W == 0 || s.low == s.high && math.Abs(s.plane.X) > 1e-9*s.plane.W {
		return s.centre // one sample off the centre tells no slope
	}
	z := s.centre + s.plane.AtOrigin(slope, 0)
	// Past the last sample a plane leaves their range, and so does the surface at the centre.
	return min(max(z, min(s.low, s.centre)), max(s.high, s.centre))
}
