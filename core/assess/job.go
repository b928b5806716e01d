package assess

import (
	"cmp"
	"context"
	"iter"
	"math"

	"github.com/demshep/demshep/core"
	"github.com/demshep/demshep/core/assess/internal/measure"
	"github.com/demshep/demshep/core/internal/crs"
	jobs "github.com/demshep/demshep/core/internal/job"
	"github.com/demshep/demshep/core/internal/raster"
	"github.com/demshep/demshep/core/internal/terrain"
)

const (
	maxLevels = 10000
	// maxWidth keeps a strip of two rows of every method within memory.
	maxWidth = 1 << 20
	// stripCells is about how many cells of each raster are held at once.
	stripCells = 1 << 19
)

// heights fills dst with a window of the reference's grid, with NaN at voids.
type heights func(w core.Window, dst []float64) error

// A job is what comparing and assessing share: the reference, and the state of the run.
type job struct {
	ctx     context.Context
	host    core.Host
	options Options
	monitor core.Monitor

	source    *core.FileSource
	grid      core.Grid
	ground    *raster.Ground
	unit      string
	low, high float64 // the reference's range, once surveyed
	levels    measure.Levels

	// Progress counts the cells that are read.
	done, total float64
	warned      map[string]bool
}

// openJob must be followed by closing the job's source.
func openJob(ctx context.Context, host core.Host, reference string, o Options, m core.Monitor) (*job, error) {
	source, err := core.OpenSource(host, reference, o.shared)
	if err != nil {
		return nil, err
	}
	info := source.Info()
	if info.Width > maxWidth || float64(info.Width)*float64(info.Height) > core.MaxCells {
		_ = source.Close() // it was only read
		return nil, core.Errorf(core.CodeLimit, "%s has %d x %d cells, and the limit here is %d columns and %.0e cells; crop it first",
			reference, info.Width, info.Height, maxWidth, float64(core.MaxCells))
	}
	var doubts jobs.Messages
	ground := raster.SurveyedGround(info.Grid, host, &doubts)
	if ground.Uniform() { // only then can a missing CRS be at fault
		terrain.WarnOfDegrees(info, &doubts)
	}
	doubts.Deliver(m)
	return &job{ctx: ctx, host: host, ground: ground, options: o, monitor: m, source: source, grid: info.Grid, unit: unitOf(info), warned: map[string]bool{}}, nil
}

func unitOf(info core.Info) string {
	return cmp.Or(crs.ShortName(core.HeightMetres(info, core.Options{})), "units")
}

func (j *job) name() string { return j.source.Info().Name }

func (j *job) whole() core.Window { return core.Window{Width: j.grid.Width, Height: j.grid.Height} }

// adviseCache asks for room for two rows of each source's blocks, so that strips decode none twice.
func (j *job) adviseCache(sources ...*core.FileSource) {
	bytes := 32 << 20
	for _, source := range sources {
		info := source.Info()
		bytes += info.Width * min(info.Height, 2*max(info.BlockHeight, 256)) * info.Type.Size()
	}
	j.host.AdviseCache(int64(min(bytes, 512<<20)))
}

// advance counts cells as read, and tells whether to stop.
func (j *job) advance(cells int) error {
	j.done += float64(cells)
	if j.monitor.Progress != nil {
		j.monitor.Progress(min(j.done/j.total, 0.99))
	}
	return j.ctx.Err()
}

// warn says each thing once, although a raster is read many times.
func (j *job) warn(message string) {
	if !j.warned[message] && j.monitor.Warning != nil {
		j.monitor.Warning(message)
	}
	j.warned[message] = true
}

func (j *job) note(message string) {
	if j.monitor.Note != nil {
		j.monitor.Note(message)
	}
}

// aside is the monitor of a step whose own progress does not count.
func (j *job) aside() core.Monitor {
	return core.Monitor{Progress: func(float64) { _ = j.advance(0) }} // the step watches the context itself
}

func (j *job) heightsOf(source core.Source, o core.Options) heights {
	return func(w core.Window, dst []float64) error {
		return core.ReadHeights(source, o, w, dst, core.Monitor{Warning: j.warn})
	}
}

func (j *job) reference(w core.Window, dst []float64) error {
	return j.heightsOf(j.source, j.options.shared)(w, dst)
}

func cells(w core.Window) int { return raster.Rect(w).Cells() }

func stripRows(width int) int { return min(max(1, stripCells/width), 1024) }

// strips cuts a window into runs of whole rows.
func strips(w core.Window) iter.Seq[core.Window] {
	return func(yield func(core.Window) bool) {
		rows := stripRows(w.Width)
		for y := 0; y < w.Height; y += rows {
			if !yield(core.Window{X: w.X, Y: w.Y + y, Width: w.Width, Height: min(rows, w.Height-y)}) {
				return
			}
		}
	}
}

// widen extends a range to the heights that are not void.
func widen(low, high float64, heights []float64) (float64, float64) {
	for _, z := range heights {
		if z < low {
			low = z
		}
		if z > high {
			high = z
		}
	}
	return low, high
}

// survey reads the reference once, to find its range and choose the contour levels. It shows each row to visit.
func (j *job) survey(visit func(y int, row []float64) error) error {
	low, high := math.Inf(1), math.Inf(-1)
	z := make([]float64, stripRows(j.grid.Width)*j.grid.Width)
	for strip := range strips(j.whole()) {
		if err := j.reference(strip, z); err != nil {
			return err
		}
		low, high = widen(low, high, z[:cells(strip)])
		for y := range strip.Height {
			if err := visit(strip.Y+y, z[y*strip.Width:][:strip.Width]); err != nil {
				return err
			}
		}
		if err := j.advance(cells(strip)); err != nil {
			return err
		}
	}
	if low > high {
		return core.Errorf(core.CodeInput, "%s is all void; check its nodata value (--src-nodata)", j.name())
	}
	if j.grid.CRS == "" {
		j.note(j.name() + " has no CRS, so its map units count as metres")
	}
	interval := j.options.interval
	if interval == 0 {
		interval = 1
		if high-low > measure.Rounding(low, high) {
			interval = measure.Round(max((high-low)/100, 10*measure.Rounding(low, high)))
		}
	}
	if count := (high - low) / interval; count > maxLevels {
		return core.Errorf(core.CodeLimit, "--contour-interval %g gives %.0f levels between the heights %g and %g of %s, and the limit is %d; choose a larger one",
			interval, count, low, high, j.name(), maxLevels)
	}
	j.low, j.high, j.levels = low, high, measure.LevelsWithin(low, high, interval)
	return nil
}

// cell returns the ground shape of the cells at a row coordinate.
func (j *job) cell(row float64) measure.Cell {
	return measure.Cell(j.ground.CellAt(float64(j.grid.Width)/2, row))
}

// cellsAlong returns the shapes along a row coordinate, by the column counted from a first.
func (j *job) cellsAlong(first int, row float64) func(column int) measure.Cell {
	if j.ground.SameAlongRows() {
		cell := j.cell(row)
		return func(int) measure.Cell { return cell }
	}
	return func(column int) measure.Cell { return measure.Cell(j.ground.CellAt(float64(first+column+1), row)) }
}

// scaled returns a grid of width × height cells, step times as large as the
// reference's, whose corner lies shift cells along both of its axes.
func (j *job) scaled(width, height, step int, shift float64) core.Grid {
	fine := raster.AffineOf(j.grid)
	coarse := fine.Scaled(float64(step))
	coarse.X, coarse.Y = fine.Apply(shift, shift)
	return core.Grid{Width: width, Height: height, CRS: j.grid.CRS, GeoTransform: coarse.GeoTransform()}
}
