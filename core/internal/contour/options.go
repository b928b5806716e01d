package contour

import (
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/demshep/demshep/core/internal/crs"
	"github.com/demshep/demshep/core/internal/job"
	"github.com/demshep/demshep/core/internal/option"
	"github.com/demshep/demshep/core/internal/raster"
)

// Settings say which lines to trace, and of what surface. The zero value holds the defaults.
type Settings struct {
	Surface option.Sealed

	interval   float64 // 0 if it is to be chosen
	unit       string  // that the interval was given in; empty for the heights' own
	offset     float64
	fixed      []float64
	indexEvery *int
	minLength  *option.Length
	tolerance  option.Length
	field      string
	withZ      bool
	format     string
}

// Options is the table of the contour job.
var Options = slices.Concat(
	lineOptions.In("lines"),
	embedded(option.All.Only("dst-crs", "bbox", "bbox-crs", "operation")).In("place"),
	embedded(option.All.Only("clip").Without("cutline-all-touched")),
	embedded(option.OfSurface.Without("dst-crs", "operation", "terrain", "run")),
	layerOptions.In("output"),
	embedded(option.All.Only("overwrite", "keep-layers", "run")),
)

func embedded(shared option.Table[option.Settings]) option.Table[Settings] {
	return option.Embed(shared, func(s *Settings) *option.Sealed { return &s.Surface })
}

var lineOptions = option.Table[Settings]{
	{
		Option: option.Option{
			Name:  "interval",
			Label: "Interval",
			Kind:  option.KindLength,
			Value: "N",
			Help: "the height between lines; by default a round one that gives 20 to 50 levels. With a unit, as in " +
				"20ft, all heights of the lines are in that unit",
		},
		Set: func(s *Settings, v *option.Value) { s.interval, s.unit = parseInterval(v) },
	},
	{
		Option: option.Option{
			Name:    "offset",
			Label:   "Height from which the intervals count",
			Kind:    option.KindNumber,
			Value:   "HEIGHT",
			Default: "0",
			Help:    "the height from which the intervals count",
		},
		Set: func(s *Settings, v *option.Value) { s.offset = v.Numbers(1, 1)[0] },
	},
	{
		Option: option.Option{
			Name:  "levels",
			Label: "Only these heights",
			Kind:  option.KindNumbers,
			Value: "A,B,...",
			Help:  "trace just these heights, in place of an interval",
		},
		Set: func(s *Settings, v *option.Value) {
			count := strings.Count(v.Raw, ",") + 1
			s.fixed = slices.Compact(slices.Sorted(slices.Values(v.Numbers(count, count))))
		},
	},
	{
		Option: option.Option{
			Name:  "index",
			Label: "Levels from one index line to the next",
			Kind:  option.KindInteger,
			Value: "N",
			Help:  "mark every Nth level in the field is_index, or none for 0 (5; 4 for an interval such as 25)",
		},
		Set: func(s *Settings, v *option.Value) { s.indexEvery = &v.Integers(1, 1, 0, mostLevels)[0] },
	},
	{
		Option: option.Option{
			Name:  "min-length",
			Label: "Shortest line to keep",
			Kind:  option.KindLength,
			Value: "LENGTH",
			Help:  "leave out lines shorter than this, such as 50m; by default only loops shorter than a cell",
		},
		Set: func(s *Settings, v *option.Value) {
			s.minLength = new(option.Length)
			if number, _ := splitUnit(v.Raw); number != 0 {
				*s.minLength = v.Lengths(1, 1)[0]
			}
		},
	},
	{
		Option: option.Option{
			Name:  "tolerance",
			Label: "Tolerance",
			Kind:  option.KindLength,
			Value: "LENGTH",
			Help: "how far a line may lie from the surface's own, such as 2m; by default a thirtieth of a cell. " +
				"More gives fewer vertices",
		},
		Set: func(s *Settings, v *option.Value) { s.tolerance = v.Lengths(1, 1)[0] },
	},
}

// fieldName is what every format takes for the name of a field.
var fieldName = regexp.MustCompile(`^\pL[\pL\pN_]*$`)

var layerOptions = option.Table[Settings]{
	{
		Option: option.Option{
			Name:    "field",
			Label:   "Name of the field of heights",
			Kind:    option.KindText,
			Value:   "NAME",
			Default: heightField,
			Help:    "the name of the field of heights",
		},
		Set: func(s *Settings, v *option.Value) {
			v.Require(fieldName.MatchString(v.Raw), "a name of letters, digits and underscores")
			v.Require(!strings.EqualFold(v.Raw, indexField), "another name than that of the other field")
			s.field = v.Raw
		},
	},
	{
		Option: option.Option{
			Name:    "with-z",
			Label:   "Write 3D lines",
			Kind:    option.KindSwitch,
			Default: "false",
			Help:    "write 3D lines, with the height in each vertex",
		},
		Set: func(s *Settings, v *option.Value) { s.withZ = v.Boolean() },
	},
	{
		Option: option.Option{
			Name:  "format",
			Label: "Format",
			Kind:  option.KindText,
			Value: "DRIVER",
			Help:  "GDAL vector format, such as GPKG; by default the extension decides",
		},
		Set: func(s *Settings, v *option.Value) { s.format = v.Text() },
	},
}

func parseInterval(v *option.Value) (interval float64, unit string) {
	interval, unit = splitUnit(v.Raw)
	v.Require(interval > 0, "a number above 0 with a point for decimals, and perhaps a unit such as m or ft")
	return interval, unit
}

// splitUnit reads a finite number that a unit of length may follow. For any other text the number is -1.
func splitUnit(text string) (number float64, unit string) {
	text = strings.ToLower(strings.TrimSpace(text))
	digits := strings.TrimRight(text, "abcdefghijklmnopqrstuvwxyz")
	unit = text[len(digits):]
	number, err := strconv.ParseFloat(strings.TrimSpace(digits), 64)
	if err != nil || !raster.Finite(number) || unit != "" && crs.MetresIn(unit) == 0 {
		return -1, ""
	}
	return number, unit
}

// Check refuses options that contradict each other, whatever the data.
func (s Settings) Check() error {
	if s.fixed != nil && (s.interval != 0 || s.offset != 0 || s.indexEvery != nil) {
		return job.Errorf(job.CodeUsage, "--levels names all the heights; leave out --interval, --offset and --index")
	}
	return option.Open(&s.Surface).Check()
}
