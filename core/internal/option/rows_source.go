package option

import (
	"slices"
	"strings"
)

// maxBand fits the int in which GDAL counts bands.
const maxBand = 1 << 30

// sourceOptions say what the input's stored values mean, and which inputs there are.
var sourceOptions = Table[Settings]{
	{
		Option: Option{
			Name:      "band",
			Label:     "Band",
			Kind:      KindInteger,
			Value:     "N",
			FilesOnly: true,
			Help:      "the band that holds the heights, counted from 1",
		},
		Set: func(o *Settings, v *Value) { o.Band = v.Integers(1, 1, 1, maxBand)[0] },
	},
	{
		Option: Option{
			Name:  "src-nodata",
			Label: "Value that marks voids in the input",
			Kind:  KindNodata,
			Value: "VALUE",
			Help:  "the stored value that marks voids, in place of the input's own; or none",
		},
		Set: func(o *Settings, v *Value) {
			o.SrcNodata = nil
			o.IgnoreNodata = strings.EqualFold(v.Text(), "none")
			if !o.IgnoreNodata {
				o.SrcNodata = v.nodata()
			}
		},
	},
	{
		Option: Option{
			Name:  "add-nodata",
			Label: "A further value that marks voids",
			Kind:  KindNumber,
			Value: "VALUE",
			Help:  "a stored value that marks voids besides the input's own nodata",
		},
		Set: func(o *Settings, v *Value) { o.MoreNodata = v.nodata() },
	},
	{
		Option: Option{
			Name:  "src-crs",
			Label: "CRS of the input",
			Kind:  KindCRS,
			Value: "CRS",
			Help:  "the input's CRS, in place of its own; a vertical CRS alone goes to the inputs that state none",
		},
		Set: func(o *Settings, v *Value) { o.SrcCRS = v.Text() },
	},
	{
		Option: Option{
			Name:    "convert-heights",
			Label:   "Convert heights between vertical CRSs",
			Kind:    KindChoice,
			Value:   "WHEN",
			Choices: []string{"auto", "always", "never"},
			Default: "auto",
			Help:    "auto converts where both CRSs state their heights; always takes a 2D CRS to mean its ellipsoid",
		},
		Set: func(o *Settings, v *Value) { o.ConvertHeights = Converting(v.Index()) },
	},
	{
		Option: Option{
			Name:      "add-input",
			Label:     "More tiles",
			Kind:      KindRaster,
			Value:     "RASTER",
			Repeats:   true,
			FilesOnly: true,
			Help:      "one more tile, a wildcard, or @FILE for a list; may be repeated, and later ones lie on top",
		},
		Set: func(o *Settings, v *Value) { o.MoreInputs = append(slices.Clip(o.MoreInputs), v.Text()) },
	},
	{
		Option: Option{
			Name:      "oo",
			Label:     "GDAL open options",
			Kind:      KindPairs,
			Value:     "K=V",
			Repeats:   true,
			FilesOnly: true,
			Help:      "GDAL open option; may be repeated",
		},
		Set: func(o *Settings, v *Value) { o.Opening = append(slices.Clip(o.Opening), v.keyAndValue()) },
	},
}
