package contour

import (
	"cmp"
	"context"
	"time"

	"github.com/demshep/demshep/core/internal/crs"
	"github.com/demshep/demshep/core/internal/job"
	"github.com/demshep/demshep/core/internal/option"
	"github.com/demshep/demshep/core/internal/output"
	"github.com/demshep/demshep/core/internal/raster"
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
