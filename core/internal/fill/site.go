package fill

import (
	"math"

	"github.com/demshep/demshep/core/internal/multigrid"
	"github.com/demshep/demshep/core/internal/raster"
	"github.com/demshep/demshep/core/internal/region"
)

const (
	// The grain is averaged over grainShare of a void's width, but over one cell at least.
	grainShare = 0.27
	// widestMeshStep bounds the ground that is read around the widest voids.
	widestMeshStep = 63
	// A void that is narrower than this has its grain from the ground alone, without a first fill.
	leastWidthForDraft = 2

	// The solver stops when a step moves no cell by more than these shares of the rim's relief above its plane.
	draftTolerance = 1e-3
	finalTolerance = 1e-4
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
}

// newSite lays out the site of a void whose box has its corner at cell (0, 0).
func newSite(void region.Region, box raster.Rect, aspect float64) *site {
	s := &site{void: void, box: box, aspect: aspect}
	s.width = typicalWidth(&void)
	var reach int
	s.grainScale, s.meshStep, reach = scalesFor(s.width)
	s.surveyed = void.Grow(reach - 1)
	s.ground = s.surveyed.Grow(1)
	s.z = make([]float64, s.ground.Cells)
	return s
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
	bent := s.void.Grow(1)
	lowest, highest := s.rangeOver(&bent)
	if lowest > highest {
		return nil, nil
	}
	p := plate{System: multigrid.New(s.void), bent: bent}

	// The plate is fitted to what is left above the rim's plane, so a plane is exact however soon the solver stops.
	base := s.fitPlane(p.Slots)
	base.addTo(&s.ground, s.z, -1)
	if err := s.bend(&p, interrupted); err != nil {
		return nil, err
	}
	filled := make([]float64, s.void.Cells)
	for _, run := range s.void.Runs {
		copy(filled[run.Start:], region.Part(p.Slots, p.Values, run))
	}
	base.addTo(&s.void, filled, 1)

	if withinShore {
		for i, z := range filled {
			filled[i] = min(max(z, lowest), highest)
		}
	}
	return filled, nil
}

// bend solves the plate twice. The first is a draft that is alike in all directions, and shows which ridges and valleys
// meet across the void. The second follows the grain of the ground and of that draft.
func (s *site) bend(p *plate, interrupted func() error) error {
	for _, run := range p.Slots.Runs {
		copy(p.Values[run.Start:], region.Part(&s.ground, s.z, run))
	}
	for _, run := range s.void.Runs {
		clear(region.Part(p.Slots, p.Values, run))
	}
	p.tension = s.roughness().tension(s.width)
	lowest, highest := s.rangeOver(p.Slots)
	relief := highest - lowest
	if relief == 0 {
		return nil // The rim lies in its plane, as the shore of a flattened lake does.
	}

	if s.width >= leastWidthForDraft {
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
	p.stiffen(newGrain(s, &p.bent).along)
	return p.Solve(finalTolerance*relief, interrupted)
}

// rangeOver returns the least and the greatest height among some cells of the ground.
func (s *site) rangeOver(cells *region.Region) (lowest, highest float64) {
	lowest, highest = math.Inf(1), math.Inf(-1)
	for _, run := range cells.Runs {
		for _, z := range region.Part(&s.ground, s.z, run) {
			if z < lowest {
				lowest = z
			}
			if z > highest {
				highest = z
			}
		}
	}
	return lowest, highest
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
