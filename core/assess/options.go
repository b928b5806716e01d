package assess

import (
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/demshep/demshep/core"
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

// sharedNames are the options that core parses.
var sharedNames = []string{"band", "src-nodata", "overwrite", "threads"}

type optionEntry struct {
	core.Option
	only string // the one job that takes it, if not both do
	// set returns what the option takes if the text is not that.
	set func(o *Options, text string) (expected string)
}

var optionTable = []optionEntry{
	{core.Option{Name: "factor", Group: "grid", Value: "F[,F...]", Default: "4,8", Help: "how many times to coarsen the reference"}, "assess",
		func(o *Options, text string) string {
			o.factors = nil
			for part := range strings.SplitSeq(text, ",") {
				factor, ok := whole(part, 2, maxFactor)
				if !ok {
					return "whole numbers from 2 to " + strconv.Itoa(maxFactor) + ", as in 4,8"
				}
				if !slices.Contains(o.factors, factor) {
					o.factors = append(o.factors, factor)
				}
			}
			return ""
		}},
	{core.Option{Name: "coarsen", Group: "grid", Value: "HOW", Choices: []string{"mean", "point"}, Default: "mean",
		Help: "whether a coarse cell is the mean of its fine cells or one of them; choose what the DEMs that you resample hold"}, "assess",
		func(o *Options, text string) string {
			word := strings.ToLower(strings.TrimSpace(text))
			o.points = word == "point"
			return unless(o.points || word == "mean", "one of mean, point")
		}},
	{core.Option{Name: "border", Group: "grid", Value: "N",
		Help: "coarse cells along the frame that are not scored (5, or fewer on a small raster); 0 scores them all"}, "assess",
		func(o *Options, text string) string {
			border, ok := whole(text, 0, core.MaxSide/maxFactor)
			o.border = &border
			return unless(ok, "a whole number from 0 up")
		}},
	{core.Option{Name: "with-grass", Group: "surface", Default: "false", Help: "add v.surf.bspline of an installed GRASS GIS, which is slow"}, "assess",
		func(o *Options, text string) string {
			word := strings.ToLower(strings.TrimSpace(text))
			o.withGrass = slices.Contains([]string{"true", "yes", "on", "1"}, word)
			return unless(o.withGrass || slices.Contains([]string{"false", "no", "off", "0"}, word), "true or false")
		}},
	{core.Option{Name: "contour-interval", Group: "terrain", Value: "H",
		Help: "height between contours, in the reference's unit (a round value near 1/100 of the relief)"}, "",
		func(o *Options, text string) string { return positive(&o.interval, text) }},
	{core.Option{Name: "threshold", Group: "terrain", Value: "T",
		Help: "the report maps where heights differ by more than this (a round value near the 95th percentile)"}, "",
		func(o *Options, text string) string { return positive(&o.threshold, text) }},
	{core.Option{Name: "json", Group: "output", Value: "FILE", Help: "write the figures as JSON"}, "",
		func(o *Options, text string) string { return fileName(&o.json, text) }},
	{core.Option{Name: "report", Group: "output", Value: "FILE.html", Help: "write a self-contained page with tables and maps"}, "",
		func(o *Options, text string) string { return fileName(&o.report, text) }},
	{core.Option{Name: "difference", Group: "output", Value: "FILE.tif", Help: "write the other DEM minus the reference, as a GeoTIFF"}, "compare",
		func(o *Options, text string) string {
			o.difference, text = text, strings.ToLower(text)
			return unless(strings.HasSuffix(text, ".tif") || strings.HasSuffix(text, ".tiff"), "the name of a GeoTIFF, ending in .tif")
		}},
}

func unless(ok bool, expected string) string {
	if ok {
		return ""
	}
	return expected
}

func whole(text string, low, high float64) (int, bool) {
	number, err := strconv.ParseFloat(strings.TrimSpace(text), 64)
	return int(number), err == nil && number == math.Trunc(number) && number >= low && number <= high
}

func positive(dst *float64, text string) string {
	number, err := strconv.ParseFloat(strings.TrimSpace(text), 64)
	*dst = number
	return unless(err == nil && number > 0 && !math.IsInf(number, 0), "a number above 0, with a point for decimals")
}

// fileName refuses a leading dash, which is the next flag after a forgotten name.
func fileName(dst *string, text string) string {
	*dst = text
	return unless(strings.TrimSpace(text) != "" && !strings.HasPrefix(text, "-"), "a file name")
}

// CompareOptions describes the options that [Compare] takes.
func CompareOptions() []core.Option { return listOptions("compare") }

// AssessOptions describes the options that [Assess] takes.
func AssessOptions() []core.Option { return listOptions("assess") }

func listOptions(job string) (list []core.Option) {
	for _, entry := range optionTable {
		if entry.only == "" || entry.only == job {
			entry.Choices = slices.Clone(entry.Choices)
			list = append(list, entry.Option)
		}
	}
	for _, option := range core.ListOptions() {
		if slices.Contains(sharedNames, option.Name) {
			list = append(list, option)
		}
	}
	return list
}

// Set parses one option, by the rules of [core.Options.Set].
func (o *Options) Set(name, value string) error {
	key := strings.ReplaceAll(strings.ToLower(name), "_", "-")
	if slices.Contains(sharedNames, key) {
		return o.shared.Set(key, value)
	}
	var names []string
	for _, entry := range optionTable {
		if names = append(names, entry.Name); entry.Name != key {
			continue
		}
		changed := *o
		if expected := entry.set(&changed, value); expected != "" {
			return core.Errorf(core.CodeUsage, "--%s takes %s, not %q", key, expected, value)
		}
		changed.given = append(slices.Clone(o.given), key)
		*o = changed
		return nil
	}
	return core.Errorf(core.CodeUsage, "there is no option %q; the options are --%s", name, strings.Join(append(names, sharedNames...), ", --"))
}

// check refuses the options of the other job.
func (o Options) check(job string) error {
	for _, entry := range optionTable {
		if entry.only != "" && entry.only != job && slices.Contains(o.given, entry.Name) {
			return core.Errorf(core.CodeUsage, "--%s is an option of %s, not of %s; leave it out", entry.Name, entry.only, job)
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
