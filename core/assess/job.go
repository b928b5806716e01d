package assess

import (
	"cmp"
	"context"
	"fmt"

	"github.com/demshep/demshep/core"
	"github.com/demshep/demshep/core/assess/internal/measure"
	"github.com/demshep/demshep/core/internal/crs"
	jobs "github.com/demshep/demshep/core/internal/job"
	"github.com/demshep/demshep/core/internal/raster"
	"github.com/demshep/demshep/core/internal/terrain"
)

// maxWidth keeps a strip of two rows of every method within memory.
const maxWidth = 1 << 20

// heights fills dst with a window of the reference's grid, with NaN at voids.
type heights func(w core.Window, dst []float64) error

// A job is what comparing and assessing share: the reference, and the state of the run.
type job struct {
	ctx     context.Context
	host    core.Host
	options Options
	monitor core.Monitor

	// These describe the reference.
	source    *core.FileSource
	reading   core.Options // how its stored values become heights
	reference heights
	grid      core.Grid
	ground    *raster.Ground
	unit      string
	low, high float64 // its range, once surveyed
	levels    measure.Levels

	narrow  []float32 // a strip on its way from a plan
	inputs  []string  // the files that the job reads
	closers []func()  // of all that it has opened

	// Progress counts the cells that are read.
	done, total float64
	said        map[string]bool
}

// openJob opens the reference with the given options. It must be followed by [job.close].
func openJob(
	ctx context.Context, host core.Host, name string, reading core.Options, o Options, m core.Monitor,
) (*job, error) {
	j := &job{ctx: ctx, host: host, options: o, monitor: m, reading: reading, said: map[string]bool{}}
	source, err := j.openInput(name, reading)
	if err != nil {
		return nil, err
	}
	info := source.Info()
	if info.Width > maxWidth || float64(info.Width)*float64(info.Height) > core.MaxCells {
		j.close()
		return nil, core.Errorf(core.CodeLimit,
			"%s has %d x %d cells, and the limit here is %d columns and %.0e cells; crop it first",
			name, info.Width, info.Height, maxWidth, float64(core.MaxCells))
	}
	j.source = source
	j.reference = j.heightsOf(source, reading)
	j.grid = info.Grid
	j.unit = unitOf(info)

	var doubts jobs.Messages
	j.ground = raster.SurveyedGround(info.Grid, host, &doubts)
	if j.ground.Uniform() { // Only then can a missing CRS be at fault.
		terrain.WarnOfDegrees(info, &doubts)
	}
	doubts.Deliver(m)
	return j, nil
}

// open opens a raster until the job is closed.
func (j *job) open(name string, o core.Options) (*core.FileSource, error) {
	source, err := core.OpenSourceContext(j.ctx, j.host, name, o, j.aside())
	if err != nil {
		return nil, err
	}
	j.closers = append(j.closers, func() { _ = source.Close() }) // It was only read.
	return source, nil
}

// openInput is open for a raster of the user's, which no output may replace.
func (j *job) openInput(name string, o core.Options) (*core.FileSource, error) {
	source, err := j.open(name, o)
	if err == nil {
		j.inputs = append(j.inputs, source.Files()...)
	}
	return source, err
}

// closeSince closes what was opened after the job had so many closers, the latest first.
func (j *job) closeSince(count int) {
	for len(j.closers) > count {
		last := len(j.closers) - 1
		j.closers[last]()
		j.closers = j.closers[:last]
	}
}

func (j *job) close() { j.closeSince(0) }

func unitOf(info core.Info) string { return cmp.Or(crs.ShortName(metresIn(info)), "units") }

// metresIn returns the metres in one unit of a raster's heights.
func metresIn(info core.Info) float64 { return core.HeightMetres(info, core.Options{}) }

func (j *job) name() string { return j.source.Info().Name }

func (j *job) whole() core.Window { return core.Window{Width: j.grid.Width, Height: j.grid.Height} }

// adviseCache asks for room for two rows of each source's blocks, so that strips decode none twice.
func (j *job) adviseCache(sources ...*core.FileSource) {
	const leastBytes, mostBytes, usualBlockRows = 32 << 20, 512 << 20, 256
	bytes := leastBytes
	for _, source := range sources {
		info := source.Info()
		rows := min(info.Height, 2*max(info.BlockHeight, usualBlockRows))
		bytes += info.Width * rows * info.Type.Size()
	}
	j.host.AdviseCache(int64(min(bytes, mostBytes)))
}

// advance counts cells as read, and tells whether to stop.
func (j *job) advance(cells int) error {
	const beforePublishing = 0.99
	j.done += float64(cells)
	jobs.Progress(j.monitor, min(j.done/max(j.total, 1), beforePublishing))
	return j.ctx.Err()
}

// sayOnce passes a message to a listener the first time only, since a raster is read many times.
func (j *job) sayOnce(listener func(string), message string) {
	if !j.said[message] && listener != nil {
		listener(message)
	}
	j.said[message] = true
}

func (j *job) warn(format string, args ...any) {
	j.sayOnce(j.monitor.Warning, fmt.Sprintf(format, args...))
}

func (j *job) note(format string, args ...any) {
	j.sayOnce(j.monitor.Note, fmt.Sprintf(format, args...))
}

// aside is the monitor of a step whose own progress does not count. Such a step watches the context itself.
func (j *job) aside() core.Monitor {
	return core.Monitor{Progress: func(float64) { _ = j.advance(0) }}
}

// heeding is aside for a step on the user's own rasters, whose warnings count.
func (j *job) heeding() core.Monitor {
	m := j.aside()
	m.Warning = func(message string) { j.warn("%s", message) }
	return m
}

// cell returns the ground shape of the cells at a row coordinate.
func (j *job) cell(row float64) measure.Cell {
	return measure.Cell(j.ground.CellAt(float64(j.grid.Width)/2, row))
}

// shapes gives the ground shape at each step of one cell along a row.
type shapes func(step int) measure.Cell

// shapesFrom returns the shapes from a position on. Positions count cells from the grid's corner.
func (j *job) shapesFrom(column, row float64) shapes {
	if j.ground.SameAlongRows() {
		cell := j.cell(row)
		return func(int) measure.Cell { return cell }
	}
	return func(step int) measure.Cell { return measure.Cell(j.ground.CellAt(column+float64(step), row)) }
}

// scaled returns a grid of width × height cells, step times as large as the
// reference's, whose corner lies shift cells along both of its axes.
func (j *job) scaled(width, height, step int, shift float64) core.Grid {
	fine := raster.AffineOf(j.grid)
	coarse := fine.Scaled(float64(step))
	coarse.X, coarse.Y = fine.Apply(shift, shift)
	return core.Grid{Width: width, Height: height, CRS: j.grid.CRS, GeoTransform: coarse.GeoTransform()}
}
