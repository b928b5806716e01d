package gridding

import (
	"fmt"
	"slices"
	"strings"

	"github.com/demshep/demshep/core/internal/option"
	"github.com/demshep/demshep/core/internal/pointfile"
	"github.com/demshep/demshep/core/internal/text"
)

// Settings are what the [Options] set.
type Settings struct {
	reading     pointfile.Request
	noise       float64
	maxDistance option.Length
	check       bool
	sealed      option.Sealed
}

// Shared returns the settings that every job which writes a raster has.
func (s *Settings) Shared() *option.Settings { return option.Open(&s.sealed) }

// Options is the table of the job's options.
var Options = slices.Concat(
	shared("resolution", "size", "like", "bbox", "bbox-crs", "dst-crs", "target-aligned-pixels", "crop-to-cutline"),
	reworded("factor", "make cells F times finer than the size that the points' spacing suggests"),
	inputOptions.In("source"),
	reworded("src-crs", "the CRS of the inputs that have none; if all have one, in place of that"),
	reworded("src-nodata", "the number that stands for a missing height; or none, to take even -9999 for a height"),
	shared("convert-heights"),
	surfaceOptions.In("surface"),
	reworded("no-overshoot", "stay within the heights of the points around, so that water stays flat"),
	shared("clip", "format", "type", "co", "dst-nodata", "dst-alpha", "overwrite", "keep-layers", "threads"),
)

// shared returns options of [option.All], by name or by group.
func shared(names ...string) option.Table[Settings] {
	return option.Embed(option.All.Only(names...), func(s *Settings) *option.Sealed { return &s.sealed })
}

// reworded returns an option of [option.All], with help that speaks of points.
func reworded(name, help string) option.Table[Settings] {
	table := shared(name)
	table[0].Help = help
	return table
}

// inputOptions say where the files have their heights.
var inputOptions = option.Table[Settings]{
	{
		Option: option.Option{
			Name:      "z-field",
			Label:     "Field of the heights",
			Kind:      option.KindText,
			Value:     "NAME",
			Repeats:   true,
			FilesOnly: true,
			Help: "the field or column of the heights, or geometry for the vertices' Z; give it once, or once for " +
				"each input, where auto leaves the choice",
		},
		Set: func(s *Settings, v *option.Value) {
			s.reading.Fields = append(slices.Clip(s.reading.Fields), text.Tidy(v.Text()))
		},
	},
	{
		Option: option.Option{
			Name:      "columns",
			Label:     "Columns of the coordinates and the height",
			Kind:      option.KindWords,
			Value:     "X,Y[,Z]",
			FilesOnly: true,
			Help:      "a table's columns, by name or by number",
		},
		Set: func(s *Settings, v *option.Value) {
			names := strings.Split(v.Text(), ",")
			v.Require(len(names) <= 3, "X,Y or X,Y,Z")
			s.reading.Columns = strings.Join(names[:min(len(names), 2)], ",")
			s.reading.HeightColumn = ""
			if len(names) == 3 {
				s.reading.HeightColumn = text.Tidy(names[2])
			}
		},
	},
	{
		Option: option.Option{
			Name:      "layer",
			Label:     "Layers to read",
			Kind:      option.KindText,
			Value:     "LAYER",
			Repeats:   true,
			FilesOnly: true,
			Help:      "a layer or sheet to read of a file that has several, or all; may be repeated",
		},
		Set: func(s *Settings, v *option.Value) {
			s.reading.Layers = append(slices.Clip(s.reading.Layers), v.Text())
		},
	},
	{
		Option: option.Option{
			Name:      "where",
			Label:     "Condition on the features",
			Kind:      option.KindText,
			Value:     "SQL",
			FilesOnly: true,
			Help:      "take only the features of vector files that meet a condition, such as \"class = 2\"",
		},
		Set: func(s *Settings, v *option.Value) { s.reading.Where = v.Text() },
	},
	{
		Option: option.Option{
			Name:      "encoding",
			Label:     "Encoding of the CSV file",
			Kind:      option.KindText,
			Value:     "PAGE",
			FilesOnly: true,
			Help:      "the CSV's code page, such as windows-1250, if it is not Unicode",
		},
		Set: func(s *Settings, v *option.Value) { s.reading.Encoding = v.Text() },
	},
}

// surfaceOptions say how the surface is built, and tested.
var surfaceOptions = option.Table[Settings]{
	{
		Option: option.Option{
			Name:  "noise",
			Label: "Noise in the heights",
			Kind:  option.KindNumber,
			Value: "N",
			Help: "smooth away errors of about this size in the points' heights, as a standard deviation. Without it " +
				"the surface passes through every point. Lines keep their heights",
		},
		Set: func(s *Settings, v *option.Value) {
			s.noise = v.Numbers(1, 1)[0]
			v.Require(s.noise >= 0, "a number from 0 up")
		},
	},
	{
		Option: option.Option{
			Name:  "max-distance",
			Label: "Greatest distance from the data",
			Kind:  option.KindLength,
			Value: "LENGTH",
			Help: "void what lies further from every point and line: 50m on the ground, or a bare number in the " +
				"output's units",
		},
		Set: func(s *Settings, v *option.Value) { s.maxDistance = v.Lengths(1, 1)[0] },
	},
	{
		Option: option.Option{
			Name:    "check",
			Label:   "Measure the error at points that are left out",
			Kind:    option.KindSwitch,
			Default: "false",
			Help: "first leave out a tenth of the points, and print the error there beside that of a TIN; " +
				"the result still uses them all",
		},
		Set: func(s *Settings, v *option.Value) { s.check = v.Boolean() },
	},
}

// Check refuses options that contradict each other, whatever the data.
func (s Settings) Check() error {
	o := *s.Shared()
	if !hasCellSize(o) {
		o.Factor = 1 // The points will give one.
	}
	return o.Check()
}

// hasCellSize tells whether the options fix the size of the cells.
func hasCellSize(o option.Settings) bool {
	return o.Factor != 0 || o.HasResolution() || o.Size != option.Pair[option.Count]{} || o.LikePath != ""
}

func (s Settings) nodata() pointfile.Nodata {
	return pointfile.Nodata{Value: s.Shared().SrcNodata, None: s.Shared().IgnoreNodata}
}

// recordedFlags returns those of the job's own options that change heights, for the output's metadata.
func (s Settings) recordedFlags() string {
	var words []string
	if s.noise > 0 {
		words = append(words, fmt.Sprint("--noise ", s.noise))
	}
	if s.maxDistance.Value > 0 {
		words = append(words, fmt.Sprint("--max-distance ", s.maxDistance))
	}
	return strings.Join(words, " ")
}
