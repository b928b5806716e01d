package assess

import (
	"slices"
	"strconv"

	"github.com/demshep/demshep/core"
	"github.com/demshep/demshep/core/internal/option"
)

// Options say what to measure and which files to write. The zero value holds the defaults.
type Options struct {
	interval, threshold      float64
	json, report, difference string

	level *float64 // stands in for the other DEM of a comparison
	truth string   // names the finer survey of an assessment

	// These are for round trips.
	factors   []int
	points    bool
	border    *int
	withGrass bool

	shared   core.Options // how to read, and how to run
	clipping core.Options // the cutline, which applies to the figures and not to any plan
	given    []string
}

var table = slices.Concat(
	ownOptions,
	option.Embed(cutlineOptions, func(o *Options) *option.Sealed { return (*option.Sealed)(&o.clipping) }),
	option.Embed(sharedOptions, func(o *Options) *option.Sealed { return (*option.Sealed)(&o.shared) }),
)

var (
	cutlineOptions = option.All.Only("cutline", "cutline-layer", "cutline-where", "cutline-crs")
	sharedOptions  = option.All.Only("band", "src-nodata", "src-crs", "overwrite", "threads")

	roundTripOptions = []string{"factor", "coarsen", "border", "with-grass"}

	// Each job leaves out the options of the other.
	compareTable = table.Without("truth").Without(roundTripOptions...)
	assessTable  = table.Without("level", "difference", "clip")
)

// CompareOptions describes the options that [Compare] takes.
func CompareOptions() []core.Option { return compareTable.List() }

// AssessOptions describes the options that [Assess] takes.
func AssessOptions() []core.Option { return assessTable.List() }

// Set parses one option, by the rules of [core.Options.Set].
func (o *Options) Set(name, value string) error {
	if err := table.Set(o, name, value); err != nil {
		return err
	}
	o.given = append(slices.Clone(o.given), option.Key(name))
	return nil
}

func (o Options) cutline() option.Cutline { return option.Open((*option.Sealed)(&o.clipping)).Cutline }

// checkComparison refuses the options of an assessment, and asks for exactly one thing to compare with.
func (o Options) checkComparison(other string) error {
	if err := o.checkWithin(compareTable, "compare", "assess"); err != nil {
		return err
	}
	switch {
	case other == "" && o.level == nil:
		return core.Errorf(core.CodeUsage, "the DEM to compare with is missing; give one, or a constant --level")
	case other != "" && o.level != nil:
		return core.Errorf(core.CodeUsage, "--level takes the place of %s; give only one of them", other)
	}
	return option.Open((*option.Sealed)(&o.clipping)).Check()
}

// checkAssessment refuses the options of a comparison, and those of a round trip where there is none.
func (o Options) checkAssessment() error {
	if err := o.checkWithin(assessTable, "assess", "compare"); err != nil {
		return err
	}
	for _, name := range o.given {
		if o.truth != "" && slices.Contains(roundTripOptions, name) {
			return core.Errorf(core.CodeUsage, "--%s is for round trips, and --truth makes none; leave one out", name)
		}
	}
	return nil
}

// checkWithin refuses an option that is not in a job's table, and so belongs to the other job.
func (o Options) checkWithin(own option.Table[Options], job, other string) error {
	for _, name := range o.given {
		if len(own.Only(name)) == 0 {
			return core.Errorf(core.CodeUsage, "--%s is an option of %s, not of %s; leave it out", name, other, job)
		}
	}
	return nil
}

// coreOptions returns the thread count, with pairs of a name and a value that are known to be right.
func (o Options) coreOptions(pairs ...string) core.Options {
	const mostThreads = 1024 // The option takes no more.
	threads := strconv.Itoa(min(o.shared.Threads(), mostThreads))
	return withOptions(withOptions(core.Options{}, "threads", threads), pairs...)
}

// withOptions adds pairs of a name and a value that are known to be right.
func withOptions(options core.Options, pairs ...string) core.Options {
	for pair := range slices.Chunk(pairs, 2) {
		if err := options.Set(pair[0], pair[1]); err != nil {
			panic(err)
		}
	}
	return options
}
