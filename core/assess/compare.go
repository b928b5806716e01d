package assess

import (
	"context"
	"fmt"

	"github.com/demshep/demshep/core"
	"github.com/demshep/demshep/core/assess/internal/measure"
	"github.com/demshep/demshep/core/assess/internal/report"
	"github.com/demshep/demshep/core/internal/crs"
	"github.com/demshep/demshep/core/internal/cutline"
	"github.com/demshep/demshep/core/internal/raster"
)

// Compare measures how far the DEM other lies from reference, over the cells that both have. If it lies on another
// grid, it is resampled onto the reference's. With the option "level", other is empty.
// The files that the options name appear only if it succeeds.
func Compare(
	ctx context.Context, host core.Host, reference, other string, o Options, m core.Monitor,
) (_ *Comparison, err error) {
	defer core.Recover(&err)
	if err := o.checkComparison(other); err != nil {
		return nil, err
	}
	j, err := openJob(ctx, host, reference, o.shared, o, m)
	if err != nil {
		return nil, err
	}
	defer j.close()
	c, err := j.otherContender(other)
	if err != nil {
		return nil, err
	}
	if err := j.clipReference(); err != nil {
		return nil, err
	}
	staged, err := j.stage()
	defer staged.Discard()
	if err != nil {
		return nil, err
	}
	scoreAll, err := j.stageDifference(staged, c)
	if err != nil {
		return nil, err
	}

	j.total = 2 * float64(cells(j.whole()))
	if err := j.survey(nil); err != nil {
		return nil, err
	}
	if err := scoreAll(); err != nil {
		return nil, err
	}
	result, err := j.comparisonOf(c)
	if err != nil {
		return nil, err
	}
	drawPage := func() (report.Page, error) { return j.comparisonPage(result, c) }
	if err := j.publish(staged, result.JSON(), drawPage); err != nil {
		return nil, err
	}
	return result, nil
}

// otherContender returns what the reference is compared with: the level, or the other DEM.
func (j *job) otherContender(name string) (*contender, error) {
	c := &contender{name: name, volume: &measure.Volume{Threshold: j.options.threshold}}
	if level := j.options.level; level != nil {
		j.adviseCache(j.source, j.source)
		c.name = fmt.Sprintf("the level %g %s", *level, j.unit)
		c.read = func(w core.Window, dst []float64) error {
			for i := range cells(w) {
				dst[i] = *level
			}
			return nil
		}
		return c, nil
	}

	other, err := j.openInput(name, j.reading)
	if err != nil {
		return nil, err
	}
	// The difference raster is the third that passes through the cache.
	j.adviseCache(j.source, other, j.source)
	j.shareCRS(other.Info())
	j.warnOfUnlikeDatums(other.Info())
	read := j.heightsOf(other, j.reading)
	if difference := j.differenceOfGrids(other.Info()); difference != "" {
		j.note("%s is resampled onto the grid of %s, since %s", name, j.name(), difference)
		plan, err := j.planOnReference(other, j.reading)
		if err != nil {
			return nil, fmt.Errorf("%s cannot be put on the grid of %s: %w", name, j.name(), err)
		}
		read = j.heightsOfPlan(plan, j.heeding())
	}
	c.read = adjusted(read, j.unitRatio(other.Info()), 0)
	return c, nil
}

func (j *job) warnOfUnlikeDatums(other core.Info) {
	own := crs.Describe(j.grid.CRS).Heights
	theirs := crs.Describe(other.CRS).Heights
	if own.Stated() && theirs.Stated() && !own.SameReference(theirs) {
		j.warn("%s has heights in %q but %s has them in %q; they are compared as they are, "+
			"so the bias and the volumes include the shift between the two. To take it out, first run "+
			"demshep resample with --like", j.name(), own.Name, other.Name, theirs.Name)
	}
}

// clipReference voids the reference outside the cutline, which takes those cells from every figure.
func (j *job) clipReference() error {
	if j.options.cutline().Name == "" {
		return nil
	}
	polygons, err := cutline.Read(j.options.cutline(), j.grid.CRS, j.host)
	if err != nil {
		return err
	}
	j.closers = append(j.closers, polygons.Close)
	j.inputs = append(j.inputs, polygons.Files...)
	mask, err := polygons.On(raster.Placed(j.grid), raster.Route{})
	if err != nil {
		return err
	}
	unclipped := j.reference
	j.reference = func(w core.Window, dst []float64) error {
		if err := unclipped(w, dst); err != nil {
			return err
		}
		for y := range w.Height {
			cutline.Clip(mask, dst[y*w.Width:][:w.Width], w.X, w.Y+y)
		}
		return polygons.Err()
	}
	return nil
}

func (j *job) comparisonOf(c *contender) (*Comparison, error) {
	if c.vertical.Count() == 0 {
		return nil, j.errNothingInCommon(c.name)
	}
	score, err := j.scoreOf(c)
	if err != nil {
		return nil, err
	}
	return &Comparison{
		Version:   core.Version,
		Reference: j.describe(),
		Other:     c.name,
		Score:     score,
		Volume:    j.volumeOf(c),
	}, nil
}
