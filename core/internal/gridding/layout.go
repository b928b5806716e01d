package gridding

import (
	"cmp"
	"math"

	"github.com/demshep/demshep/core/internal/crs"
	"github.com/demshep/demshep/core/internal/cutline"
	"github.com/demshep/demshep/core/internal/option"
	"github.com/demshep/demshep/core/internal/raster"
	"github.com/demshep/demshep/core/internal/target"
)

// chooseGrid describes the points as a raster, and leaves the rest to the rules that every job follows.
func (s *Surface) chooseGrid() (target.Choice, error) {
	o := *s.settings.Shared()
	// The points are in the output's CRS by now, and its vertical part is settled.
	flat := crs.Describe(s.system).Flat()
	o.DstCRS, o.SrcCRS = "", ""
	o.LikeEpoch = 0
	if o.Like != nil {
		like := *o.Like
		like.CRS = flat
		o.Like = &like
	}
	if err := s.placeCutline(&o.Cutline); err != nil {
		return target.Choice{}, err
	}
	source := raster.Info{Name: "the data"}
	if s.keepsLattice(o) {
		source.Grid = s.lattice.grid(s.heights.Bounds(), flat)
		if !hasCellSize(o) {
			s.messages.Note("the points lie in steps of %.6g x %.6g, which are taken for the cell size; "+
				"choose another with --resolution", s.lattice.dx, s.lattice.dy)
		}
	} else {
		source.Grid, o = s.onRoundCells(o, flat)
	}
	choice, err := target.Choose(source, o, s.projector(), s.messages)
	choice.Grid.CRS = s.system
	return choice, err
}

// placeCutline gives polygons without a CRS that of the input, as every job does, and not that of the output.
func (s *Surface) placeCutline(c *option.Cutline) error {
	if c.Name == "" || s.inputCRS == s.system {
		return nil
	}
	polygons, err := cutline.Read(*c, "", s.projector())
	if err != nil {
		return err
	}
	defer polygons.Close()
	if !polygons.HasCRS() {
		c.CRS = s.inputCRS
	}
	return nil
}

// keepsLattice tells whether the points lie on a lattice, and the options leave the cells centred on them.
func (s *Surface) keepsLattice(o option.Settings) bool {
	if s.lattice == nil || o.Aligned {
		return false
	}
	if !o.HasResolution() {
		return true
	}
	x, y := o.Resolution.X, o.Resolution.Y
	inOwnUnit := !x.OnGround || crs.Describe(s.system).Unit == 1
	return inOwnUnit && s.lattice.hasCells(x.Value, y.Value)
}

// onRoundCells returns a grid on the points' own extent, and settings that cut it into cells of a round size.
// Their edges lie on multiples of that size, so that the DEMs of neighbouring surveys fit together.
func (s *Surface) onRoundCells(o option.Settings, system string) (raster.Grid, option.Settings) {
	b := s.heights.Bounds()
	cell := suggestedCell(s.Report.Spacing, b)
	if !hasCellSize(o) {
		s.messages.Note("cells measure %g (unit: %s), to suit the points' extent and their mean spacing of %.3g; "+
			"choose another size with --resolution", cell, crs.Describe(system).MapUnit(), s.Report.Spacing)
	}
	if !hasCellSize(o) || o.Factor != 0 {
		side := option.Length{Value: cell / cmp.Or(o.Factor, 1)}
		o.Resolution = option.Pair[option.Length]{X: side, Y: side}
		o.Factor = 0
	}
	o.Aligned = o.Aligned || o.HasResolution() && o.BBox == nil
	count := func(extent float64) int { return max(int(math.Round(extent/cell)), 1) }
	return gridOver(b, count(b.Width()), count(b.Height()), system), o
}

// leastCells along the longer side still show the shape of a surface through a handful of points.
const leastCells = 32

// suggestedCell returns the round number nearest to half the spacing. Random points have their nearest neighbour at
// that distance, so larger cells would lose what the points tell.
func suggestedCell(spacing float64, b raster.Bounds) float64 {
	wanted := min(spacing/2, max(b.Width(), b.Height())/leastCells)
	exponent := int(math.Floor(math.Log10(wanted)))
	best := math.Inf(1)
	for _, tenths := range []float64{10, 20, 25, 50, 100} {
		// Dividing by a power of ten gives the float nearest to the decimal, which multiplying by 0.1 does not.
		size := tenths * math.Pow10(max(exponent-1, 0)) / math.Pow10(max(1-exponent, 0))
		if math.Abs(math.Log(size/wanted)) < math.Abs(math.Log(best/wanted)) {
			best = size
		}
	}
	return best
}

// gridOver returns the north-up grid that fills some bounds.
func gridOver(b raster.Bounds, columns, rows int, system string) raster.Grid {
	affine := raster.Affine{
		X:          b.West,
		XPerColumn: b.Width() / float64(columns),
		Y:          b.North,
		YPerRow:    -b.Height() / float64(rows),
	}
	return raster.Grid{Width: columns, Height: rows, GeoTransform: affine.GeoTransform(), CRS: system}
}
