package gridding

import (
	"context"
	"io"
	"math"
	"slices"

	"github.com/demshep/demshep/core/internal/crs"
	"github.com/demshep/demshep/core/internal/input"
	"github.com/demshep/demshep/core/internal/job"
	"github.com/demshep/demshep/core/internal/pointfile"
	"github.com/demshep/demshep/core/internal/raster"
	"github.com/demshep/demshep/core/internal/scatter"
	"github.com/demshep/demshep/core/internal/table"
	"github.com/demshep/demshep/core/internal/target"
)

// A Host lends a GDAL for files and coordinate systems.
type Host interface {
	raster.Host
	table.Host
}

// A Surface is built from all the inputs, in the output's CRS. It is safe for concurrent use.
type Surface struct {
	Report Report

	heights   *scatter.Surface
	settings  Settings
	host      Host // may be nil
	messages  *job.Messages
	files     []string      // all that were read
	inputCRS  string        // of the leading input
	system    string        // the output's CRS
	described raster.Layout // the output's unit, epoch and metadata
	lattice   *lattice      // nil unless the points lie on one
}

// readingShare is how much of the time to a surface goes into reading its files.
const readingShare = 0.5

// Open builds the surface through the heights in some files. The name "-" reads a table from stdin.
func Open(ctx context.Context, host Host, names []string, stdin io.Reader, settings Settings, m job.Monitor,
) (*Surface, error) {
	s, err := newSurface(ctx, host, settings)
	if err != nil {
		return nil, err
	}
	request := settings.reading
	request.Names = names
	request.Stdin = stdin
	request.Nodata = settings.nodata()
	given, err := s.givenCRS("")
	if err != nil {
		return nil, err
	}
	request.Geographic = crs.Describe(given).Geographic
	contents, err := pointfile.Read(ctx, host, request, job.Part(m, 0, readingShare))
	if err != nil {
		return nil, err
	}
	s.files = append(s.files, contents.Files...)
	return s, s.build(ctx, contents.Layers, job.Part(m, readingShare, 1))
}

// New builds the surface through points and lines, which it may change. Those with NaN are left out. The host may be
// nil if the settings need no GDAL.
func New(ctx context.Context, host Host, points scatter.Input, settings Settings, m job.Monitor) (*Surface, error) {
	s, err := newSurface(ctx, host, settings)
	if err != nil {
		return nil, err
	}
	layer := pointfile.Layer{Name: "the input", Input: points}
	for p := range layer.Vertices() {
		if !raster.Finite(p.X + p.Y) {
			p.Z = math.NaN()
		}
	}
	layer.LeftOut = pointfile.DropVoids(&layer, settings.nodata(), m)
	if err := scatter.CheckEnough(layer.Count()); err != nil {
		return nil, err
	}
	return s, s.build(ctx, []pointfile.Layer{layer}, m)
}

// newSurface checks the settings, and reads the grid of --like.
func newSurface(ctx context.Context, host Host, settings Settings) (*Surface, error) {
	if err := settings.Check(); err != nil {
		return nil, err
	}
	s := &Surface{settings: settings, host: host, messages: new(job.Messages)}
	o := s.settings.Shared()
	if o.LikePath == "" {
		return s, nil
	}
	if host == nil {
		return nil, job.Errorf(job.CodeUsage, "--like names a file, which needs GDAL; give --bbox and --size instead")
	}
	opener := &input.Opener{Host: host, Messages: s.messages, Interrupted: ctx.Err}
	defer opener.Close()
	like, files, err := opener.GridOf(o.LikePath)
	o.Like = &like.Grid
	o.LikeEpoch = like.Epoch
	s.files = files
	return s, err
}

// build takes over the layers.
func (s *Surface) build(ctx context.Context, layers []pointfile.Layer, m job.Monitor) error {
	defer s.messages.Deliver(m)
	if err := s.place(ctx, layers); err != nil {
		return err
	}
	s.messages.Deliver(m)
	all := s.join(layers)
	options, err := s.surfaceOptions(all)
	if err != nil {
		return err
	}
	if s.settings.check {
		check, err := scatter.Validate(ctx, all, options)
		if err != nil {
			return err
		}
		s.Report.Check = &check
		job.Progress(m, 0.5)
	}
	s.heights, err = scatter.New(ctx, all, options)
	if err != nil {
		return err
	}
	s.Report.Repeats = s.heights.Repeats
	s.Report.Spacing = s.heights.Spacing()
	if len(all.Lines) == 0 {
		s.lattice = latticeOf(all.Points, s.heights.Bounds(), s.Report.Spacing)
	}
	s.tellOfSurface(all)
	job.Progress(m, 1)
	return nil
}

// join moves the heights of all layers into one input, and counts them.
func (s *Surface) join(layers []pointfile.Layer) scatter.Input {
	all := layers[0].Input
	for i := range layers {
		if i > 0 {
			all.Points = append(all.Points, layers[i].Points...)
			all.Lines = append(all.Lines, layers[i].Lines...)
		}
		s.Report.LeftOut += layers[i].LeftOut
		layers[i].Input = scatter.Input{}
	}
	s.Report.Points = len(all.Points)
	s.Report.Lines = len(all.Lines)
	return all
}

func (s *Surface) surfaceOptions(all scatter.Input) (scatter.Options, error) {
	o := scatter.Options{
		Turn:        crs.Describe(s.system).Turn(),
		Noise:       s.settings.noise,
		NoOvershoot: s.settings.Shared().NoOvershoot,
		MaxDistance: s.settings.maxDistance.Value,
		Threads:     s.settings.Shared().Threads(),
	}
	if !s.settings.maxDistance.OnGround {
		return o, nil
	}
	metres, err := target.MetresPerUnit(gridAround(all, s.system), s.projector(), s.messages)
	o.MaxDistance = s.settings.maxDistance.InUnits(metres.Y)
	return o, err
}

// projector returns nil, and not a nil host within an interface, if there is no GDAL.
func (s *Surface) projector() raster.Projector {
	if s.host == nil {
		return nil
	}
	return s.host
}

func (s *Surface) tellOfSurface(all scatter.Input) {
	if repeats := s.Report.Repeats; repeats > 0 {
		s.messages.Note("points that repeat the place of another are averaged with it (%d do)", repeats)
	}
	if s.settings.noise > 0 && len(all.Points) == 0 {
		s.messages.Warn("--noise has no effect, since the input holds only lines, which keep their heights")
	}
}

// mostPointsAtOnce bounds the memory that [Surface.Heights] takes, however many points it has.
const mostPointsAtOnce = 1 << 21

// Heights sets z[i] to the height at (x[i], y[i]), or to NaN outside the hull and past --max-distance.
func (s *Surface) Heights(ctx context.Context, x, y, z []float64, m job.Monitor) error {
	for from := 0; from < len(z); from += mostPointsAtOnce {
		to := min(from+mostPointsAtOnce, len(z))
		part := job.Part(m, float64(from)/float64(len(z)), float64(to)/float64(len(z)))
		if err := s.someHeights(ctx, x[from:to], y[from:to], z[from:to], part); err != nil {
			return err
		}
	}
	return nil
}

// someHeights visits the points in an order that keeps neighbours together, so that each spline is fitted about once.
func (s *Surface) someHeights(ctx context.Context, x, y, z []float64, m job.Monitor) error {
	const pointsInATask = 1 << 13
	line := job.Pipeline[[]int32]{Threads: s.settings.Shared().Threads(), Monitor: m, Messages: s.messages}
	line.Compute = func(ctx context.Context, task []int32, _ int) (err error) {
		e := s.heights.Borrow()
		defer s.heights.Return(e)
		for _, i := range task {
			z[i], err = e.Height(ctx, x[i], y[i])
			if err != nil {
				return err
			}
		}
		return nil
	}
	finished := 0
	line.Finish = func(task []int32, _ int) (float64, error) {
		finished += len(task)
		return float64(finished) / float64(len(z)), nil
	}
	return line.Run(ctx, slices.Chunk(s.heights.Route(x, y), pointsInATask))
}
