package gridding

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/demshep/demshep/core/internal/crs"
	"github.com/demshep/demshep/core/internal/datum"
	"github.com/demshep/demshep/core/internal/geometry"
	"github.com/demshep/demshep/core/internal/job"
	"github.com/demshep/demshep/core/internal/option"
	"github.com/demshep/demshep/core/internal/pointfile"
	"github.com/demshep/demshep/core/internal/raster"
	"github.com/demshep/demshep/core/internal/scatter"
	"github.com/demshep/demshep/core/internal/target"
)

// place gives each layer its CRS, chooses the output's, and brings all positions and heights into that.
func (s *Surface) place(ctx context.Context, layers []pointfile.Layer) error {
	if err := s.label(layers); err != nil {
		return err
	}
	for _, l := range layers {
		s.warnOfStrays(l)
	}
	lead := describe(leadOf(layers))
	wanted, err := s.chooseSystem(lead)
	if err != nil {
		return err
	}
	if err := s.convertHeights(ctx, layers, lead, wanted); err != nil {
		return err
	}
	for i := range layers {
		if err := s.project(ctx, &layers[i]); err != nil {
			return err
		}
	}
	return nil
}

// leadOf returns the layer whose CRS and heights the output has, unless the options name others. It is the first
// that has a vertical CRS, or else the first of all.
func leadOf(layers []pointfile.Layer) pointfile.Layer {
	if i := slices.IndexFunc(layers, statesHeights); i >= 0 {
		return layers[i]
	}
	return layers[0]
}

// describe returns a layer as if it were a raster of the same ground.
func describe(l pointfile.Layer) raster.Info {
	return raster.Info{Name: l.Name, Grid: gridAround(l.Input, l.CRS), Band: raster.Band{Unit: l.Unit}}
}

// chooseSystem gives the output the CRS and the unit that a raster like the lead would get. It returns what the heights
// are to be converted to, or nil.
func (s *Surface) chooseSystem(lead raster.Info) (*datum.Reference, error) {
	given := s.settings.Shared()
	o := option.Settings{
		DstCRS:         given.DstCRS,
		SrcCRS:         given.SrcCRS,
		Like:           given.Like,
		LikeEpoch:      given.LikeEpoch,
		ConvertHeights: given.ConvertHeights,
		Settled:        &raster.Grid{Width: 1, Height: 1}, // The cells are chosen later.
	}
	if given.BBoxCRS != "" {
		o.BBox, o.BBoxCRS = given.BBox, given.BBoxCRS // They may choose the UTM zone.
	}
	choice, err := target.Choose(lead, o, s.projector(), s.messages)
	if err != nil {
		return nil, err
	}
	if lead.CRS == "" && choice.Grid.CRS != "" {
		s.messages.Warn("%s has no CRS, and is taken to be in that of --like", lead.Name)
	}
	choice.TellOfHeights(lead, o, s.messages)
	s.inputCRS = lead.CRS
	s.system = choice.Grid.CRS
	s.described.CRS = s.system
	choice.Describe(&s.described, lead, *given)
	return choice.Heights, nil
}

// gridAround returns a grid that covers an input, for those who ask where it lies.
func gridAround(in scatter.Input, system string) raster.Grid {
	const (
		side = 100
		// leastExtent gives an area to points that have none, which are refused later with the cause.
		leastExtent = 1e-6
	)
	b := in.Bounds(crs.Describe(system).Turn()).Grow(leastExtent, leastExtent)
	return gridOver(b, side, side, system)
}

// project takes a layer's positions into the output's CRS.
func (s *Surface) project(ctx context.Context, l *pointfile.Layer) error {
	from, to := crs.Describe(l.CRS), crs.Describe(s.system)
	if l.CRS == "" || from.Flat() == to.Flat() {
		return nil
	}
	if same, err := s.host.SameCRS(from.Flat(), to.Flat()); same || err != nil {
		return err
	}
	transform, err := raster.Route{From: from.Flat(), To: to.Flat()}.Open(s.host)
	if err != nil {
		return job.Errorf(job.CodeInput, "there is no way from the CRS of %s (%s) to %s (%v); check both",
			l.Name, from.Name, to.Name, err)
	}
	defer transform.Close()
	apply := func(x, y, _ []float64) error {
		for i := range x {
			x[i] = from.Turn().Near(x[i], 0)
		}
		return transform.Apply(x, y)
	}
	return s.change(ctx, l, apply, "no place in "+to.Name)
}

// pointsInABatch is a number of points that PROJ converts in a tenth of a second.
const pointsInABatch = 1 << 16

// change passes a layer's vertices through a conversion in batches, and leaves out those that it loses. lack says
// what those have, for a message.
func (s *Surface) change(
	ctx context.Context, l *pointfile.Layer, convert func(x, y, z []float64) error, lack string,
) error {
	var batch []*geometry.Point
	var x, y, z []float64
	lost := 0
	flush := func() error {
		if err := cmp.Or(ctx.Err(), convert(x, y, z)); err != nil {
			return err
		}
		for i, p := range batch {
			*p = geometry.Point{X: x[i], Y: y[i], Z: z[i]}
			if !raster.Finite(x[i] + y[i] + z[i]) {
				p.Z = math.NaN()
				lost++
			}
		}
		batch, x, y, z = batch[:0], x[:0], y[:0], z[:0]
		return nil
	}
	for p := range l.Vertices() {
		if len(batch) == pointsInABatch {
			if err := flush(); err != nil {
				return err
			}
		}
		batch = append(batch, p)
		x = append(x, p.X)
		y = append(y, p.Y)
		z = append(z, p.Z)
	}
	if err := flush(); err != nil || lost == 0 {
		return err
	}
	if lost == l.Count() {
		return job.Errorf(job.CodeInput, "the points of %s have %s; check --src-crs and --dst-crs", l.Name, lack)
	}
	s.messages.WarnOnce(l.Name+lack, "of the points of %s, %d have %s; left out", l.Name, lost, lack)
	l.LeftOut += pointfile.DropVoids(l, pointfile.Nodata{None: true}, job.Monitor{})
	return nil
}
