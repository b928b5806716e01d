package assess

import (
	"errors"
	"fmt"
	"math"
	"path/filepath"
	"slices"

	"github.com/demshep/demshep/core"
	"github.com/demshep/demshep/core/assess/internal/measure"
	"github.com/demshep/demshep/core/assess/internal/report"
	"github.com/demshep/demshep/core/internal/crs"
	"github.com/demshep/demshep/core/internal/raster"
)

// noiseSteps are the levels of --noise that are tried, as multiples of the plain method's mean error, rounded up to a
// power of two. Much of that error is missing detail rather than noise, so most steps lie below it.
var noiseSteps = []float64{0.25, 0.5, 1, 2}

// A truthTest scores the methods on a DEM as it is, against a finer survey. That survey is the job's reference.
type truthTest struct {
	*job
	dem    *core.FileSource
	plain  *core.Plan // the DEM on the survey's grid, by the plain method
	ratio  float64    // turns the DEM's heights into the survey's unit
	factor int        // about how many of the survey's cells lie along one of the DEM's
}

// againstTruth returns the contest on a DEM of which the reference is a finer survey.
func (j *job) againstTruth(name string) (contest, error) {
	dem, err := j.openInput(name, j.options.shared)
	if err != nil {
		return nil, err
	}
	j.shareCRS(dem.Info())
	t := &truthTest{job: j, dem: dem, ratio: j.unitRatio(dem.Info())}
	t.plain, err = j.planOnReference(dem, methodNamed(plainMethod).options(j.options.shared))
	if err != nil {
		return nil, fmt.Errorf("%s cannot be put on the grid of %s: %w", name, j.name(), err)
	}
	// A step is the size of the survey's cells in those of the DEM. Grids that are meant alike differ by a little.
	const aboutAsFine = 1.1
	across, down := t.plain.Steps()
	step := math.Sqrt(across * down)
	if step > aboutAsFine {
		return nil, core.Errorf(core.CodeInput, "the cells of %s are %.3g times as large as those of %s; "+
			"give the coarse DEM first, and the finer survey to --truth", j.name(), step, name)
	}
	t.factor = max(int(math.Round(1/step)), 1)
	return t.run, nil
}

func (t *truthTest) run(a *Assessment, folder string) ([]report.Section, error) {
	t.adviseCache(t.source, t.dem)
	t.total = float64(cells(t.whole())) * float64(len(methods)+len(noiseSteps))
	offset, meanError, err := t.findOffset()
	if err != nil {
		return nil, err
	}
	contenders, err := t.contenders(folder, offset, meanError)
	if err != nil {
		return nil, err
	}
	if err := t.score(t.whole(), contenders, nil); err != nil {
		return nil, err
	}
	if contenders[0].vertical.Count() == 0 {
		return nil, t.errNothingInCommon(t.dem.Info().Name)
	}
	a.Coarsen = "none"
	a.Published = &Published{Name: t.dem.Info().Name, Offset: offset}
	a.Results, err = t.resultsOf(contenders, t.factor, 0)
	if err != nil || t.options.report == "" {
		return nil, err
	}
	section, _, err := t.figures(t.whole(), contenders, t.factor, 1)
	return []report.Section{section}, err
}

// findOffset surveys the reference. It returns the median of the plain method's differences from it, which is mostly
// the shift between two datums, and the mean error that is left without that.
func (t *truthTest) findOffset() (offset, meanError float64, err error) {
	read := adjusted(t.heightsOfPlan(t.plain, t.heeding()), t.ratio, 0)
	var differences measure.Sample
	var plain []float64
	err = t.survey(func(strip core.Window, truth []float64) error {
		plain = raster.Sized(plain, len(truth))
		if err := read(strip, plain); err != nil {
			return err
		}
		for i, z := range truth {
			differences.Add(plain[i] - z)
		}
		return nil
	})
	if err != nil {
		return 0, 0, err
	}
	offset, meanError = differences.MedianAndDeviation()
	if math.IsNaN(offset) {
		return 0, 0, t.errNothingInCommon(t.dem.Info().Name)
	}
	return offset, meanError, nil
}

// contenders returns demshep's methods, the levels of noise, and GDAL's methods, all less one offset.
func (t *truthTest) contenders(folder string, offset, meanError float64) ([]*contender, error) {
	copied, err := t.copyForGDAL(folder)
	if err != nil {
		return nil, err
	}
	var contenders []*contender
	for _, m := range t.truthMethods(meanError) {
		var read heights
		if !m.isOwn() {
			read, err = t.warped(copied, t.flatGrid(), m.name)
		} else {
			read, err = t.resampled(m)
		}
		if err != nil {
			return nil, fmt.Errorf("the method %s cannot resample %s: %w", m.name, t.dem.Info().Name, err)
		}
		read = adjusted(read, t.ratio, offset)
		contenders = append(contenders, &contender{name: m.name, read: read, slope: new(measure.Slope)})
	}
	return contenders, nil
}

func (t *truthTest) truthMethods(meanError float64) []method {
	chosen := slices.DeleteFunc(slices.Clone(methods), func(m method) bool { return m.name == grassMethod })
	if meanError <= measure.Rounding(t.low, t.high) {
		return chosen // The DEM is as good as the survey.
	}
	var noisy []method
	scale := math.Exp2(math.Ceil(math.Log2(meanError / t.ratio))) // Noise is given in the DEM's own unit.
	for _, step := range noiseSteps {
		noisy = append(noisy, withNoise(step*scale))
	}
	firstPeer := slices.IndexFunc(chosen, func(m method) bool { return !m.isOwn() })
	return slices.Insert(chosen, firstPeer, noisy...)
}

func (t *truthTest) resampled(m method) (heights, error) {
	plan, err := t.planOnReference(t.dem, m.options(t.options.shared))
	if err != nil {
		return nil, err
	}
	return t.heightsOfPlan(plan, t.heeding()), nil
}

// copyForGDAL writes the DEM's heights under the survey as plain floats, so that GDAL's methods get the same heights
// and voids as demshep's. The plain method's halo covers their kernels too.
func (t *truthTest) copyForGDAL(folder string) (copied core.Info, err error) {
	windows, err := t.plain.Needs(t.whole())
	if err != nil {
		return copied, err
	}
	var part raster.Rect
	for _, w := range windows {
		part = part.Union(raster.Rect(w))
	}
	info := t.dem.Info()
	copied.Name = filepath.Join(folder, "dem.tif")
	copied.Grid = gridOfWindow(info.Grid, core.Window(part))
	copied.CRS = crs.Describe(info.CRS).Flat()
	copied.Type = precisionOf(info)

	layout := core.Layout{Grid: copied.Grid, Type: copied.Type, Nodata: math.NaN()}
	file, err := t.host.CreateGeoTIFF(copied.Name, layout, workingFileOptions)
	if err != nil {
		return copied, scratchFailure(err)
	}
	defer func() { err = errors.Join(err, scratchFailure(file.Close())) }()

	read := t.heightsOf(t.dem, t.options.shared)
	var z []float64
	for strip := range strips(core.Window(part)) {
		z = raster.Sized(z, cells(strip))
		if err := read(strip, z); err != nil {
			return copied, err
		}
		if slices.ContainsFunc(z, math.IsNaN) {
			copied.Nodata = new(math.NaN())
		}
		inCopy := core.Window{Y: strip.Y - part.Y, Width: strip.Width, Height: strip.Height}
		if err := file.Write(blockOf(inCopy, z, copied.Type)); err != nil {
			return copied, scratchFailure(err)
		}
		if err := t.advance(0); err != nil {
			return copied, err
		}
	}
	return copied, nil
}
