package render

import (
	"math"
	"slices"

	"github.com/demshep/demshep/core/internal/job"
	"github.com/demshep/demshep/core/internal/option"
	"github.com/demshep/demshep/core/internal/raster"
	"github.com/demshep/demshep/core/internal/warp"
)

// A target cell's side that spans averagingStep source cells or more is averaged along. Where the ratio changes
// across the map, interpolation fades into averaging from fadeStart on, so that no seam shows.
const (
	fadeStart     = 1.9
	averagingStep = 2
	// Steps are known to one part in stepParts, since the coordinates that they come from are rounded.
	stepParts = 1e6
)

// measureSteps sets StepX and StepY. Where they vary, it takes the median over a few target cells, which are those on
// the source if there are any.
func (s *Scene) measureSteps() error {
	if s.aligned != nil {
		s.StepX = math.Abs(s.aligned.X.Step())
		s.StepY = math.Abs(s.aligned.Y.Step())
		return nil
	}
	const samples = 7 // They lie along each side of the target, in the middles of equal parts.
	var mesh warp.Placement
	var onSource, offSource struct{ across, down []float64 }
	for k := range samples * samples {
		i := (2*(k%samples) + 1) * s.target.Width / (2 * samples)
		j := (2*(k/samples) + 1) * s.target.Height / (2 * samples)
		if err := mesh.Locate(s.mapping, raster.Cell(i, j)); err != nil {
			return err
		}
		column, row, across, down := mesh.At(i, j)
		found := &offSource
		if s.cells.Contains(column, row) {
			found = &onSource
		}
		if across.Finite() && down.Finite() {
			found.across = append(found.across, across.Length())
			found.down = append(found.down, down.Length())
		}
	}
	if len(onSource.across) == 0 {
		onSource = offSource
	}
	s.StepX = medianStep(onSource.across)
	s.StepY = medianStep(onSource.down)
	return nil
}

func medianStep(steps []float64) float64 {
	if len(steps) == 0 {
		return 1
	}
	slices.Sort(steps)
	median := steps[len(steps)/2]
	return min(math.Round(median*stepParts)/stepParts, maxRatio)
}

// averaged returns how far heights are averaged along a target cell's side that spans so many source cells, from 0 to
// 1. On an aligned target it is one or the other.
func (s *Scene) averaged(step float64) float64 {
	switch {
	case step >= averagingStep-1/stepParts:
		return 1
	case s.aligned != nil && s.halved:
		return 1
	case s.aligned != nil || step <= fadeStart || math.IsNaN(step):
		return 0
	}
	// This is the smoothstep, which leaves and arrives without a kink.
	t := (step - fadeStart) / (averagingStep - fadeStart)
	return t * t * (3 - 2*t)
}

// coarser tells whether a typical target cell is averaged along either side.
func (s *Scene) coarser() bool { return s.averaged(s.StepX) > 0 || s.averaged(s.StepY) > 0 }

// coarserBothWays tells whether a typical target cell is a mean over its area.
func (s *Scene) coarserBothWays() bool { return s.averaged(s.StepX) == 1 && s.averaged(s.StepY) == 1 }

// takesExtremes tells whether each target cell is the lowest or the highest height under it.
func (s *Scene) takesExtremes() bool {
	return s.product == option.Height && s.coarsening != option.Mean
}

// CheckCost refuses a window of the target under which lie more source cells than any job could read. A plan itself
// is not refused, since it may only serve to choose an overview.
func (s *Scene) CheckCost(w raster.Rect) error {
	source := s.Model.Stored.Info
	spanned := float64(w.Width) * s.StepX * float64(w.Height) * s.StepY
	cells := min(spanned, float64(source.Width)*float64(source.Height))
	if cells <= raster.MaxCells {
		return nil
	}
	return job.Errorf(job.CodeLimit, "about %.1e cells of %s lie under the target, and a job may read at most %.0e; "+
		"choose a smaller --bbox, or add overviews to the file and give --overview auto",
		cells, source.Name, float64(raster.MaxCells))
}

// noteCoarsening says what becomes of the heights, where that is not interpolation.
func (s *Scene) noteCoarsening(messages *job.Messages) {
	const spans = "each target cell spans %.3g x %.3g source cells"
	switch {
	case s.takesExtremes() && max(s.StepX, s.StepY) < 1:
		messages.Warn(spans+", so --coarsen %s makes blocks of them, whatever the method; leave it out to interpolate",
			s.StepX, s.StepY, s.coarsening)
	case s.takesExtremes():
		messages.Note(spans+", and takes the %s of those that it touches, whatever the method",
			s.StepX, s.StepY, s.coarsening)
	case s.product != option.Height && s.coarser():
		messages.Note(spans+", so the %s is that of the heights coarsened to the target", s.StepX, s.StepY, s.product)
	case s.coarserBothWays():
		messages.Note(spans+", so heights are averaged by area, whatever the method", s.StepX, s.StepY)
	case s.coarser():
		messages.Note("each target cell spans about %.3g x %.3g source cells; "+
			"heights are averaged along a side that spans two or more", s.StepX, s.StepY)
	}
}
