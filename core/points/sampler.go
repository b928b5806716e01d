package points

import (
	"context"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/demshep/demshep/core"
	"github.com/demshep/demshep/core/internal/crs"
	"github.com/demshep/demshep/core/internal/job"
	"github.com/demshep/demshep/core/internal/option"
	"github.com/demshep/demshep/core/internal/raster"
)

// Counts tell how many points were sampled, and why some of them stayed empty.
type Counts struct {
	Points   int
	Outside  int // off the raster, or with no place in its CRS
	Void     int
	Unplaced int // without coordinates
}

// A Sampler evaluates a surface at batches of points in any CRS. It serves one goroutine at a time.
type Sampler struct {
	surface   *core.Surface
	info      core.Info
	crs       crs.CRS        // of the points
	transform core.Transform // nil if the points are in the source's CRS
	adaptive  bool
	counts    Counts
	// firstX and firstY are the first point that lay outside, as it was given.
	firstX, firstY float64
}

// NewSampler reads no cells. system is the CRS of the points, in any form that GDAL
// takes, with x east or longitude. If it is empty, the points are in the
// source's CRS and the projector may be nil.
func NewSampler(source core.Source, system string, o core.Options, projector core.Projector) (_ *Sampler, err error) {
	defer core.Recover(&err)
	s := &Sampler{info: source.Info(), crs: crs.Describe(source.Info().CRS)}
	s.adaptive = settingsOf(o).Method == option.Adaptive
	if s.info.Name == "" {
		s.info.Name = "the source"
	}
	s.surface, err = core.NewSurface(source, nil, nil, withHeightsOf(system, s.crs, o, projector))
	if err != nil {
		return nil, err
	}
	if system == "" || system == s.info.CRS {
		return s, nil
	}
	if projector == nil {
		return nil, core.Errorf(core.CodeUsage, "--points-crs needs GDAL or a coordinate transform; supply one, "+
			"or give the points in the CRS of %s", s.info.Name)
	}
	own := s.crs
	s.crs, err = parseCRS(projector, system)
	if err != nil {
		return nil, err
	}
	if s.info.CRS == "" {
		return nil, core.Errorf(core.CodeInput, "%s has no CRS, so points in another cannot be placed on it; "+
			"give it with --src-crs, or leave out --points-crs", s.info.Name)
	}
	same, err := projector.SameCRS(s.crs.Horizontal, own.Horizontal)
	if err == nil && !same {
		route := raster.Route{From: s.crs.Horizontal, To: own.Horizontal, ToEpoch: s.info.Epoch}
		s.transform, err = route.Open(projector)
	}
	if err != nil {
		return nil, core.Errorf(core.CodeInput, "there is no way from the points' CRS (%s) to that of %s (%v); "+
			"check --points-crs", s.crs.Name, s.info.Name, err)
	}
	return s, nil
}

// withHeightsOf asks for heights in the points' CRS, unless the options name another. own is the source's CRS.
func withHeightsOf(system string, own crs.CRS, o core.Options, projector core.Projector) core.Options {
	settings := settingsOf(o)
	if system == "" || projector == nil || settings.DstCRS != "" {
		return o
	}
	// A CRS that cannot be read is refused later.
	given, _ := parseCRS(projector, system)
	if settings.ConvertHeights == option.Always || given.Heights.Stated() && own.Heights.Stated() {
		option.Open((*option.Sealed)(&o)).DstCRS = system
	}
	return o
}

func settingsOf(o core.Options) *option.Settings { return option.Open((*option.Sealed)(&o)) }

func parseCRS(projector core.Projector, definition string) (crs.CRS, error) {
	text, err := projector.ParseCRS(definition)
	if err != nil {
		return crs.CRS{}, core.Errorf(core.CodeUsage, "--points-crs %q is not a CRS that GDAL knows (%v); "+
			"give one such as EPSG:4326", definition, err)
	}
	return crs.Describe(text), nil
}

// Close releases the coordinate transform.
func (s *Sampler) Close() {
	if s.transform != nil {
		s.transform.Close()
		s.transform = nil
	}
}

// Sample sets out[k][i] to products[k] at (x[i], y[i]), or to NaN for a point
// outside, in a void or with NaN for a coordinate. It leaves x and y as they are.
func (s *Sampler) Sample(ctx context.Context, x, y []float64, products []core.Product, out [][]float64,
	m core.Monitor,
) (err error) {
	defer core.Recover(&err)
	if len(y) != len(x) || len(out) != len(products) {
		return core.Errorf(core.CodeUsage, "x, y and each output must have the same length, "+
			"with one output for each product")
	}
	east, north, err := s.project(x, y)
	if err != nil {
		return err
	}
	// Only the aspect is NaN on valid ground, so any other product tells which points are empty.
	telling := slices.IndexFunc(products, func(p core.Product) bool { return p != core.Aspect })
	if telling < 0 {
		telling = len(products)
		products = append(slices.Clip(products), core.Height)
		out = append(slices.Clip(out), make([]float64, len(x)))
	}
	if err := s.surface.Sample(ctx, east, north, products, out, m); err != nil {
		return err
	}
	s.counts.Points += len(x)
	for i, value := range out[telling] {
		switch {
		case !math.IsNaN(value):
		case math.IsNaN(x[i]) || math.IsNaN(y[i]):
			s.counts.Unplaced++
		case s.covers(east[i], north[i]):
			s.counts.Void++
		default:
			s.counts.Outside++
			if s.counts.Outside == 1 {
				s.firstX, s.firstY = x[i], y[i]
			}
		}
	}
	return nil
}

// project returns the points in the source's CRS.
func (s *Sampler) project(x, y []float64) (east, north []float64, err error) {
	if s.transform == nil {
		return x, y, nil
	}
	// Some versions of GDAL fail a whole batch over one coordinate that is not finite.
	unplaced := func(i int) bool { return !raster.Finite(x[i]) || !raster.Finite(y[i]) }
	east = slices.Clone(x)
	north = slices.Clone(y)
	for i := range x {
		if unplaced(i) {
			east[i], north[i] = 0, 0
		}
	}
	err = s.transform.Apply(east, north)
	for i := range x {
		if unplaced(i) {
			east[i] = math.NaN()
		}
	}
	return east, north, err
}

func (s *Sampler) covers(east, north float64) bool {
	weights, err := s.surface.Weights(east, north)
	return err == nil && len(weights) > 0
}

// Counts returns the totals over all calls of [Sampler.Sample].
func (s *Sampler) Counts() Counts { return s.counts }

// Report warns of the points that stayed empty, if any did. Call it after the last batch.
func (s *Sampler) Report(m core.Monitor) {
	c := s.counts
	var causes []string
	addCause := func(count int, cause string) {
		if count > 0 {
			causes = append(causes, fmt.Sprint(count, " ", cause))
		}
	}
	addCause(c.Outside, "outside "+s.info.Name)
	addCause(c.Void, "in voids")
	addCause(c.Unplaced, "without coordinates")
	if len(causes) == 0 {
		return
	}
	job.Warn(m, "%d of %d points left empty: %s", c.Outside+c.Void+c.Unplaced, c.Points, strings.Join(causes, ", "))
	if c.Outside > 0 && c.Outside+c.Unplaced == c.Points {
		job.Warn(m, "no point lies on %s; the first is at x = %.10g, y = %.10g. %s",
			s.info.Name, s.firstX, s.firstY, s.advice())
	}
}

// advice names the likely reason why every point missed.
func (s *Sampler) advice() string {
	x, y := s.firstX, s.firstY
	if east, north, err := s.project([]float64{y}, []float64{x}); err == nil && s.covers(east[0], north[0]) {
		return "With x and y swapped it would; x must be east or longitude"
	}
	if !s.crs.Geographic && s.info.CRS != "" && inDegrees(x, y) {
		return "If those are degrees, give --points-crs EPSG:4326"
	}
	centreX, centreY := raster.AffineOf(s.info.Grid).Apply(float64(s.info.Width)/2, float64(s.info.Height)/2)
	if s.info.CRS == "" {
		return "The raster has no CRS, so the points must be in its own coordinates"
	}
	return fmt.Sprintf("It was taken to be in %s, and the raster's centre is at x = %.10g, y = %.10g in %s; "+
		"check the points' CRS (--points-crs)", s.crs.Name, centreX, centreY, crs.Describe(s.info.CRS).Name)
}

// inDegrees tells whether coordinates could be a longitude, in either convention, and a latitude.
func inDegrees(x, y float64) bool { return math.Abs(x) <= 360 && math.Abs(y) <= 90 }
