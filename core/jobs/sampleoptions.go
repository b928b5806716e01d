package jobs

import (
	"slices"
	"strings"

	"github.com/demshep/demshep/core"
	"github.com/demshep/demshep/core/internal/option"
	"github.com/demshep/demshep/core/points"
)

// sampleSettings are what the options of sample set.
type sampleSettings struct {
	job    points.Job
	shared core.Options
}

var sampleOptions = slices.Concat(
	tableOptions.In("points"),
	option.Embed(
		slices.Concat(option.OfSurface, option.All.Only("overwrite", "keep-layers")),
		func(s *sampleSettings) *option.Sealed { return (*option.Sealed)(&s.shared) },
	),
)

// productNames are the choices of derive's --product.
var productNames = option.All.Only("product")[0].Choices

// tableOptions say how the table of points is read and written.
var tableOptions = option.Table[sampleSettings]{
	{
		Option: core.Option{
			Name:    "product",
			Label:   "What to add after the height",
			Kind:    option.KindChoices,
			Value:   "LIST",
			Choices: productNames,
			Repeats: true,
			Help:    "what to add after the height",
		},
		Set: func(s *sampleSettings, v *option.Value) {
			_, err := points.ParseProducts(v.Raw)
			v.Require(err == nil, "one of "+strings.Join(productNames, ", ")+", or a list of them")
			s.job.Products += "," + v.Raw
		},
	},
	{
		Option: core.Option{
			Name:  "step",
			Label: "Distance between the points of a profile",
			Kind:  option.KindLength,
			Value: "METRES",
			Help:  "make profiles along lines, with a point every so many metres on the ground; 30ft and 2km work too",
		},
		Set: func(s *sampleSettings, v *option.Value) { s.job.Step = v.Metres() },
	},
	{
		Option: core.Option{
			Name:    "drape",
			Label:   "Write 3D lines in place of points",
			Kind:    option.KindSwitch,
			Default: "false",
			Help:    "write the profiles as 3D lines, which keep their vertices and break at voids",
		},
		Set: func(s *sampleSettings, v *option.Value) { s.job.Drape = v.Boolean() },
	},
	{
		Option: core.Option{
			Name:  "points-crs",
			Label: "CRS of the points",
			Kind:  option.KindCRS,
			Value: "CRS",
			Help: "the points' CRS, such as EPSG:4326 " +
				"(their file's, or else IN's; WGS 84 for lon and lat on a projected IN)",
		},
		Set: func(s *sampleSettings, v *option.Value) { s.job.CRS = v.Raw },
	},
	{
		Option: core.Option{
			Name:  "columns",
			Label: "Columns of the coordinates",
			Kind:  option.KindWords,
			Value: "X,Y",
			Help:  "the columns that hold the coordinates, by name or by number",
		},
		Set: func(s *sampleSettings, v *option.Value) { s.job.Columns = v.Raw },
	},
	{
		Option: core.Option{
			Name:  "layer",
			Label: "Layer of the points",
			Kind:  option.KindText,
			Value: "LAYER",
			Help:  "the layer or sheet to read, if there are several",
		},
		Set: func(s *sampleSettings, v *option.Value) { s.job.Layer = v.Raw },
	},
	{
		Option: core.Option{
			Name:  "encoding",
			Label: "Encoding of the CSV file",
			Kind:  option.KindText,
			Value: "PAGE",
			Help:  "the CSV's code page, such as windows-1250, if it is not Unicode",
		},
		Set: func(s *sampleSettings, v *option.Value) { s.job.Encoding = v.Raw },
	},
	{
		Option: core.Option{
			Name:  "format",
			Label: "Format",
			Kind:  option.KindText,
			Value: "DRIVER",
			Help:  "GDAL vector format for OUT, such as GPKG; by default the extension decides",
		},
		Set: func(s *sampleSettings, v *option.Value) { s.job.Format = v.Raw },
	},
	{
		Option: core.Option{
			Name:    "keep-formulas",
			Label:   "Keep text that a spreadsheet would run as a formula",
			Kind:    option.KindSwitch,
			Default: "false",
			Help:    "in CSV, put no apostrophe before text that a spreadsheet would run as a formula",
		},
		Set: func(s *sampleSettings, v *option.Value) { s.job.KeepFormulas = v.Boolean() },
	},
}
