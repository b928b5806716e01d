package mosaic

import (
	"cmp"
	"math"
	"slices"

	"github.com/demshep/demshep/core/internal/blend"
	"github.com/demshep/demshep/core/internal/crs"
	"github.com/demshep/demshep/core/internal/raster"
)

// A step is looked for in a few small windows, so the search costs next to nothing beside a job.
const (
	probeSide = 16 // in cells
	// probesAlong is how many windows lie along each side of an overlap. The outer ones lie on its border.
	probesAlong = 6
	// mostProbed is how many pairs of sheets are tried, how many tiles of each, and how many pairs within the sheets.
	mostProbed = 6
	// leastDifferences is how many it takes to trust their median.
	leastDifferences = 8
)

// A step is worth a warning if it is one way nearly everywhere, or else if it is high. Surveys of different cell sizes
// always differ a little, and both ways.
const (
	leastOffset    = 0.05 // in metres
	leastOneWay    = 0.75 // as a share of the differences
	leastRoughStep = 1    // in metres
)

// WarnOfSteps warns if two surveys meet with a step that nothing blends, within some bounds in any CRS. joined is nil
// if there is one sheet. A file that cannot be read is passed over, since the job says so if it needs those cells.
func (m *Mosaic) WarnOfSteps(joined *Joined, system string, area raster.Bounds) {
	if m.single != nil {
		return
	}
	area, err := m.routes.outline(system, m.crs(), area)
	if err != nil {
		return
	}
	if joined == nil || joined.blending != nil || !joined.warnOfStepBetweenSheets(area) {
		m.warnOfStepWithinSheet(area)
	}
}

// differences are upper heights less lower ones: along the upper survey's rim, and wherever both have a height.
type differences struct {
	upper, lower *tile // They are the first that were found to differ.
	rim, overlap []float64
}

// probe adds the differences in some windows over the cells of an upper tile's sheet.
func (d *differences) probe(cells raster.Rect, read func(raster.Rect) (upper, lower []float64, err error)) {
	for _, y := range probeStarts(cells.Y, cells.Height) {
		for _, x := range probeStarts(cells.X, cells.Width) {
			w := raster.Rect{X: x, Y: y, Width: probeSide, Height: probeSide}
			wider := w.Grow(blend.StepHalo, blend.StepHalo)
			upper, lower, err := read(wider)
			if err != nil {
				return
			}
			for cell := range w.Tiles(1, 1) {
				at := wider.Index(cell.X, cell.Y)
				d.rim = appendValid(d.rim, blend.Step(upper, lower, wider.Width, at))
				d.overlap = appendValid(d.overlap, upper[at]-lower[at])
			}
		}
	}
}

func appendValid(values []float64, value float64) []float64 {
	if math.IsNaN(value) {
		return values
	}
	return append(values, value)
}

// probeStarts spreads windows evenly from one end of a run of cells to the other.
func probeStarts(first, count int) (starts []int) {
	windows := min((count+probeSide-1)/probeSide, probesAlong)
	for k := range windows {
		starts = append(starts, first+k*(count-probeSide)/max(windows-1, 1))
	}
	return starts
}

// warn tells of the step, if it is worth that, and whether it did. metres is the length of a unit of height.
func (d *differences) warn(m *Mosaic, metres float64, advice string) bool {
	steps := d.rim
	if len(steps) < leastDifferences {
		steps = d.overlap // The windows may have missed a ragged rim, or the holes.
	}
	if len(steps) < leastDifferences {
		return false
	}
	offset := median(steps) * metres
	oneWay := 0
	for k, step := range steps {
		if step*offset > 0 {
			oneWay++
		}
		steps[k] = math.Abs(step)
	}
	size := median(steps) * metres
	way := "above"
	if offset < 0 {
		way = "below"
	}
	switch {
	case math.Abs(offset) >= leastOffset && float64(oneWay) >= leastOneWay*float64(len(steps)):
		m.Messages.WarnOnce("step", "%s lies %s %s, with a median step of %.2f m; that often means another vertical "+
			"datum, so check their vertical CRSs. %s", d.upper.name, way, d.lower.name, math.Abs(offset), advice)
	case size >= leastRoughStep:
		m.Messages.WarnOnce("step", "%s meets %s with a median step of %.2f m, up in some places and down in others. "+
			"%s", d.upper.name, d.lower.name, size, advice)
	default:
		return false
	}
	return true
}

const adviceOnBlend = "To spread the step into the lower survey, give a distance with --blend"

// warnOfStepBetweenSheets tries the topmost pairs of sheets that meet in an area, and tells whether it warned.
func (j *Joined) warnOfStepBetweenSheets(area raster.Bounds) bool {
	m := j.mosaic
	probed := 0
	for _, upper := range slices.Backward(j.byReach.meeting(area)) {
		for _, lower := range slices.Backward(j.byReach.meeting(upper.reach)) {
			isPatch := len(lower.sheet.tiles) == 0
			if lower.level >= upper.level || isPatch {
				continue
			}
			d, err := upper.differencesFrom(lower, area)
			if err == nil && d.warn(m, upper.heightMetres(), adviceOnBlend) {
				return true
			}
			if probed++; probed == mostProbed {
				return false
			}
		}
	}
	return false
}

// heightMetres returns the length of a unit of the heights that the layer gives.
func (l *layer) heightMetres() float64 {
	metres := l.sheet.heightMetres()
	if l.conversion != nil {
		metres /= l.conversion.Gain()
	}
	return metres
}

// heightMetres returns the length of a unit of the sheet's own heights. It is negative for depths.
func (s *sheet) heightMetres() float64 {
	system := crs.Describe(s.info.CRS)
	metres := system.HeightMetres(s.info.Unit, 0)
	if system.Heights.Down {
		return -metres
	}
	return metres
}

// differencesFrom probes a few of the layer's tiles that lie on or beside a lower layer, within an area.
func (l *layer) differencesFrom(lower *layer, area raster.Bounds) (*differences, error) {
	m := l.joined.mosaic
	grid := l.sheet.info.Grid
	wanted, err := m.cellsUnder(grid, m.crs(), area)
	if err != nil {
		return nil, err
	}
	under, err := lower.cellsOn(grid)
	if err != nil {
		return nil, err
	}
	cells := wanted.Intersect(under)
	d := new(differences)
	if cells.Empty() {
		return d, nil
	}
	tiles := l.sheet.byCell.meeting(cellBounds(cells))
	for some := range slices.Chunk(tiles, len(tiles)/mostProbed+1) {
		t := some[len(some)/2]
		d.probe(t.cells.Intersect(cells), func(w raster.Rect) (own, below []float64, err error) {
			if own, err = l.heights(w); err != nil {
				return nil, nil, err
			}
			x, y := centresOf(grid, w)
			below, err = lower.plainAt(grid.CRS, x, y)
			return own, below, cmp.Or(err, m.interrupted())
		})
		if d.upper == nil && len(d.rim)+len(d.overlap) > 0 {
			d.upper = t
			d.lower = m.tileNear(t, lower.sheet)
		}
	}
	return d, nil
}

// tileNear returns a tile of a sheet that meets another tile, or else the sheet's first.
func (m *Mosaic) tileNear(t *tile, s *sheet) *tile {
	for _, other := range m.byBounds.meeting(t.bounds) {
		if other.sheet == s {
			return other
		}
	}
	return s.tiles[0]
}

// warnOfStepWithinSheet tries the topmost tiles in an area that overlap an earlier one on their own lattice.
func (m *Mosaic) warnOfStepWithinSheet(area raster.Bounds) {
	advice := adviceOnBlend
	if m.settings.Merge.Blends() {
		advice = "They count as tiles of one survey, since they overlap so little; blend them in a run of their own"
	}
	probed := 0
	for _, upper := range slices.Backward(m.byBounds.meeting(area)) {
		s := upper.sheet
		for _, lower := range s.byCell.meeting(cellBounds(upper.cells)) {
			if lower == upper {
				break
			}
			if !upper.overlaps(lower) {
				continue
			}
			wanted, err := m.cellsUnder(s.info.Grid, m.crs(), area)
			if err != nil {
				return
			}
			d := differences{upper: upper, lower: lower}
			d.probeTiles(upper.cells.Intersect(lower.cells).Intersect(wanted))
			if probed++; d.warn(m, cmp.Or(s.info.Scale, 1)*s.heightMetres(), advice) || probed == mostProbed {
				return
			}
		}
	}
}

// probeTiles is [differences.probe] for its two tiles, which lie on one sheet.
func (d *differences) probeTiles(cells raster.Rect) {
	if cells.Empty() {
		return
	}
	d.probe(cells, func(w raster.Rect) (upper, lower []float64, err error) {
		upper = make([]float64, w.Cells())
		lower = make([]float64, w.Cells())
		raster.FillVoid(upper)
		raster.FillVoid(lower)
		into := map[*tile][]float64{d.upper: upper, d.lower: lower}
		return upper, lower, eachTile(d.upper.sheet, w, func(t *tile, part raster.Rect, values []float64, _ bool) {
			if into[t] != nil {
				raster.Copy(raster.Part(raster.BlockOf(w, into[t]).Array(), part), raster.BlockOf(part, values).Array())
			}
		})
	})
}
