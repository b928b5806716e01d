package core

import (
	"fmt"
	"regexp"
	"slices"
	"strings"
)

const (
	defaultAzimuth  = 315
	defaultAltitude = 45
	maxDegree       = 5
	maxThreads      = 1024
)

// An Option describes one setting, for the help of every interface.
type Option struct {
	Name    string   `json:"name"`    // as the command spells it, without dashes in front
	Group   string   `json:"group"`   // "surface", "source", "grid", "terrain", "output" or "run"
	Value   string   `json:"value"`   // what it takes, such as "X[,Y]"; empty for a switch
	Choices []string `json:"choices"` // the words that it takes, if it takes words
	Default string   `json:"default"` // empty where it depends on the data or on other options
	Help    string   `json:"help"`
}

type optionEntry struct {
	Option
	set func(o *Options, v *optionValue)
}

var productNames = []string{
	string(Height), string(Slope), string(Aspect), string(Hillshade),
	string(ProfileCurvature), string(PlanCurvature), string(DzDx), string(DzDy),
}

var optionTable = []optionEntry{
	{Option{"factor", "grid", "F", nil, "", "make cells F times finer; below 1, coarser"},
		func(o *Options, v *optionValue) { o.factor = v.positive(1, 1)[0] }},
	{Option{"resolution", "grid", "X[,Y]", nil, "", "cell size, in the units of the output's CRS"},
		func(o *Options, v *optionValue) { o.resolution = [2]float64(v.positive(1, 2)) }},
	{Option{"size", "grid", "W,H", nil, "", "columns and rows; 0 for one of them keeps the cells square"},
		func(o *Options, v *optionValue) {
			o.size = [2]int(v.integers(2, 2, 0, 1<<62))
			v.require(o.size != [2]int{}, "at least one side above 0")
		}},
	{Option{"like", "grid", "RASTER", nil, "", "take the grid and CRS of this raster"},
		func(o *Options, v *optionValue) { o.likePath = v.text() }},
	{Option{"bbox", "grid", "XMIN,YMIN,XMAX,YMAX", nil, "", "extent, in the output's CRS"},
		func(o *Options, v *optionValue) {
			b := [4]float64(v.numbers(4, 4))
			v.require(b[0] < b[2] && b[1] < b[3], "XMIN,YMIN,XMAX,YMAX with each minimum below its maximum")
			o.bbox = &b
		}},
	{Option{"dst-crs", "grid", "CRS", nil, "", "reproject to this CRS, such as EPSG:25830; heights are not shifted"},
		func(o *Options, v *optionValue) { o.dstCRS = v.text() }},
	{Option{"target-aligned-pixels", "grid", "", nil, "false", "widen the extent to multiples of the cell size"},
		func(o *Options, v *optionValue) { o.aligned = v.boolean() }},
	{Option{"north-up", "grid", "", nil, "false", "turn a rotated or south-up grid north-up, as gdalwarp does"},
		func(o *Options, v *optionValue) { o.northUp = v.boolean() }},

	{Option{"method", "surface", "NAME", []string{"smooth", "classic"}, "smooth",
		"smooth overlaps its patches and leaves no creases; classic is the paper's"},
		func(o *Options, v *optionValue) { o.classic = v.choice() == "classic" }},
	{Option{"degree", "surface", "R[,S]", nil, "", "degree of the patches in x and y, 1 to 5 (smooth: 3, classic: 2)"},
		func(o *Options, v *optionValue) { o.degree = [2]int(v.integers(1, 2, 1, maxDegree)) }},
	{Option{"power", "surface", "U", nil, "", "power of the inverse distances in the weights (smooth: 2, classic: 4)"},
		func(o *Options, v *optionValue) { o.power = v.positive(1, 1)[0] }},
	{Option{"cells", "surface", "KIND", []string{"point", "mean"}, "point",
		"choose mean if each cell is an average over its area, as in a DEM aggregated from finer data: ridges and " +
			"valleys come back sharper. Keep point if cells are spot heights or you cannot tell, since mean is worse on those"},
		func(o *Options, v *optionValue) { o.cellMeans = v.choice() == "mean" }},
	{Option{"no-overshoot", "surface", "", nil, "false",
		"stay within the range of the four nodes around, so that water stays flat and cliffs do not ring"},
		func(o *Options, v *optionValue) { o.noOvershoot = v.boolean() }},

	{Option{"band", "source", "N", nil, "", "the band that holds the heights, counted from 1"},
		func(o *Options, v *optionValue) { o.band = v.integers(1, 1, 1, 1<<30)[0] }},
	{Option{"src-nodata", "source", "VALUE", nil, "", "the stored value that marks voids, in place of the input's own; or none"},
		func(o *Options, v *optionValue) {
			o.srcNodata, o.ignoreNodata = nil, strings.EqualFold(v.text(), "none")
			if !o.ignoreNodata {
				o.srcNodata = v.nodata()
			}
		}},

	{Option{"product", "terrain", "NAME", productNames, "", "what to compute"},
		func(o *Options, v *optionValue) { o.product = Product(v.choice()) }},
	{Option{"slope-unit", "terrain", "UNIT", []string{"degrees", "percent"}, "degrees", "unit of slope"},
		func(o *Options, v *optionValue) { o.percent = v.choice() == "percent" }},
	{Option{"azimuth", "terrain", "DEGREES", nil, fmt.Sprint(defaultAzimuth), "where the hillshade's light comes from, clockwise from north"},
		func(o *Options, v *optionValue) { o.azimuth = &v.numbers(1, 1)[0] }},
	{Option{"altitude", "terrain", "DEGREES", nil, fmt.Sprint(defaultAltitude), "height of the hillshade's light above the horizon"},
		func(o *Options, v *optionValue) {
			o.altitude = &v.numbers(1, 1)[0]
			v.require(*o.altitude >= 0 && *o.altitude <= 90, "an angle from 0 to 90")
		}},
	{Option{"z-factor", "terrain", "Z", nil, "",
		"horizontal units (metres on a geographic CRS) in one unit of height, in place of what the input says"},
		func(o *Options, v *optionValue) { o.zFactor = v.positive(1, 1)[0] }},

	{Option{"format", "output", "DRIVER", nil, "", "GDAL format, such as COG; by default the extension decides"},
		func(o *Options, v *optionValue) { o.format = v.text() }},
	{Option{"type", "output", "TYPE", []string{"Float32", "Float64", "Byte", "UInt16", "Int16", "UInt32", "Int32"}, "",
		"data type (Float32; Float64 for Float64 input; Byte for a hillshade)"},
		func(o *Options, v *optionValue) { o.cellType = TypeNamed(v.choice()) }},
	{Option{"co", "output", "K=V", nil, "", "GDAL creation option, such as COMPRESS=DEFLATE; may be repeated"},
		func(o *Options, v *optionValue) {
			v.require(strings.Index(v.raw, "=") > 0, "KEY=VALUE")
			o.creation = append(slices.Clone(o.creation), v.raw)
		}},
	{Option{"dst-nodata", "output", "VALUE", nil, "", "the value that marks voids in the output (the input's, or else NaN)"},
		func(o *Options, v *optionValue) { o.dstNodata = v.nodata() }},
	{Option{"overwrite", "output", "", nil, "false", "replace the output if it exists"},
		func(o *Options, v *optionValue) { o.overwrite = v.boolean() }},

	{Option{"threads", "run", "N", nil, "0", "threads that compute; 0 uses every core"},
		func(o *Options, v *optionValue) { o.threads = v.integers(1, 1, 0, maxThreads)[0] }},
}

// ListOptions describes all that [Options.Set] takes.
func ListOptions() []Option {
	list := make([]Option, len(optionTable))
	for i, entry := range optionTable {
		list[i] = entry.Option
		list[i].Choices = slices.Clone(entry.Choices)
	}
	return list
}

// Set parses one option. Its name may be in any case, with "_" for "-". Lists
// are separated by commas, and a switch takes true or false. After an error
// the options are as they were.
func (o *Options) Set(name, value string) error {
	key := strings.ReplaceAll(strings.ToLower(name), "_", "-")
	var names []string
	for _, entry := range optionTable {
		if entry.Name == key {
			changed, v := *o, optionValue{option: entry.Option, raw: value}
			if entry.set(&changed, &v); v.err == nil {
				*o = changed
			}
			return v.err
		}
		names = append(names, "--"+entry.Name)
	}
	return Errorf(CodeUsage, "there is no option %q; the options are %s", name, strings.Join(names, ", "))
}

var flagInMessage = regexp.MustCompile(`(^|[ (])--([a-z]+(?:-[a-z]+)*)($|[ ,;:.)])`)

// Respell rewrites the options that a message names, from "--src-nodata" to
// what spell makes of "src-nodata", for an interface other than the command.
func Respell(message string, spell func(name string) string) string {
	// Two flags can share the space between them, which one pass consumes.
	for range 2 {
		message = flagInMessage.ReplaceAllStringFunc(message, func(match string) string {
			part := flagInMessage.FindStringSubmatch(match)
			return part[1] + spell(part[2]) + part[3]
		})
	}
	return message
}
