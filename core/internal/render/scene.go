package render

import (
	"context"
	"math"
	"slices"

	"github.com/demshep/demshep/core/internal/crs"
	"github.com/demshep/demshep/core/internal/job"
	"github.com/demshep/demshep/core/internal/option"
	"github.com/demshep/demshep/core/internal/raster"
	"github.com/demshep/demshep/core/internal/surface"
	"github.com/demshep/demshep/core/internal/warp"
)

// maxRatio bounds how much finer or coarser than the source a target may be.
const maxRatio = 1e7

// A Scene is a product of a surface on a target grid. It is safe for concurrent use.
type Scene struct {
	Model *surface.Model
	// StepX and StepY are the source cells that one target cell spans, typically.
	StepX, StepY float64

	target      raster.Grid
	product     option.Product
	mapping     warp.Mapping
	reprojected bool
	halved      bool
	north       crs.Direction  // of the target
	cells       surface.Domain // of the source, in which the mapping counts
	newRenderer func() Renderer
}

// A Renderer computes target cells for one goroutine.
type Renderer interface {
	// Render fills an array, with packed rows of the scene's precision, with NaN at voids.
	Render(ctx context.Context, dst raster.Array) error
	// PieceSize returns the most to render at once, which keeps buffers in the processor's cache.
	PieceSize() (width, height int)
}

// NewScene takes the transform from the target's CRS to the source's, or nil if they are the same.
func NewScene(m *surface.Model, target raster.Grid, transform raster.Transform, o option.Settings, precision raster.Type, messages *job.Messages) (*Scene, error) {
	if transform == nil {
		if err := checkTarget(m, target); err != nil {
			return nil, err
		}
	}
	s := &Scene{Model: m, target: target, product: o.Product(), reprojected: transform != nil, north: crs.Describe(target.CRS).North}
	s.cells = surface.NewDomain(m.Stored.Extent(), surface.Uneven{}, 1)
	s.mapping = warp.NewMapping(m.Locator(), target, transform, precision)
	if err := s.measureSteps(); err != nil {
		return nil, err
	}
	// Halving an odd size gives cells a hair under twice as large, which count too.
	s.halved = o.Factor != 0 && o.Factor <= 0.5
	if across, down := s.averaged(s.StepX), s.averaged(s.StepY); across == 1 && down == 1 {
		messages.Note("each target cell spans %.3g x %.3g source cells, so heights are averaged by area, whatever the method", s.StepX, s.StepY)
	} else if across+down > 0 {
		messages.Note("each target cell spans about %.3g x %.3g source cells; heights are averaged along a side that spans two or more", s.StepX, s.StepY)
	}
	if precision == raster.Float32 {
		s.newRenderer = chooseRenderer[float32](s)
	} else {
		s.newRenderer = chooseRenderer[float64](s)
	}
	return s, nil
}

// checkTarget refuses a target in the source's CRS that must be a slip.
func checkTarget(m *surface.Model, target raster.Grid) error {
	source := m.Stored.Info
	if !m.Locator().Meets(raster.BoundsOf(target)) {
		return job.Errorf(job.CodeInput, "the target (%v) lies outside %s (%v); check --bbox or --like, and their CRS",
			raster.BoundsOf(target), source.Name, raster.BoundsOf(source.Grid))
	}
	sx, sy := raster.AffineOf(source.Grid).CellSize()
	tx, ty := raster.AffineOf(target).CellSize()
	if max(tx/sx, ty/sy, sx/tx, sy/ty) > maxRatio {
		return job.Errorf(job.CodeLimit, "target cells of %g x %g differ from the %g x %g of %s by more than %g times; check their units", tx, ty, sx, sy, source.Name, maxRatio)
	}
	return nil
}

// measureSteps takes the median over a few target cells, those on the source if there are any.
func (s *Scene) measureSteps() error {
	if separable, ok := s.mapping.(warp.Separable); ok {
		s.StepX, s.StepY = math.Abs(separable.X.Step()), math.Abs(separable.Y.Step())
		return nil
	}
	const samples = 7
	var mesh warp.Mesh
	var onSource, offSource struct{ across, down []float64 }
	for k := range samples * samples {
		i, j := (2*(k%samples)+1)*s.target.Width/(2*samples), (2*(k/samples)+1)*s.target.Height/(2*samples)
		if err := mesh.Locate(s.mapping, raster.Cell(i, j)); err != nil {
			return err
		}
		column, row, across, down := mesh.At(i, j)
		found := &offSource
		if s.cells.Contains(column, row) {
			found = &onSource
		}
		if across.Finite() && down.Finite() {
			found.across, found.down = append(found.across, across.Length()), append(found.down, down.Length())
		}
	}
	if len(onSource.across) == 0 {
		onSource = offSource
	}
	s.StepX, s.StepY = medianStep(onSource.across), medianStep(onSource.down)
	return nil
}

func medianStep(steps []float64) float64 {
	if len(steps) == 0 {
		return 1
	}
	slices.Sort(steps)
	return min(math.Round(steps[len(steps)/2]*1e6)/1e6, maxRatio)
}

// Locate gives the position of each cell of a window among the source's cells.
func (s *Scene) Locate(w raster.Rect, at surface.Positions) error {
	return s.mapping.Locate(w, at.Column, at.Row)
}

// NewRenderer returns a renderer for one goroutine.
func (s *Scene) NewRenderer() Renderer { return s.newRenderer() }

// Where the ratio changes across the map, interpolation fades into averaging between these steps.
const fadeStart, averagingStep = 1.9, 2

// averaged returns how far heights are averaged along a target cell's side that spans so many source cells, from 0 to 1.
func (s *Scene) averaged(step float64) float64 {
	_, constant := s.mapping.(warp.Separable)
	switch {
	case s.product != option.Height:
		return 0
	case step >= averagingStep-1e-6 || constant && s.halved:
		return 1
	case constant || !(step > fadeStart):
		return 0
	}
	t := (step - fadeStart) / (averagingStep - fadeStart)
	return t * t * (3 - 2*t)
}

// PieceSide returns the side of a square of target cells that is large beside the halo of a refined surface, or 0 for another.
func (s *Scene) PieceSide() int {
	if s.Model.Scale == 1 || min(s.averaged(s.StepX), s.averaged(s.StepY)) == 1 {
		return 0
	}
	return max(1024>>int(math.Ceil(math.Log2(max(3*s.StepX, 3*s.StepY, 1)))), 16)
}

// chooseRenderer returns the maker of the fastest renderer that suits the
// scene. The choice must not depend on the target's extent, or windows would differ.
func chooseRenderer[T raster.Float](s *Scene) func() Renderer {
	aligned, isAligned := s.mapping.(warp.Separable)
	averaged, order := s.averaged(s.StepX)+s.averaged(s.StepY), option.Order(s.product)
	narrow := raster.TypeOf[T]() == raster.Float32
	if isAligned && averaged == 2 && narrow && aligned.X.Whole() && aligned.Y.Whole() {
		return func() Renderer { return &blockAverager[T]{rest: newCellRenderer[T](s), x: aligned.X, y: aligned.Y} }
	}
	if isAligned && averaged == 0 && max(s.StepX, s.StepY) <= maxStencilStep {
		x, y := aligned.X.Finer(s.Model.Scale), aligned.Y.Finer(s.Model.Scale)
		if table := newStencilTable[T](s.Model, x, y, order); table != nil {
			return func() Renderer { return newConvolver(s, table) }
		}
		if narrow && s.Model.Operator.ReachY < bandRows/3 {
			if split := s.Model.Split(order); split != nil {
				return func() Renderer {
					return &separable{rows: newRowFinisher[float32](s, x, y), split: split, side: s.PieceSide()}
				}
			}
		}
	}
	return func() Renderer { return newCellRenderer[T](s) }
}
