package gridding

import (
	"cmp"
	"context"
	"errors"
	"math"
	"slices"
	"strings"

	"github.com/demshep/demshep/core/internal/crs"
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
	s.inputCRS = layers[0].CRS
	named, err := s.namedCRS(layers[0])
	if err != nil {
		return err
	}
	s.system = cmp.Or(named, s.inputCRS)
	if err := s.convertHeights(ctx, layers, named); err != nil {
		return err
	}
	for i := range layers {
		if err := s.project(ctx, &layers[i]); err != nil {
			return err
		}
	}
	return nil
}

func lacksCRS(l pointfile.Layer) bool { return l.CRS == "" }

// label gives the layers that have no CRS the one of --src-crs, of their columns' names, or of another layer.
// Afterwards either all have one, or none.
func (s *Surface) label(layers []pointfile.Layer) (err error) {
	given := s.settings.Shared().SrcCRS
	replacesAll := !slices.ContainsFunc(layers, lacksCRS)
	for i := range layers {
		l := &layers[i]
		switch {
		case given != "" && (l.CRS == "" || replacesAll):
			err = s.relabel(l, given)
		case given != "":
			s.messages.Note("--src-crs is taken for the inputs that have no CRS, and the others keep their own")
		case l.CRS == "" && l.Degrees:
			s.messages.Note("longitude and latitude are taken as WGS 84; for another datum give --src-crs")
			l.CRS = crs.Degrees
		}
		if err != nil {
			return err
		}
	}
	labelled := slices.IndexFunc(layers, func(l pointfile.Layer) bool { return !lacksCRS(l) })
	for i := range layers {
		l := &layers[i]
		if l.CRS == "" && labelled >= 0 {
			l.CRS = layers[labelled].CRS
			s.messages.WarnOnce(l.Name, "%s has no CRS, and is taken to be in that of %s; if it is not, give --src-crs",
				l.Name, layers[labelled].Name)
		}
		if err := checkDegrees(l); err != nil {
			return err
		}
	}
	return nil
}

// relabel puts the CRS of --src-crs in place of a layer's own.
func (s *Surface) relabel(l *pointfile.Layer, definition string) error {
	given, err := s.parseCRS("--src-crs", definition, l.CRS)
	if own := crs.Describe(l.CRS).Heights; err == nil && own.Stated() && !own.Same(crs.Describe(given).Heights) {
		s.messages.Warn("%s has the vertical CRS %q, which --src-crs replaces without converting the heights; "+
			"leave that out if the file is right", l.Name, own.Name)
	}
	l.CRS = given
	return err
}

// parseCRS returns the WKT of what an option names. A vertical CRS alone is joined to own.
func (s *Surface) parseCRS(flag, definition, own string) (system string, err error) {
	system = definition
	if s.host != nil {
		system, err = s.host.ParseCRS(definition)
	} else if crs.Describe(definition).Name == "" {
		err = errors.New("without GDAL it must be WKT")
	}
	if err != nil {
		return "", job.Errorf(job.CodeUsage, "%s %q is not a CRS that GDAL knows (%v); give one such as EPSG:25830",
			flag, definition, err)
	}
	return system, nil
}

// checkDegrees refuses coordinates that cannot be the angles that their CRS says they are.
func checkDegrees(l *pointfile.Layer) error {
	system := crs.Describe(l.CRS)
	turn := float64(system.Turn())
	if turn == 0 {
		return nil
	}
	for p := range l.Vertices() {
		if math.Abs(p.X) > turn || math.Abs(p.Y) > turn/4 {
			return job.Errorf(job.CodeInput, "%s is taken to be in %s, but x = %.10g, y = %.10g is no longitude and "+
				"latitude; give its CRS with --src-crs, or the order of its columns with --columns",
				l.Name, system.Name, p.X, p.Y)
		}
	}
	return nil
}

// namedCRS returns the CRS that --dst-crs or --like names, or nothing.
func (s *Surface) namedCRS(first pointfile.Layer) (string, error) {
	o := s.settings.Shared()
	switch {
	case o.Like != nil && o.Like.CRS != "":
		if first.CRS == "" {
			s.messages.Warn("%s has no CRS, and is taken to be in that of --like", first.Name)
		}
		return o.Like.CRS, nil
	case o.DstCRS == "":
		return "", nil
	case first.CRS == "":
		return "", job.Errorf(job.CodeInput, "%s has no CRS, so it cannot be reprojected; give it with --src-crs, "+
			"or leave out --dst-crs", first.Name)
	case s.host == nil:
		return "", job.Errorf(job.CodeUsage, "--dst-crs needs GDAL; supply a host, or stay in the points' CRS")
	case !strings.EqualFold(strings.TrimSpace(o.DstCRS), "utm"):
		return s.parseCRS("--dst-crs", o.DstCRS, first.CRS)
	}
	// The zone is the one that a raster of the same ground would get.
	ground := raster.Info{Name: first.Name, Grid: gridAround(first.Input, crs.Describe(first.CRS).Flat())}
	zoneOnly := option.Settings{DstCRS: o.DstCRS}
	if o.BBoxCRS != "" {
		zoneOnly.BBox, zoneOnly.BBoxCRS = o.BBox, o.BBoxCRS
	}
	choice, err := target.Choose(ground, zoneOnly, s.host, s.messages)
	return choice.Grid.CRS, err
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
