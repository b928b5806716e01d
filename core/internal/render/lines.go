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

// mostLineSamples is how many samples are evaluated at a time, which bounds memory whatever the ratio.
const mostLineSamples = 1 << 16

// A lineAverager serves target cells that are long one way only. It averages the surface along the line through the
// centre, where that passes the middle of each source column, or of each row if it runs more that way. So it
// interpolates across the line, and on a row of nodes gives the cells' own mean.
type lineAverager[T raster.Float] struct {
	scene     *Scene
	evaluator *surface.Evaluator[T]
	down      bool // The line runs down the target cell, not across it.

	// These three have an element for each sample that waits to be evaluated.
	at      surface.Positions
	samples []lineSample
	values  []T

	// sum belongs to the footprint whose samples were evaluated last, and whose next ones may still be waiting.
	sum lineSum
}

// A lineSample belongs to a footprint. Its first is the centre, which has no weight and only tells a void.
type lineSample struct {
	footprint int
	offset    float64 // It counts the columns, or rows, from the centre.
	weight    float64
	outside   bool // Its cell lies outside the cutline.
}

// A lineSum fits a line to the valid samples of a footprint, as an areaSum fits a plane.
type lineSum struct {
	footprint         int // It is −1 before the first.
	plane             ghost.Plane
	centre, low, high float64
	clipped           bool // Some sample lay outside the cutline.
}

func (l *lineAverager[T]) average(
	ctx context.Context, footprints []warp.Footprint, members []int, give func(k int, z float64),
) error {
	if len(members) == 0 {
		return nil
	}
	l.at.Resize(0)
	l.samples = l.samples[:0]
	l.sum = lineSum{footprint: -1}
	for _, k := range members {
		if err := l.sampleLine(ctx, k, &footprints[k], give); err != nil {
			return err
		}
	}
	if err := l.evaluate(ctx, give); err != nil {
		return err
	}
	give(l.sum.footprint, l.sum.mean())
	return nil
}

// sampleLine lists the samples of footprint k, and evaluates whenever enough are waiting.
func (l *lineAverager[T]) sampleLine(ctx context.Context, k int, f *warp.Footprint, give func(int, float64)) error {
	side := f.Across
	if l.down {
		side = f.Down
	}
	centre, length := f.X, side.Columns
	if math.Abs(side.Rows) > math.Abs(side.Columns) {
		centre, length = f.Y, side.Rows
	}
	add := func(offset, weight float64) {
		l.at.Column = append(l.at.Column, f.X+offset*side.Columns/length)
		l.at.Row = append(l.at.Row, f.Y+offset*side.Rows/length)
		l.samples = append(l.samples, lineSample{footprint: k, offset: offset, weight: weight})
	}
	add(0, 0)
	half := math.Abs(length) / 2
	first := int(math.Floor(centre - half + raster.EdgeSlack))
	for i := first; float64(i) < centre+half-raster.EdgeSlack; i++ {
		add(float64(i)+0.5-centre, warp.Overlap(i, centre, half))
		if len(l.samples) < mostLineSamples {
			continue
		}
		if err := l.evaluate(ctx, give); err != nil {
			return err
		}
	}
	return nil
}

// evaluate adds the waiting samples to their sums, and gives the mean of each footprint that another follows.
func (l *lineAverager[T]) evaluate(ctx context.Context, give func(k int, z float64)) error {
	if err := l.markOutside(); err != nil {
		return err
	}
	l.scene.Model.ToNodes(l.at)
	l.values = raster.Sized(l.values, len(l.samples))
	if err := l.evaluator.Evaluate(ctx, l.at, []option.Product{option.Height}, [][]T{l.values}); err != nil {
		return err
	}
	for i, sample := range l.samples {
		z := float64(l.values[i])
		if sample.footprint == l.sum.footprint {
			l.sum.add(sample, z)
			continue
		}
		if l.sum.footprint >= 0 {
			give(l.sum.footprint, l.sum.mean())
		}
		l.sum = lineSum{footprint: sample.footprint, centre: z, low: z, high: z}
	}
	l.at.Resize(0)
	l.samples = l.samples[:0]
	return nil
}

// markOutside notes which of the waiting samples lie outside the scene's cutline, if it has one.
func (l *lineAverager[T]) markOutside() error {
	if l.scene.cutline == nil {
		return nil
	}
	mask, err := l.scene.cutline()
	if err != nil {
		return err
	}
	period := l.scene.Model.Stored.Period
	for n, column := range l.at.Column {
		if !l.scene.cells.Contains(column, l.at.Row[n]) {
			continue
		}
		i, j := l.scene.cells.Cell(column, l.at.Row[n])
		if period > 0 {
			i -= raster.FloorDiv(i, period) * period
		}
		l.samples[n].outside = mask.Within(raster.Cell(i, j)).Empty()
	}
	return nil
}

func (s *lineSum) add(sample lineSample, z float64) {
	s.clipped = s.clipped || sample.outside
	if sample.outside || math.IsNaN(z) {
		return
	}
	if s.plane.W == 0 {
		s.low, s.high = z, z
	}
	s.plane.Add(sample.weight, sample.offset, 0, z-s.centre)
	s.low = min(s.low, z)
	s.high = max(s.high, z)
}

func (s *lineSum) mean() float64 {
	if s.plane.W == 0 {
		return s.centre
	}
	slope, _, _ := s.plane.Gradient()
	z := s.centre + s.plane.AtOrigin(slope, 0)
	offCentre := math.Abs(s.plane.X) > centredWithin*s.plane.W
	switch {
	case s.clipped:
		// The surface at the centre may feel the heights outside the cutline, so it has no say.
		return min(max(z, s.low), s.high)
	case s.low == s.high && offCentre:
		return s.centre // One sample off the centre tells no slope.
	}
	// Past the last sample a plane leaves their range, and so does the surface at the centre.
	return min(max(z, min(s.low, s.centre)), max(s.high, s.centre))
}
