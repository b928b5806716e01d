package option

import (
	"slices"
	"strings"

	"github.com/demshep/demshep/core/internal/raster"
)

// outputOptions say how the result is stored.
var outputOptions = Table[Settings]{
	{
		Option: Option{
			Name:      "format",
			Label:     "Format",
			Kind:      KindText,
			Value:     "DRIVER",
			FilesOnly: true,
			Help:      "GDAL format, such as COG; by default the extension decides",
		},
		Set: func(o *Settings, v *Value) { o.Format = v.Text() },
	},
	{
		Option: Option{
			Name:    "type",
			Label:   "Data type",
			Kind:    KindCellType,
			Value:   "TYPE",
			Choices: []string{"Float32", "Float64", "Byte", "UInt16", "Int16", "UInt32", "Int32"},
			Help:    "data type (Float32; Float64 for Float64 input; Byte for a hillshade)",
		},
		Set: func(o *Settings, v *Value) { o.CellType = raster.TypeNamed(v.Choice()) },
	},
	{
		Option: Option{
			Name:      "co",
			Label:     "GDAL creation options",
			Kind:      KindPairs,
			Value:     "K=V",
			Repeats:   true,
			FilesOnly: true,
			Help:      "GDAL creation option, such as COMPRESS=DEFLATE; may be repeated",
		},
		Set: func(o *Settings, v *Value) { o.Creation = append(slices.Clip(o.Creation), v.keyAndValue()) },
	},
	{
		Option: Option{
			Name:  "dst-nodata",
			Label: "Value that marks voids in the output",
			Kind:  KindNodata,
			Value: "VALUE",
			Help:  "the value that marks voids in the output (the input's, or else NaN); none declares no value",
		},
		Set: func(o *Settings, v *Value) {
			o.DstNodata = nil
			o.NoDstNodata = strings.EqualFold(v.Raw, "none")
			if !o.NoDstNodata {
				o.DstNodata = v.nodata()
			}
		},
	},
	{
		Option: Option{
			Name:      "dst-alpha",
			Label:     "Add an alpha band that hides the voids",
			Kind:      KindSwitch,
			Default:   "false",
			FilesOnly: true,
			Help:      "add an alpha band that hides the voids",
		},
		Set: func(o *Settings, v *Value) { o.DstAlpha = v.Boolean() },
	},
	{
		Option: Option{
			Name:      "overwrite",
			Label:     "Replace the output if it exists",
			Kind:      KindSwitch,
			Default:   "false",
			FilesOnly: true,
			Help:      "replace the output if it exists",
		},
		Set: func(o *Settings, v *Value) { o.Overwrite = v.Boolean() },
	},
	{
		Option: Option{
			Name:      "keep-layers",
			Label:     "Never replace a file that holds other layers",
			Kind:      KindSwitch,
			Default:   "false",
			FilesOnly: true,
			Help:      "with --overwrite, still refuse a file that holds other layers",
		},
		Set: func(o *Settings, v *Value) { o.KeepLayers = v.Boolean() },
	},
}
