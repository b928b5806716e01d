package fill

import (
	"math"

	"github.com/demshep/demshep/core/internal/raster"
	"github.com/demshep/demshep/core/internal/region"
)

const (
	// The grain is averaged over grainShare of a void's width, but over one cell at least.
	grainShare = 0.27
	// widestMeshStep bounds the ground that is read around the widest voids.
	widestMeshStep = 63
	// In a void that is narrower than this, a first fill tells much of the grain. In a wider one it made the error less
	// than a hundredth smaller, for half as much time again.
	widestForDraft = 8

	// The solver stops when a step moves no cell by more than these shares of the rim's relief above its plane.
	draftTolerance = 3e-2
	finalTolerance = 2e-4
)

// scalesFor returns the deviation of the Gaussian under which the grain of a void is averaged, the step of the mesh on
// which that is done, and how far around the void heights are read. All are in cells.
func scalesFor(width float64) (grainScale float64, meshStep, reach int) {
	grainScale = max(grainShare*width, 1)
	meshStep = min(2*int(grainScale/2)+1, widestMeshStep)
	return grainScale, meshStep, blurReach*meshStep + 2
}

// A site is one void and the ground around it. Its cells count from the corner of the void's box, so the fill does not
// depend on where in a raster the void lies.
type site struct {
	void   region.Region
	box    raster.Rect
	aspect float64 // A cell is so many times as wide on the ground as it is high.

	width      float64 // It is the void's typical width in cells.
	grainScale float64 // See scalesFor.
	meshStep   int

	surveyed region.Region // The slopes of these cells are measured.
	ground   region.Region // These are the surveyed cells and their neighbours.
	z        []float64     // The caller sets a height for each cell of the ground, or NaN.

	plate plate
	grain grain
}

// layOut makes this the site of a void whose box has its corner at cell (0, 0).
func (s *site) layOut(void region.Region, box raster.Rect, aspect float64) {
	s.void = void
	s.box = box
	s.aspect = aspect
	s.width = typicalWidth(&void)
	var reach int
	s.grainScale, s.meshStep, reach = scalesFor(s.width)
	s.plate.bent = void.Grow(1)
	s.surveyed = s.plate.bent.Grow(reach - 2)
	s.ground = s.surveyed.Grow(1)
	s.z = raster.Sized(s.z, s.ground.Cells)
}

// typicalWidth returns four times the area over the length of the outline, which is the side of a square.
func typicalWidth(void *region.Region) float64 {
	outline := 2*len(void.Runs) + 2*void.Cells
	top, bottom := void.Rows()
	for y := top + 1; y < bottom; y++ {
		above, own := void.Row(y-1), void.Row(y)
		for len(above) > 0 && len(own) > 0 {
			outline -= 2 * max(min(above[0].End, own[0].End)-max(above[0].First, own[0].First), 0)
			if above[0].End < own[0].End {
				above = above[1:]
			} else {
				own = own[1:]
			}
		}
	}
	return 4 * float64(void.Cells) / float64(outline)
}

// rowsAround returns the heights above and below a run of surveyed cells, and its own with one more at each end.
func (s *site) rowsAround(run region.Run) (above, own, below []float64) {
	above = s.z[s.ground.Index(run.First, run.Y-1):][:run.Len()]
	own = s.z[s.ground.Index(run.First-1, run.Y):][:run.Len()+2]
	below = s.z[s.ground.Index(run.First, run.Y+1):][:run.Len()]
	return above, own, below
}

// fill returns a height for each cell of the void, or nil if there is no height next to it.
func (s *site) fill(withinShore bool, interrupted func() error) ([]float64, error) {
	p := &s.plate
	shore := s.rangeOver(&p.bent)
	if shore.lowest > shore.highest {
		return nil, nil
	}
	p.Reset(s.void)

	// The plate is fitted to what is left above the rim's plane, so a plane is exact however soon the solver stops.
	base := s.fitPlane(p.Slots)
	base.addTo(&s.ground, s.z, -1)
	if err := s.bend(p, interrupted); err != nil {
		return nil, err
	}
	filled := make([]float64, s.void.Cells)
	for _, run := range s.void.Runs {
		copy(filled[run.Start:], region.Part(p.Slots, p.Values, run))
	}
	base.addTo(&s.void, filled, 1)

	if withinShore {
		for i, z := range filled {
			filled[i] = min(max(z, shore.lowest), shore.highest)
		}
	}
	return filled, nil
}

// bend gives the plate its shape, which follows the grain of the ground. In a narrow void it first solves a draft that
// is alike in all directions, and shows which ridges and valleys meet across the void.
func (s *site) bend(p *plate, interrupted func() error) error {
	for _, run := range p.Slots.Runs {
		copy(p.Values[run.Start:], region.Part(&s.ground, s.z, run))
	}
	for _, run := range s.void.Runs {
		clear(region.Part(p.Slots, p.Values, run))
	}
	rough := s.roughness()
	p.tension = rough.tension(s.width)
	p.spring = p.tension * rough.springShare(s.width)
	rim := s.rangeOver(p.Slots)
	relief := rim.highest - rim.lowest
	if relief == 0 {
		return nil // The rim lies in its plane, as the shore of a flattened lake does.
	}

	if s.width < widestForDraft {
		plain := make([]stiffness, s.box.Width+2)
		raster.Fill(plain, plainStiffness(s.aspect))
		p.stiffen(func(run region.Run) []stiffness { return plain[:run.Len()] })
		if err := p.Solve(draftTolerance*relief, interrupted); err != nil {
			return err
		}
		for _, run := range s.void.Runs {
			copy(region.Part(&s.ground, s.z, run), region.Part(p.Slots, p.Values, run))
		}
	}
	s.grain.measure(s, &p.bent)
	if err := interrupted(); err != nil {
		return err
	}
	p.stiffen(s.grain.along)
	return p.Solve(finalTolerance*relief, interrupted)
}

// A heightRange is the least and the greatest of some heights.
type heightRange struct{ lowest, highest float64 }

func noRange() heightRange { return heightRange{lowest: math.Inf(1), highest: math.Inf(-1)} }

// add widens the range to some heights, and passes over NaN.
func (r *heightRange) add(heights []float64) {
	for _, z := range heights {
		if z < r.lowest {
			r.lowest = z
		}
		if z > r.highest {
			r.highest = z
		}
	}
}

// rangeOver returns the range of some cells of the ground.
func (s *site) rangeOver(cells *region.Region) heightRange {
	r := noRange()
	for _, run := range cells.Runs {
		r.add(region.Part(&s.ground, s.z, run))
	}
	return r
}

// roughness measures the ground around the void.
func (s *site) roughness() (r roughness) {
	for _, run := range s.surveyed.Runs {
		above, own, below := s.rowsAround(run)
		for i := range run.Len() {
			r.add(own[i], own[i+1], own[i+2])
			r.add(above[i], own[i+1], below[i])
		}
	}
	return r
}
