package assess

import (
	"context"
	"os"

	"github.com/demshep/demshep/core"
	"github.com/demshep/demshep/core/assess/internal/grass"
	"github.com/demshep/demshep/core/assess/internal/report"
)

// Assess ranks demshep's methods and GDAL's on a DEM. With the option "truth" it resamples the DEM onto that finer
// survey, and scores each method against it. Otherwise it coarsens the DEM by each factor, resamples it back, and
// scores each method against the DEM itself. It keeps its working files in the temporary folder.
// The files that the options name appear only if it succeeds.
func Assess(ctx context.Context, host core.Host, dem string, o Options, m core.Monitor) (_ *Assessment, err error) {
	defer core.Recover(&err)
	if err := o.checkAssessment(); err != nil {
		return nil, err
	}
	if o.withGrass {
		if _, err := grass.Find(); err != nil {
			return nil, err
		}
	}
	reference, reading := dem, o.shared
	if o.truth != "" {
		// The options that say how to read the DEM do not hold for another survey.
		reference, reading = o.truth, o.coreOptions()
	}
	j, err := openJob(ctx, host, reference, reading, o, m)
	if err != nil {
		return nil, err
	}
	defer j.close()

	var trial contest
	if o.truth != "" {
		trial, err = j.againstTruth(dem)
	} else {
		trial, err = j.byRoundTrips()
	}
	if err != nil {
		return nil, err
	}
	return j.hold(trial)
}

// A contest scores the methods, with its working files in a folder. It adds their results to an assessment, and returns
// the figures for the report, if one is wanted.
type contest func(a *Assessment, folder string) ([]report.Section, error)

// hold runs a contest whose inputs have been checked, and publishes what it finds.
func (j *job) hold(trial contest) (*Assessment, error) {
	staged, err := j.stage()
	defer staged.Discard()
	if err != nil {
		return nil, err
	}
	folder, err := os.MkdirTemp("", "demshep-")
	if err != nil {
		return nil, scratchFailure(err)
	}
	defer os.RemoveAll(folder)
	defer j.closeSince(len(j.closers)) // Windows removes no file that is open.

	a := &Assessment{Version: core.Version}
	sections, err := trial(a, folder)
	if err != nil {
		return nil, err
	}
	a.Reference = j.describe()
	a.Best = a.ranking()[0].method
	a.Flags = methodNamed(a.bestOwn()).flags
	drawPage := func() (report.Page, error) { return j.assessmentPage(a, sections) }
	if err := j.publish(staged, a.JSON(), drawPage); err != nil {
		return nil, err
	}
	return a, nil
}

// resultsOf returns the scores of contenders that have been measured.
func (j *job) resultsOf(contenders []*contender, factor, border int) ([]Result, error) {
	var results []Result
	for _, c := range contenders {
		score, err := j.scoreOf(c)
		if err != nil {
			return nil, err
		}
		result := Result{Method: c.name, Factor: factor, Border: border, Score: score}
		if c.slope != nil && c.slope.Count() > 0 {
			result.Slope = new(c.slope.Mean())
		}
		results = append(results, result)
	}
	return results, nil
}

func scratchFailure(err error) error {
	if err == nil || core.CodeOf(err) != core.CodeIO {
		return err
	}
	return core.Errorf(core.CodeIO, "a working file could not be written (%w); "+
		"free some space in the temporary folder, or point TMPDIR at another", err)
}
