package assess

import (
	"fmt"
	"math"

	"github.com/demshep/demshep/core"
	"github.com/demshep/demshep/core/assess/internal/report"
)

const (
	// leastCoarse is the fewest coarse cells along a side that give every method its full degree.
	leastCoarse = 4
	// defaultBorder is past the reach of every method's kernel, so that no peer is scored where it is at its worst.
	defaultBorder = 5
)

// defaultFactors are those of the paper's experiments.
var defaultFactors = []int{4, 8}

// A roundTrip is the way back from one coarse raster.
type roundTrip struct {
	*job
	coarse *coarse
	source *core.FileSource // of the coarse raster
}

// byRoundTrips returns the contest that coarsens the reference and restores it.
func (j *job) byRoundTrips() (contest, error) {
	if j.options.factors == nil {
		j.options.factors = defaultFactors
	}
	borders, err := j.borders()
	if err != nil {
		return nil, err
	}
	return func(a *Assessment, folder string) (sections []report.Section, err error) {
		a.Coarsen = "mean"
		if j.options.points {
			a.Coarsen = "point"
		}
		j.adviseCache(j.source)
		passes := 1 + len(j.options.factors)*len(j.roundTripMethods())
		j.total = float64(cells(j.whole())) * float64(passes)
		rasters, err := j.coarsen(folder)
		if err != nil {
			return nil, err
		}
		for i, c := range rasters {
			results, section, err := j.scoreTrip(c, borders[i])
			if err != nil {
				return nil, err
			}
			a.Results = append(a.Results, results...)
			sections = append(sections, section)
		}
		return sections, nil
	}, nil
}

func (j *job) roundTripMethods() (chosen []method) {
	for _, m := range methods {
		switch {
		case m.name == grassMethod && !j.options.withGrass:
		case m.name == pointMethod && !j.options.points:
		default:
			chosen = append(chosen, m)
		}
	}
	return chosen
}

// borders returns the coarse cells to leave out for each factor, and refuses a raster that is too small for one.
func (j *job) borders() (borders []int, err error) {
	side := min(j.grid.Width, j.grid.Height)
	for _, factor := range j.options.factors {
		coarse := side / factor
		if coarse < leastCoarse {
			return nil, core.Errorf(core.CodeInput, "%s has %d x %d cells, and --factor %d needs at least %d on each "+
				"side; give a larger DEM, or a smaller factor down to 2",
				j.name(), j.grid.Width, j.grid.Height, factor, leastCoarse*factor)
		}
		border := min(defaultBorder, coarse/4) // That leaves at least the middle half.
		if j.options.border != nil {
			border = *j.options.border
		}
		if 2*border >= coarse {
			return nil, core.Errorf(core.CodeInput, "--border %d leaves nothing of %s, which has %d coarse cells on a "+
				"side at factor %d; choose at most %d", border, j.name(), coarse, factor, (coarse-1)/2)
		}
		borders = append(borders, border)
	}
	return borders, nil
}

// scoreTrip scores every method on one coarse raster, and draws the figures while they are at hand.
func (j *job) scoreTrip(c *coarse, border int) (results []Result, section report.Section, err error) {
	defer j.closeSince(len(j.closers))
	t := &roundTrip{job: j, coarse: c}
	t.source, err = j.open(c.path, j.literal())
	if err != nil {
		return nil, section, err
	}
	var contenders []*contender
	for _, m := range j.roundTripMethods() {
		read, err := t.heightsBy(m)
		if err != nil {
			return nil, section, fmt.Errorf("the method %s cannot resample %s: %w", m.name, j.name(), err)
		}
		contenders = append(contenders, &contender{name: m.name, read: read})
	}
	scored := core.Window{
		X:      border * c.factor,
		Y:      border * c.factor,
		Width:  (c.layout.Width - 2*border) * c.factor,
		Height: (c.layout.Height - 2*border) * c.factor,
	}
	if err := j.score(scored, contenders, nil); err != nil {
		return nil, section, err
	}
	if contenders[0].vertical.Count() == 0 {
		return nil, section, core.Errorf(core.CodeInput, "the voids of %s leave no cell to score at factor %d; try "+
			"--coarsen point, which needs fewer valid cells, or a smaller --factor or --border", j.name(), c.factor)
	}
	results, err = j.resultsOf(contenders, c.factor, border)
	if j.options.report != "" && err == nil {
		section, err = t.section(scored, contenders)
	}
	return results, section, err
}

// literal returns the options for working files: their voids are NaN, and all else is a height.
func (j *job) literal() core.Options { return j.options.coreOptions("src-nodata", "none") }

// heightsBy resamples the coarse raster back onto the reference's grid.
func (t *roundTrip) heightsBy(m method) (heights, error) {
	switch {
	case m.name == grassMethod:
		return t.grassBSpline()
	case !m.isOwn():
		// The map of these grids has fine cells as its unit, so that it suits any CRS and any rotation.
		c := t.coarse
		side := float64(c.factor)
		source := core.Info{
			Name: c.path,
			Grid: core.Grid{GeoTransform: [6]float64{c.shift, side, 0, c.shift, 0, side}},
			Band: core.Band{Type: c.layout.Type},
		}
		if c.voids {
			source.Nodata = new(math.NaN())
		}
		return t.warped(source, core.Grid{GeoTransform: [6]float64{0, 1, 0, 0, 0, 1}}, m.name)
	}
	// A file may spell the CRS in its own way, so the target takes the coarse raster's.
	target := t.scaled(t.grid.Width, t.grid.Height, 1, 0)
	target.CRS = t.source.Info().CRS
	o := m.options(t.literal())
	o.SetGrid(target)
	plan, err := core.NewPlan(t.source, o, nil)
	if err != nil {
		return nil, err
	}
	return t.heightsOfPlan(plan, core.Monitor{}), nil
}
