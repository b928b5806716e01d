package assess

import (
	"iter"
	"math"

	"github.com/demshep/demshep/core"
	"github.com/demshep/demshep/core/assess/internal/measure"
	"github.com/demshep/demshep/core/internal/crs"
	"github.com/demshep/demshep/core/internal/raster"
)

const (
	// A strip of each raster is held at once. It has about stripCells cells, and at most mostStripRows rows.
	stripCells    = 1 << 19
	mostStripRows = 1024

	// maxLevels bounds the work of the horizontal measure, which visits each level that crosses a square.
	maxLevels = 10000
	// usualLevels is about how many levels a DEM gets unless the user gives an interval.
	usualLevels = 100
)

func cells(w core.Window) int { return raster.Rect(w).Cells() }

func stripRows(width int) int { return min(max(1, stripCells/width), mostStripRows) }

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

// heightsOf reads a source's own cells.
func (j *job) heightsOf(source core.Source, o core.Options) heights {
	return func(w core.Window, dst []float64) error {
		return core.ReadHeights(source, o, w, dst, j.heeding())
	}
}

// flatGrid returns the reference's grid without its vertical CRS. Heights that are put on it stay as they are.
func (j *job) flatGrid() core.Grid {
	grid := raster.Placed(j.grid)
	grid.CRS = crs.Describe(grid.CRS).Flat()
	return grid
}

// planOnReference plans a source's heights on the reference's grid, until the job is closed.
func (j *job) planOnReference(source core.Source, o core.Options) (*core.Plan, error) {
	target := j.flatGrid()
	if source.Info().CRS == "" {
		target.CRS = ""
	}
	o.SetGrid(target)
	plan, err := core.NewPlan(source, withOptions(o, "dst-nodata", "nan"), j.host)
	if err == nil {
		j.closers = append(j.closers, plan.Close)
	}
	return plan, err
}

// heightsOfPlan computes a plan in its own precision, which is what a user would get.
func (j *job) heightsOfPlan(plan *core.Plan, m core.Monitor) heights {
	return func(w core.Window, dst []float64) error {
		if plan.Layout().Type == core.Float64 {
			return plan.Fill(j.ctx, core.Float64Block(w, dst).Array(), m)
		}
		j.narrow = raster.Sized(j.narrow, cells(w))
		err := plan.Fill(j.ctx, core.Float32Block(w, j.narrow).Array(), m)
		for i, z := range j.narrow {
			dst[i] = float64(z)
		}
		return err
	}
}

// adjusted returns heights times a ratio, less an offset.
func adjusted(read heights, ratio, offset float64) heights {
	if ratio == 1 && offset == 0 {
		return read
	}
	return func(w core.Window, dst []float64) error {
		err := read(w, dst)
		for i := range cells(w) {
			dst[i] = dst[i]*ratio - offset
		}
		return err
	}
}

// unitRatio returns what turns another raster's heights into the reference's unit. It is 1 unless both state theirs:
// a file that does not is taken to share the other's.
func (j *job) unitRatio(other core.Info) float64 {
	own := j.source.Info()
	ratio := metresIn(other) / metresIn(own)
	if ratio == 1 {
		return 1
	}
	statesUnit := func(info core.Info) bool { return info.Unit != "" || crs.Describe(info.CRS).Heights.Stated() }
	if statesUnit(own) && statesUnit(other) {
		j.note("the heights of %s are multiplied by %.9g, into the unit of %s", other.Name, ratio, own.Name)
		return ratio
	}
	if unitOf(other) != j.unit {
		j.warn("%s and %s do not both state the unit of their heights, and both are taken to be in %s",
			own.Name, other.Name, j.unit)
	}
	return 1
}

// widen extends a range to the heights that are not void.
func widen(low, high float64, heights []float64) (float64, float64) {
	// Comparisons pass over NaN, where min and max would return it.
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

// survey reads the reference once, to find its range and choose the contour levels. It shows each strip to visit,
// unless that is nil.
func (j *job) survey(visit func(strip core.Window, z []float64) error) error {
	j.low, j.high = math.Inf(1), math.Inf(-1)
	buffer := make([]float64, stripRows(j.grid.Width)*j.grid.Width)
	for strip := range strips(j.whole()) {
		z := buffer[:cells(strip)]
		if err := j.reference(strip, z); err != nil {
			return err
		}
		j.low, j.high = widen(j.low, j.high, z)
		if visit != nil {
			if err := visit(strip, z); err != nil {
				return err
			}
		}
		if err := j.advance(cells(strip)); err != nil {
			return err
		}
	}
	if j.low > j.high && j.options.cutline().Name != "" {
		return core.Errorf(core.CodeInput,
			"%s has no valid cell inside the cutline; check the cutline's CRS (--cutline-crs)", j.name())
	}
	if j.low > j.high {
		return core.Errorf(core.CodeInput, "%s is all void; check its nodata value (--src-nodata)", j.name())
	}
	if j.grid.CRS == "" {
		j.note("%s has no CRS, so its map units count as metres", j.name())
	}
	return j.chooseLevels()
}

func (j *job) chooseLevels() error {
	relief := j.high - j.low
	rounding := measure.Rounding(j.low, j.high)
	interval := j.options.interval
	switch {
	case interval != 0:
	case relief > rounding:
		const clearOfRounding = 10
		interval = measure.Round(max(relief/usualLevels, clearOfRounding*rounding))
	default:
		interval = 1 // Flat ground has no contour at any interval.
	}
	if count := relief / interval; count > maxLevels {
		return core.Errorf(core.CodeLimit, "--contour-interval %g gives %.0f levels between the heights %g and %g "+
			"of %s, and the limit is %d; choose a larger one", interval, count, j.low, j.high, j.name(), maxLevels)
	}
	j.levels = measure.LevelsWithin(j.low, j.high, interval)
	return nil
}
