package option

import (
	"fmt"
	"slices"
	"strings"

	"github.com/demshep/demshep/core/internal/raster"
)

const (
	defaultAzimuth  = 315
	defaultAltitude = 45
	maxDegree       = 5
	maxThreads      = 1024
)

// All is the table of the options of surfaces and rasters.
var All = Table[Settings]{
	{Option{"factor", "grid", "F", nil, "", "make cells F times finer; below 1, coarser"},
		func(o *Settings, v *Value) { o.Factor = v.Positive(1, 1)[0] }},
	{Option{"resolution", "grid", "X[,Y]", nil, "", "cell size, in the units of the output's CRS"},
		func(o *Settings, v *Value) {
			o.Resolution, o.Square = Pair[float64]{}, strings.EqualFold(v.Raw, "square")
			if !o.Square {
				o.Resolution = pairOf(v.Positive(1, 2))
			}
		}},
	{Option{"size", "grid", "W,H", nil, "", "columns and rows; 0 for one of them keeps the cells square"},
		func(o *Settings, v *Value) {
			o.Size = pairOf(v.Integers(2, 2, 0, 1<<62))
			v.Require(o.Size != Pair[int]{}, "at least one side above 0")
		}},
	{Option{"like", "grid", "RASTER", nil, "", "take the grid and CRS of this raster"},
		func(o *Settings, v *Value) { o.LikePath = v.Text() }},
	{Option{"bbox", "grid", "XMIN,YMIN,XMAX,YMAX", nil, "", "extent, in the output's CRS"},
		func(o *Settings, v *Value) {
			n := v.Numbers(4, 4)
			b := raster.Bounds{West: n[0], South: n[1], East: n[2], North: n[3]}
			v.Require(b.West < b.East && b.South < b.North, "XMIN,YMIN,XMAX,YMAX with each minimum below its maximum")
			o.BBox = &b
		}},
	{Option{"bbox-crs", "grid", "CRS", nil, "", "the CRS in which the extent is given, if it is not the output's"},
		func(o *Settings, v *Value) { o.BBoxCRS = v.Text() }},
	{Option{"dst-crs", "grid", "CRS", nil, "", "reproject to this CRS, such as EPSG:25830; heights are not shifted"},
		func(o *Settings, v *Value) { o.DstCRS = v.Text() }},
	{Option{"target-aligned-pixels", "grid", "", nil, "false", "widen the extent to multiples of the cell size"},
		func(o *Settings, v *Value) { o.Aligned = v.Boolean() }},
	{Option{"north-up", "grid", "", nil, "false", "turn a rotated or south-up grid north-up, as gdalwarp does"},
		func(o *Settings, v *Value) { o.NorthUp = v.Boolean() }},

	{Option{"crop-to-cutline", "grid", "", nil, "false", "shrink the extent to that of the cutline"},
		func(o *Settings, v *Value) { o.Cutline.Crop = v.Boolean() }},

	{Option{"cutline", "clip", "POLYGONS", nil, "", "void the cells whose centres lie outside these polygons: a vector file, or GeoJSON text"},
		func(o *Settings, v *Value) { o.Cutline.Name = v.Text() }},
	{Option{"cutline-layer", "clip", "NAME", nil, "", "the cutline's layer, if its file has several"},
		func(o *Settings, v *Value) { o.Cutline.Layer = v.Text() }},
	{Option{"cutline-where", "clip", "SQL", nil, "", "take only the polygons that meet a condition, such as name='Ebro'"},
		func(o *Settings, v *Value) { o.Cutline.Where = v.Text() }},
	{Option{"cutline-crs", "clip", "CRS", nil, "", "the cutline's CRS, in place of its file's; without either it is the input's"},
		func(o *Settings, v *Value) { o.Cutline.CRS = v.Text() }},

	{Option{"method", "surface", "NAME", []string{"smooth", "classic", "adaptive"}, "smooth",
		"adaptive is the most accurate: it infers ridges and gullies, and removes the terraces of whole-metre DEMs. " +
			"smooth is the fastest, and infers nothing. classic is the paper's, and shows creases"},
		func(o *Settings, v *Value) { o.Method = Method(v.Index()) }},
	{Option{"degree", "surface", "R[,S]", nil, "", "degree of the patches in x and y, 1 to 5 (smooth: 3, classic: 2)"},
		func(o *Settings, v *Value) { o.Degree = pairOf(v.Integers(1, 2, 1, maxDegree)) }},
	{Option{"power", "surface", "U", nil, "", "power of the inverse distances in the weights (smooth: 2, classic: 4)"},
		func(o *Settings, v *Value) { o.Power = v.Positive(1, 1)[0] }},
	{Option{"cells", "surface", "KIND", []string{"point", "mean", "auto"}, "auto",
		"what a cell's value stands for. Keep auto unless you know: point makes the surface pass through each value, " +
			"and mean makes it average to each, which is sharper on a DEM aggregated from finer data and worse on others"},
		func(o *Settings, v *Value) { o.Cells = []Cells{Points, Means, Auto}[v.Index()] }},
	{Option{"no-overshoot", "surface", "", nil, "false",
		"stay within the range of the four nodes around, so that water stays flat and cliffs do not ring"},
		func(o *Settings, v *Value) { o.NoOvershoot = v.Boolean() }},

	{Option{"band", "source", "N", nil, "", "the band that holds the heights, counted from 1"},
		func(o *Settings, v *Value) { o.Band = v.Integers(1, 1, 1, 1<<30)[0] }},
	{Option{"src-nodata", "source", "VALUE", nil, "", "the stored value that marks voids, in place of the input's own; or none"},
		func(o *Settings, v *Value) {
			o.SrcNodata, o.IgnoreNodata = nil, strings.EqualFold(v.Text(), "none")
			if !o.IgnoreNodata {
				o.SrcNodata = v.nodata()
			}
		}},

	{Option{"add-nodata", "source", "VALUE", nil, "", "a stored value that marks voids besides the input's own nodata"},
		func(o *Settings, v *Value) { o.MoreNodata = v.nodata() }},
	{Option{"src-crs", "source", "CRS", nil, "", "the input's CRS, in place of its own"},
		func(o *Settings, v *Value) { o.SrcCRS = v.Text() }},
	{Option{"add-input", "source", "RASTER", nil, "", "one more tile, a wildcard, or @FILE for a list; may be repeated, and later ones lie on top"},
		func(o *Settings, v *Value) { o.MoreInputs = append(slices.Clip(o.MoreInputs), v.Text()) }},
	{Option{"oo", "source", "K=V", nil, "", "GDAL open option; may be repeated"},
		func(o *Settings, v *Value) { o.Opening = append(slices.Clip(o.Opening), v.keyAndValue()) }},

	{Option{"overview", "reading", "LEVEL", nil, "none", "read an overview, which is faster and less exact: auto, auto-N for a finer one, or a level from 0"},
		func(o *Settings, v *Value) { o.Overview = v.overview() }},
	{Option{"operation", "reading", "PIPELINE", nil, "", "the PROJ operation from the input's CRS to the output's, in place of PROJ's choice"},
		func(o *Settings, v *Value) { o.Operation = v.Text() }},

	{Option{"product", "terrain", "NAME", productNames, "", "what to compute"},
		func(o *Settings, v *Value) { o.product = Product(v.Choice()) }},
	{Option{"slope-unit", "terrain", "UNIT", []string{"degrees", "percent"}, "degrees", "unit of slope"},
		func(o *Settings, v *Value) { o.Percent = v.Choice() == "percent" }},
	{Option{"azimuth", "terrain", "DEGREES", nil, fmt.Sprint(defaultAzimuth), "where the hillshade's light comes from, clockwise from north"},
		func(o *Settings, v *Value) { o.azimuth = &v.Numbers(1, 1)[0] }},
	{Option{"altitude", "terrain", "DEGREES", nil, fmt.Sprint(defaultAltitude), "height of the hillshade's light above the horizon"},
		func(o *Settings, v *Value) {
			o.altitude = &v.Numbers(1, 1)[0]
			v.Require(*o.altitude >= 0 && *o.altitude <= 90, "an angle from 0 to 90")
		}},
	{Option{"z-factor", "terrain", "Z", nil, "",
		"horizontal units (metres on a geographic CRS) in one unit of height, in place of what the input says"},
		func(o *Settings, v *Value) { o.ZFactor = v.Positive(1, 1)[0] }},

	{Option{"format", "output", "DRIVER", nil, "", "GDAL format, such as COG; by default the extension decides"},
		func(o *Settings, v *Value) { o.Format = v.Text() }},
	{Option{"type", "output", "TYPE", []string{"Float32", "Float64", "Byte", "UInt16", "Int16", "UInt32", "Int32"}, "",
		"data type (Float32; Float64 for Float64 input; Byte for a hillshade)"},
		func(o *Settings, v *Value) { o.CellType = raster.TypeNamed(v.Choice()) }},
	{Option{"co", "output", "K=V", nil, "", "GDAL creation option, such as COMPRESS=DEFLATE; may be repeated"},
		func(o *Settings, v *Value) { o.Creation = append(slices.Clip(o.Creation), v.keyAndValue()) }},
	{Option{"dst-nodata", "output", "VALUE", nil, "", "the value that marks voids in the output (the input's, or else NaN); none declares no value"},
		func(o *Settings, v *Value) {
			o.DstNodata, o.NoDstNodata = nil, strings.EqualFold(v.Raw, "none")
			if !o.NoDstNodata {
				o.DstNodata = v.nodata()
			}
		}},
	{Option{"overwrite", "output", "", nil, "false", "replace the output if it exists"},
		func(o *Settings, v *Value) { o.Overwrite = v.Boolean() }},

	{Option{"threads", "run", "N", nil, "0", "threads that compute; 0 uses every core"},
		func(o *Settings, v *Value) { o.threads = v.Integers(1, 1, 0, maxThreads)[0] }},
}
