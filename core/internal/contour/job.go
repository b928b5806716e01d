package contour

import (
	"cmp"
	"context"
	"math"
	"sync"
	"time"

	"github.com/demshep/demshep/core/internal/crs"
	"github.com/demshep/demshep/core/internal/job"
	"github.com/demshep/demshep/core/internal/option"
	"github.com/demshep/demshep/core/internal/output"
	"github.com/demshep/demshep/core/internal/raster"
	"github.com/demshep/demshep/core/internal/target"
)

// A Job traces one surface. Fill in the fields before Lattice, call [Job.ChooseLattice], set Lattice, and call
// [Job.Write].
type Job struct {
	Settings  Settings
	Name      string // of the input
	Projector raster.Projector
	Messages  *job.Messages
	Monitor   job.Monitor

	Lattice Lattice

	fineness fineness
	levels   levels
}

// Counts say what a job has written.
type Counts struct {
	Lines    int     `json:"lines"`
	Vertices int     `json:"vertices"`
	Interval float64 `json:"interval"` // 0 if the levels were given one by one
}

func (j *Job) surface() *option.Settings { return option.Open(&j.Settings.Surface) }

// DraftFactor is how many times finer than the source the grid for [Job.ChooseLattice] should be. Its cells then
// interpolate even where a reprojection stretches them, and the default lattice is the same grid.
const DraftFactor = 4

// ChooseLattice returns the grid on which to sample the surface, and the side of the windows that will be asked for.
// It takes any grid over the ground to trace, and how many source cells a cell of that spans across and down.
func (j *Job) ChooseLattice(over raster.Grid, steps option.Pair[float64]) (raster.Grid, int, error) {
	tolerance, err := j.toleranceInCells(over, steps)
	if err != nil {
		return raster.Grid{}, 0, err
	}
	j.fineness = finenessFor(tolerance, j.surface().Method == option.Adaptive)
	samples := float64(j.fineness.samples)
	columns := max(math.Round(float64(over.Width)*steps.X*samples), 1)
	rows := max(math.Round(float64(over.Height)*steps.Y*samples), 1)
	a := raster.AffineOf(over)
	across, down := float64(over.Width)/columns, float64(over.Height)/rows
	a.XPerColumn *= across
	a.YPerColumn *= across
	a.XPerRow *= down
	a.YPerRow *= down
	lattice := raster.Grid{Width: int(columns), Height: int(rows), GeoTransform: a.GeoTransform(), CRS: over.CRS}
	return lattice, j.fineness.tileSide() + 2*halo, nil
}

// toleranceInCells measures the tolerance by the longer side of a source cell.
func (j *Job) toleranceInCells(grid raster.Grid, steps option.Pair[float64]) (float64, error) {
	given := j.Settings.tolerance
	if given.Value == 0 {
		return defaultTolerance, nil
	}
	var metres option.Pair[float64]
	if given.OnGround {
		var err error
		metres, err = target.MetresPerUnit(grid, j.Projector, j.Messages)
		if err != nil {
			return 0, err
		}
	}
	width, height := raster.AffineOf(grid).CellSize()
	cells := min(given.InUnits(metres.X)/width*steps.X, given.InUnits(metres.Y)/height*steps.Y)
	if cells < leastTolerance {
		return 0, job.Errorf(job.CodeLimit, "--tolerance %v is %.2g of a cell of %s, and the least is %g; "+
			"choose a wider one", given, cells, j.Name, leastTolerance)
	}
	return cells, j.checkBare("tolerance", given, grid.CRS)
}

// checkBare refuses a bare number of degrees that must be meant as metres.
func (j *Job) checkBare(name string, length option.Length, system string) error {
	described := crs.Describe(system)
	if length.OnGround || !described.Geographic || length.Value < 1 {
		return nil
	}
	return job.Errorf(job.CodeUsage, "--%[1]s %[2]v would be in the map's unit, the %[3]s; for metres on the ground "+
		"give --%[1]s %[2]vm", name, length, described.MapUnit())
}

// Write traces the lattice into a file that has been staged, and closes that.
func (j *Job) Write(ctx context.Context, file *output.VectorFile) (Counts, error) {
	if length := j.Settings.minLength; length != nil {
		if err := j.checkBare("min-length", *length, j.Lattice.CRS); err != nil {
			return Counts{}, err
		}
	}
	if err := j.chooseLevels(ctx); err != nil {
		return Counts{}, err
	}
	lines, err := j.startLayer(ctx, file)
	if err != nil {
		return Counts{}, err
	}
	joined := newJoiner(lines.write)
	seen, err := j.trace(ctx, j.fineness.tileSide(), joined)
	if err != nil {
		return Counts{}, err
	}
	if count := joined.waiting(); count > 0 {
		j.Messages.Warn("%d ends of lines could not be joined; please report it with the input and the options", count)
		if err := joined.finishAll(); err != nil {
			return Counts{}, err
		}
	}
	if lines.counts.Lines == 0 {
		j.explainNoLines(seen, lines.tooShort)
	}
	j.Messages.Deliver(j.Monitor)
	file.Interrupted = j.interruption(ctx)
	err = file.Close()
	return lines.counts, cmp.Or(ctx.Err(), err)
}

// interruption returns a check for a long last step. It keeps calling the monitor, where some callers cancel.
func (j *Job) interruption(ctx context.Context) func() error {
	const heartbeat = 100 * time.Millisecond
	lastBeat := time.Now()
	return func() error {
		if time.Since(lastBeat) > heartbeat {
			job.Progress(j.Monitor, 1)
			lastBeat = time.Now()
		}
		return ctx.Err()
	}
}

func (j *Job) chooseLevels(ctx context.Context) error {
	s := j.Settings
	j.levels = levels{
		interval: s.interval,
		offset:   s.offset,
		fixed:    s.fixed,
		unit:     j.unitOfLevels(),
		single:   j.Lattice.Type == raster.Float32,
	}
	if s.fixed != nil {
		return nil
	}
	seen, err := j.survey(ctx, probes(j.Lattice.Grid))
	if err == nil && s.interval == 0 && seen.relief() == 0 {
		// The probes may have missed an island, or a corridor among voids.
		side := j.fineness.tileSide()
		seen, err = j.survey(ctx, raster.Whole(j.Lattice.Grid).Tiles(side, side))
	}
	if err != nil {
		return err
	}
	if s.interval == 0 {
		j.levels.interval = roundInterval(seen.relief())
		j.Messages.Note("the interval is %g; --interval sets another", j.levels.interval)
	}
	j.levels.indexEvery = roundIndex(j.levels.interval)
	if s.indexEvery != nil {
		j.levels.indexEvery = *s.indexEvery
	}
	return seen.checkInterval(j.levels, float64(j.Lattice.Width)*float64(j.Lattice.Height), j.fineness.samples)
}

// GapAt is the flats.GapAt of the job's levels. No height is a level before those have been chosen.
func (j *Job) GapAt(height float64) float64 {
	if j.levels.interval == 0 && j.levels.fixed == nil {
		return 0
	}
	return j.levels.gapAt(height)
}

// unitOfLevels returns how many of the surface's units of height make one of the interval's.
func (j *Job) unitOfLevels() float64 {
	if j.Settings.unit == "" {
		return 1
	}
	asked := crs.MetresIn(j.Settings.unit)
	own := cmp.Or(crs.MetresIn(j.Lattice.Unit), crs.Describe(j.Lattice.CRS).Heights.Unit)
	if own == 0 {
		own = crs.Describe(j.Lattice.SourceCRS).HeightMetres("", 0)
		j.Messages.Note("%s states no unit of height, which is taken to be the %s", j.Name, crs.UnitName(own))
	}
	if crs.SameLength(asked, own) {
		return 1
	}
	return asked / own
}

// A heightSpan is the lowest and the highest sample. The first is above the second if there are none.
type heightSpan struct{ low, high float64 }

// A tracedTile is what a worker makes of a tile.
type tracedTile struct {
	pieces []piece
	heightSpan
}

// trace cuts the lattice into tiles with so many squares on a side, and hands their pieces to a joiner row by row.
func (j *Job) trace(ctx context.Context, side int, lines *joiner) (heightSpan, error) {
	// The outer squares lie half beyond the grid.
	squares := raster.Between(-1, -1, j.Lattice.Width, j.Lattice.Height)
	wraps := wrapsAround(j.Lattice.Grid)
	tracers := sync.Pool{New: func() any {
		return &tracer{fineness: j.fineness, splitting: newSplitting(j.fineness.parts)}
	}}
	line := job.Pipeline[raster.Rect]{Threads: j.surface().Threads(), Monitor: j.Monitor, Messages: j.Messages}
	traced := make([]tracedTile, line.Slots())
	line.Compute = func(ctx context.Context, tile raster.Rect, slot int) (err error) {
		t := tracers.Get().(*tracer)
		defer tracers.Put(t)
		traced[slot], err = j.traceTile(ctx, t, tile, wraps)
		return err
	}
	seen, finished := nothingSeen, 0
	line.Finish = func(tile raster.Rect, slot int) (float64, error) {
		seen.low = min(seen.low, traced[slot].low)
		seen.high = max(seen.high, traced[slot].high)
		finished += tile.Cells()
		return float64(finished) / float64(squares.Cells()), lines.add(tile, traced[slot].pieces)
	}
	err := line.Run(ctx, squares.Tiles(side, side))
	return seen, err
}

var nothingSeen = heightSpan{low: math.Inf(1), high: math.Inf(-1)}

func (j *Job) traceTile(ctx context.Context, t *tracer, squares raster.Rect, wraps bool) (tracedTile, error) {
	anyValid, err := t.patch.read(ctx, j.Lattice, squares, wraps)
	if err != nil || !anyValid {
		return tracedTile{heightSpan: nothingSeen}, err
	}
	// A cubic in two dimensions leaves the range of its samples by less than this share of it.
	const overshoot = 0.3
	low, high := t.patch.low, t.patch.high
	margin := overshoot * (high - low)
	t.levels, err = j.levels.ladder(low-margin, high+margin)
	if err != nil {
		return tracedTile{}, err
	}
	fits, err := t.trace(ctx, squares)
	if !fits {
		return tracedTile{}, cmp.Or(err, j.levels.tooDense(low, high))
	}
	return tracedTile{pieces: t.pieces(), heightSpan: heightSpan{low: low, high: high}}, nil
}

// wrapsAround tells whether a grid spans the globe exactly once.
func wrapsAround(grid raster.Grid) bool {
	a := raster.AffineOf(grid)
	return a.Upright() && crs.Describe(grid.CRS).Turn().Period(a.XPerColumn, grid.Width) == grid.Width
}

func (j *Job) explainNoLines(seen heightSpan, tooShort int) {
	switch {
	case tooShort > 0:
		j.Messages.Warn("there are no lines, since all %d were too short; give a lesser --min-length", tooShort)
	case seen.low > seen.high:
		j.Messages.Warn("there are no lines, since %s has no valid cell there; check its nodata value (--src-nodata) "+
			"and the extent", j.Name)
	default:
		j.Messages.Warn("there are no lines, since the heights run from about %.6g to %.6g and pass no level; "+
			"check --interval or --levels", seen.low/j.levels.unit, seen.high/j.levels.unit)
	}
}
