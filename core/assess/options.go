package assess

import (
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/demshep/demshep/core"
	"github.com/demshep/demshep/core/internal/option"
)

const (
	defaultBorder = 5
	maxFactor     = 64
)

// Options say what to measure and which files to write. The zero value holds the defaults.
type Options struct {
	interval, threshold      float64
	json, report, difference string

	factors   []int
	points    bool
	border    *int
	withGrass bool

	shared core.Options
	given  []string
}

// only names the one job that takes an option, where not both do.
var only = map[string]string{"factor": "assess", "coarsen": "assess", "border": "assess", "with-grass": "assess", "difference": "compare"}

var table = slices.Concat(ownOptions, option.Embed(sharedOptions, func(o *Options) *option.Sealed {
	return (*option.Sealed)(&o.shared)
}))

var sharedOptions = option.All.Only("band", "src-nodata", "src-crs", "overwrite", "threads")

var ownOptions = option.Table[Options]{
	{
		Option: core.Option{
			Name:    "factor",
			Group:   "grid",
			Label:   "Times coarser",
			Kind:    option.KindIntegers,
			Value:   "F[,F...]",
			Default: "4,8",
			Help:    "how many times to coarsen the reference",
		},
		Set: func(o *Options, v *option.Value) {
			o.factors = nil
			count := strings.Count(v.Raw, ",") + 1
			for _, factor := range v.Integers(count, count, 2, maxFactor) {
				if !slices.Contains(o.factors, factor) {
					o.factors = append(o.factors, factor)
				}
			}
		},
	},
	{
		Option: core.Option{
			Name:    "coarsen",
			Group:   "grid",
			Label:   "How to coarsen",
			Kind:    option.KindChoice,
			Value:   "HOW",
			Choices: []string{"mean", "point"},
			Default: "mean",
			Help: "whether a coarse cell is the mean of its fine cells or one of them; " +
				"choose what the DEMs that you resample hold",
		},
		Set: func(o *Options, v *option.Value) { o.points = v.Choice() == "point" },
	},
	{
		Option: core.Option{
			Name:  "border",
			Group: "grid",
			Label: "Coarse cells along the frame that are not scored",
			Kind:  option.KindInteger,
			Value: "N",
			Help:  "coarse cells along the frame that are not scored (5, or fewer on a small raster); 0 scores them all",
		},
		Set: func(o *Options, v *option.Value) { o.border = &v.Integers(1, 1, 0, core.MaxSide/maxFactor)[0] },
	},
	{
		Option: core.Option{
			Name:    "with-grass",
			Group:   "surface",
			Label:   "Add GRASS's v.surf.bspline",
			Kind:    option.KindSwitch,
			Default: "false",
			Help:    "add v.surf.bspline of an installed GRASS GIS, which is slow",
		},
		Set: func(o *Options, v *option.Value) { o.withGrass = v.Boolean() },
	},
	{
		Option: core.Option{
			Name:  "contour-interval",
			Group: "terrain",
			Label: "Height between contours",
			Kind:  option.KindNumber,
			Value: "H",
			Help:  "height between contours, in the reference's unit (a round value near 1/100 of the relief)",
		},
		Set: func(o *Options, v *option.Value) { o.interval = v.Positive(1, 1)[0] },
	},
	{
		Option: core.Option{
			Name:  "threshold",
			Group: "terrain",
			Label: "Least difference to map",
			Kind:  option.KindNumber,
			Value: "T",
			Help:  "the report maps where heights differ by more than this (a round value near the 95th percentile)",
		},
		Set: func(o *Options, v *option.Value) { o.threshold = v.Positive(1, 1)[0] },
	},
	{
		Option: core.Option{
			Name:  "json",
			Group: "output",
			Label: "Figures as JSON",
			Kind:  option.KindOutput,
			Value: "FILE",
			Help:  "write the figures as JSON; to the command, - means print them in place of the table",
		},
		Set: func(o *Options, v *option.Value) { o.json = v.FileName() },
	},
	{
		Option: core.Option{
			Name:  "report",
			Group: "output",
			Label: "Report",
			Kind:  option.KindOutput,
			Value: "FILE.html",
			Help:  "write a self-contained page with tables and maps",
		},
		Set: func(o *Options, v *option.Value) { o.report = v.FileName() },
	},
	{
		Option: core.Option{
			Name:  "difference",
			Group: "output",
			Label: "Difference",
			Kind:  option.KindOutput,
			Value: "FILE.tif",
			Help:  "write the other DEM minus the reference, as a GeoTIFF",
		},
		Set: func(o *Options, v *option.Value) {
			ending := strings.ToLower(filepath.Ext(v.Raw))
			v.Require(ending == ".tif" || ending == ".tiff", "the name of a GeoTIFF, ending in .tif")
			o.difference = v.Raw
		},
	},
}

// CompareOptions describes the options that [Compare] takes.
func CompareOptions() []core.Option { return listOptions("compare") }

// AssessOptions describes the options that [Assess] takes.
func AssessOptions() []core.Option { return listOptions("assess") }

func takes(job, name string) bool { return only[name] == "" || only[name] == job }

func listOptions(job string) []core.Option {
	return slices.DeleteFunc(table.List(), func(o core.Option) bool { return !takes(job, o.Name) })
}

// Set parses one option, by the rules of [core.Options.Set].
func (o *Options) Set(name, value string) error {
	if err := table.Set(o, name, value); err != nil {
		return err
	}
	o.given = append(slices.Clone(o.given), option.Key(name))
	return nil
}

// check refuses the options of the other job.
func (o Options) check(job string) error {
	for _, name := range o.given {
		if !takes(job, name) {
			return core.Errorf(core.CodeUsage, "--%s is an option of %s, not of %s; leave it out", name, only[name], job)
		}
	}
	return nil
}

// coreOptions sets pairs of a name and a value that are known to be right, beside the thread count.
func (o Options) coreOptions(pairs ...string) (options core.Options) {
	pairs = append([]string{"threads", strconv.Itoa(min(o.shared.Threads(), 1024))}, pairs...)
	for pair := range slices.Chunk(pairs, 2) {
		if err := options.Set(pair[0], pair[1]); err != nil {
			panic(err)
		}
	}
	return options
}
