package option

import (
	"strings"

	"github.com/demshep/demshep/core/internal/raster"
)

// gridOptions choose the target grid.
var gridOptions = Table[Settings]{
	{
		Option: Option{
			Name:  "factor",
			Label: "Times finer",
			Kind:  KindNumber,
			Value: "F",
			Help:  "make cells F times finer; below 1, coarser",
		},
		Set: func(o *Settings, v *Value) { o.Factor = v.Positive(1, 1)[0] },
	},
	{
		Option: Option{
			Name:  "resolution",
			Label: "Cell size",
			Kind:  KindLengths,
			Value: "X[,Y]",
			Help:  "cell size: 10m for metres on the ground in any CRS, or a bare number in the output's units",
		},
		Set: func(o *Settings, v *Value) {
			o.Resolution = Pair[Length]{}
			o.Square = strings.EqualFold(v.Raw, "square")
			if !o.Square {
				o.Resolution = pairOf(v.Lengths(1, 2))
			}
		},
	},
	{
		Option: Option{
			Name:  "size",
			Label: "Columns and rows",
			Kind:  KindIntegers,
			Value: "W,H",
			Help:  "columns and rows, or percentages such as 50%,50%; 0 for one of them keeps the cells square",
		},
		Set: func(o *Settings, v *Value) { o.Size = v.size() },
	},
	{
		Option: Option{
			Name:  "like",
			Label: "Match the grid of",
			Kind:  KindGrid,
			Value: "RASTER",
			Help:  "take the grid and CRS of this raster",
		},
		Set: func(o *Settings, v *Value) { o.LikePath = v.Text() },
	},
	{
		Option: Option{
			Name:  "bbox",
			Label: "Extent",
			Kind:  KindExtent,
			Value: "XMIN,YMIN,XMAX,YMAX",
			Help:  "extent, in the output's CRS",
		},
		Set: func(o *Settings, v *Value) {
			edges := v.Numbers(4, 4)
			box := raster.Bounds{West: edges[0], South: edges[1], East: edges[2], North: edges[3]}
			ordered := box.West < box.East && box.South < box.North
			v.Require(ordered, "XMIN,YMIN,XMAX,YMAX with each minimum below its maximum")
			o.BBox = &box
		},
	},
	{
		Option: Option{
			Name:  "bbox-crs",
			Label: "CRS of the extent",
			Kind:  KindCRS,
			Value: "CRS",
			Help:  "the CRS in which the extent is given, if it is not the output's",
		},
		Set: func(o *Settings, v *Value) { o.BBoxCRS = v.Text() },
	},
	{
		Option: Option{
			Name:  "window",
			Label: "Window of the input's cells",
			Kind:  KindWords,
			Value: "COLUMN,ROW,W,H",
			Help:  "extent, in the input's cells; or outer or exact, for the window under --bbox in whole cells or not",
		},
		Set: func(o *Settings, v *Value) { o.Window = v.window() },
	},
	{
		Option: Option{
			Name:  "dst-crs",
			Label: "Target CRS",
			Kind:  KindCRS,
			Value: "CRS",
			Help: "reproject to this CRS, such as EPSG:25830, or utm for the ground's own zone; " +
				"a vertical part, as in EPSG:25830+5782, converts the heights",
		},
		Set: func(o *Settings, v *Value) { o.DstCRS = v.Text() },
	},
	{
		Option: Option{
			Name:    "target-aligned-pixels",
			Label:   "Align the extent to multiples of the cell size",
			Kind:    KindSwitch,
			Default: "false",
			Help:    "widen the extent to multiples of the cell size",
		},
		Set: func(o *Settings, v *Value) { o.Aligned = v.Boolean() },
	},
	{
		Option: Option{
			Name:    "north-up",
			Label:   "Turn the grid north-up",
			Kind:    KindSwitch,
			Default: "false",
			Help:    "turn a rotated or south-up grid north-up, as gdalwarp does",
		},
		Set: func(o *Settings, v *Value) { o.NorthUp = v.Boolean() },
	},
	{
		Option: Option{
			Name:    "crop-to-cutline",
			Label:   "Crop to the clipping polygons",
			Kind:    KindSwitch,
			Default: "false",
			Help:    "shrink the extent to that of the cutline",
		},
		Set: func(o *Settings, v *Value) { o.Cutline.Crop = v.Boolean() },
	},
	{
		Option: Option{
			Name:    "coarsen",
			Label:   "What a coarser cell takes of the heights under it",
			Kind:    KindChoice,
			Value:   "RULE",
			Choices: coarseningNames,
			Default: "mean",
			Help:    "what a coarser cell takes of the heights under it: max keeps levees, and min keeps channels",
		},
		Set: func(o *Settings, v *Value) { o.Coarsening = Coarsening(v.Index()) },
	},
}
