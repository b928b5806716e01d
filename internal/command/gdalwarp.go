package command

import (
	"errors"
	"fmt"
	"slices"
	"strings"
)

const (
	noControlPoints = "demshep takes regular grids; grid the raster with gdalwarp first"
	noEpochs        = "demshep takes the epoch from the input, or from the raster of --like; " +
		"set it there with gdal_edit.py -a_coord_epoch"
	oneBand = "demshep writes one band of heights; leave it out"
)

var gdalwarp = program{name: "gdalwarp", flags: map[string]foreignFlag{
	"-tr":              {values: 2, rewrite: setResolution, northUp: true},
	"-ts":              {values: 2, option: "size", northUp: true},
	"-te":              {values: 4, option: "bbox", northUp: true},
	"-tap":             {option: "target-aligned-pixels", northUp: true},
	"-t_srs":           {values: 1, option: "dst-crs", northUp: true},
	"-crop_to_cutline": {option: "crop-to-cutline", northUp: true},
	"-te_srs":          {values: 1, option: "bbox-crs"},
	"-s_srs":           {values: 1, option: "src-crs"},
	"-ct":              {values: 1, option: "operation"},
	"-vshift":          {option: "convert-heights", fixed: "always"},
	"-novshift":        {option: "convert-heights", fixed: "never"},
	"-novshiftgrid":    {option: "convert-heights", fixed: "never"},
	"-cutline":         {values: 1, option: "cutline"},
	"-cutline_srs":     {values: 1, option: "cutline-crs"},
	"-cl":              {values: 1, option: "cutline-layer"},
	"-cwhere":          {values: 1, option: "cutline-where"},
	"-b":               {values: 1, rewrite: setBand},
	"-srcband":         {values: 1, rewrite: setBand},
	"-oo":              {values: 1, option: "oo"},
	"-ovr":             {values: 1, option: "overview"},
	"-ot":              {values: 1, option: "type"},
	"-of":              {values: 1, option: "format"},
	"-co":              {values: 1, option: "co"},
	"-srcnodata":       {values: 1, option: "src-nodata"},
	"-dstnodata":       {values: 1, option: "dst-nodata"},
	"-dstalpha":        {option: "dst-alpha"},
	"-overwrite":       {option: "overwrite"},
	"-quiet":           {option: "quiet"},
	"-r":               {values: 1, rewrite: setResampling},
	"-wo":              {values: 1, rewrite: setWarpOption},
	"--config":         {values: 2, rewrite: setConfiguration},

	// These ask for nothing that demshep does not do already.
	"--debug":   {values: 1},
	"-multi":    {},
	"-wm":       {values: 1},
	"-et":       {values: 1},
	"-wt":       {values: 1},
	"-srcalpha": {},
	"-setci":    {},
	"-if":       {values: 1},
	"-cvmd":     {values: 1},

	"-order":         {refusal: noControlPoints},
	"-tps":           {refusal: noControlPoints},
	"-rpc":           {refusal: noControlPoints},
	"-geoloc":        {refusal: noControlPoints},
	"-refine_gcps":   {refusal: noControlPoints},
	"-to":            {refusal: "demshep has no transformer options; use -s_srs, -t_srs and -ct"},
	"-s_coord_epoch": {refusal: noEpochs},
	"-t_coord_epoch": {refusal: noEpochs},
	"-dstband":       {refusal: oneBand},
	"-csql":          {refusal: "choose the polygons with -cl and -cwhere"},
	"-cblend":        {refusal: "fading heights into voids would falsify them; leave it out"},
	"-nomd":          {refusal: "demshep keeps the metadata that still holds; remove it with gdal_edit.py -unsetmd"},
	"-doo":           {refusal: "demshep never updates a raster in place; give the old one as the first input"},
	"-nosrcalpha": {
		refusal: "demshep takes what an alpha band hides for voids; pick the heights with gdal_translate -b first",
	},
}}

func setResolution(t *translation, values []string) error {
	last := len(values) - 1
	values[last] = strings.TrimPrefix(values[last], "-") // gdalwarp ignores this sign.
	t.set("resolution", values...)
	return nil
}

func setBand(t *translation, values []string) error {
	if t.has("band") {
		return errors.New("is given twice, and demshep takes one band; run it once for each")
	}
	t.set("band", values...)
	return nil
}

// interpolations are the values of -r for which demshep's own method stands in.
var interpolations = []string{"near", "nearest", "bilinear", "cubic", "cubicspline", "lanczos", "average"}

func setResampling(t *translation, values []string) error {
	method := strings.ToLower(values[0])
	t.cut.interpolate = !strings.HasPrefix(method, "near")
	switch {
	case method == "min" || method == "max":
		t.set("coarsen", method)
	case slices.Contains(interpolations, method):
		t.note("-r %s is taken to mean demshep's own interpolation; see --method", method)
	default:
		return fmt.Errorf("%s does not apply: demshep interpolates heights, and takes their mean, min or max "+
			"when it coarsens; use gdalwarp for other statistics", method)
	}
	return nil
}

// harmlessWarpOptions tune gdalwarp's speed, or ask for what demshep always does.
var harmlessWarpOptions = []string{
	"NUM_THREADS", "OPTIMIZE_SIZE", "SKIP_NOSOURCE", "WRITE_FLUSH", "UNIFIED_SRC_NODATA",
	"SAMPLE_GRID", "SAMPLE_STEPS", "SOURCE_EXTRA",
}

func setWarpOption(t *translation, values []string) error {
	key, value, _ := strings.Cut(strings.ToUpper(values[0]), "=")
	switch {
	case key == "NUM_THREADS" && value != "ALL_CPUS":
		t.set("threads", value)
	case key == "CUTLINE_ALL_TOUCHED":
		t.set("cutline-all-touched", value)
	case key == "INIT_DEST" && value == "NO_DATA":
	case slices.Contains(harmlessWarpOptions, key):
	default:
		return fmt.Errorf("%s does not apply: demshep has its own rules for voids and cutlines; leave it out",
			values[0])
	}
	return nil
}
