package assess

import (
	"context"
	"fmt"
	"os"

	"github.com/demshep/demshep/core"
	"github.com/demshep/demshep/core/assess/internal/grass"
	"github.com/demshep/demshep/core/assess/internal/report"
)

// leastCoarse is the fewest coarse cells along a side that give every method its full degree.
const leastCoarse = 4

// Assess coarsens the DEM reference by each factor, resamples it back with
// demshep's methods and with GDAL's, and scores each against the reference. It
// keeps the coarse rasters in the temporary folder. Its files appear only if it succeeds.
func Assess(ctx context.Context, host core.Host, reference string, o Options, m core.Monitor) (_ *Assessment, err error) {
	defer core.Recover(&err)
	if err := o.check("assess"); err != nil {
		return nil, err
	}
	if o.factors == nil {
		o.factors = []int{4, 8}
	}
	if o.withGrass {
		if _, err := grass.Find(); err != nil {
			return nil, err
		}
	}
	j, err := openJob(ctx, host, reference, o, m)
	if err != nil {
		return nil, err
	}
	defer j.source.Close()
	borders, err := j.borders()
	if err != nil {
		return nil, err
	}
	staged, err := j.stage(j.source.Files())
	defer staged.discard()
	if err != nil {
		return nil, err
	}
	folder, err := os.MkdirTemp("", "demshep-")
	if err != nil {
		return nil, scratchFailure(err)
	}
	defer os.RemoveAll(folder)
	j.adviseCache(j.source)
	j.total = float64(cells(j.whole())) * float64(1+len(o.factors)*len(j.methods()))
	rasters, err := j.coarsen(folder)
	if err != nil {
		return nil, err
	}

	a := &Assessment{Version: core.Version, Reference: j.describe(), Coarsen: "mean"}
	if o.points {
		a.Coarsen = "point"
	}
	var sections []report.Section
	for i, c := range rasters {
		results, section, err := j.scoreTrip(c, borders[i])
		if err != nil {
			return nil, err
		}
		a.Results, sections = append(a.Results, results...), append(sections, section)
	}
	a.Best = a.ranking()[0].method
	a.Flags = methodNamed(a.bestOwn()).flags
	var page []byte
	if o.report != "" {
		page, err = j.assessmentPage(a, sections)
		if err != nil {
			return nil, err
		}
	}
	if err := j.publish(staged, a.JSON(), page); err != nil {
		return nil, err
	}
	return a, nil
}

func (j *job) methods() (chosen []method) {
	for _, m := range methods {
		if (m.name != grassMethod || j.options.withGrass) && (m.name != pointMethod || j.options.points) {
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
			return nil, core.Errorf(core.CodeInput, "%s has %d x %d cells, and --factor %d needs at least %d on each side; give a larger DEM, or a smaller factor down to 2",
				j.name(), j.grid.Width, j.grid.Height, factor, leastCoarse*factor)
		}
		border := min(defaultBorder, coarse/4)
		if j.options.border != nil {
			border = *j.options.border
		}
		if 2*border >= coarse {
			return nil, core.Errorf(core.CodeInput, "--border %d leaves nothing of %s, which has %d coarse cells on a side at factor %d; choose at most %d",
				border, j.name(), coarse, factor, (coarse-1)/2)
		}
		borders = append(borders, border)
	}
	return borders, nil
}

// coarsen surveys the reference and writes all of the coarse rasters in that one pass.
func (j *job) coarsen(folder string) ([]*coarse, error) {
	var rasters []*coarse
	for _, factor := range j.options.factors {
		c, err := j.newCoarse(factor, folder)
		if err != nil {
			return nil, err
		}
		defer c.finish()
		rasters = append(rasters, c)
	}
	err := j.survey(func(y int, row []float64) error {
		for _, c := range rasters {
			if err := c.add(y, row); err != nil {
				return err
			}
		}
		return nil
	})
	for _, c := range rasters {
		if err == nil {
			err = c.finish()
		}
	}
	return rasters, err
}

// scoreTrip scores every method on one coarse raster, and draws the figures while they are at hand.
func (j *job) scoreTrip(c *coarse, border int) (results []Result, section report.Section, err error) {
	t := &roundTrip{job: j, coarse: c}
	defer t.close()
	t.source, err = t.open(c.path)
	if err != nil {
		return nil, section, err
	}
	var contenders []*contender
	for _, m := range j.methods() {
		read, err := m.open(t)
		if err != nil {
			return nil, section, fmt.Errorf("the method %s cannot resample %s: %w", m.name, j.name(), err)
		}
		contenders = append(contenders, &contender{name: m.name, read: read})
	}
	scored := core.Window{X: border * c.factor, Y: border * c.factor,
		Width: (c.layout.Width - 2*border) * c.factor, Height: (c.layout.Height - 2*border) * c.factor}
	if err := j.score(scored, contenders, nil); err != nil {
		return nil, section, err
	}
	if contenders[0].vertical.Count() == 0 {
		return nil, section, core.Errorf(core.CodeInput, "the voids of %s leave no cell to score at factor %d; try --coarsen point, which needs fewer valid cells, or a smaller --factor or --border", j.name(), c.factor)
	}
	for _, contender := range contenders {
		score, err := j.scoreOf(contender)
		if err != nil {
			return nil, section, err
		}
		results = append(results, Result{contender.name, c.factor, border, score})
	}
	if j.options.report != "" {
		section, err = t.section(scored, contenders)
	}
	return results, section, err
}
