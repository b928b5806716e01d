package command

import (
	"fmt"
	"os"
	"slices"
	"strings"
)

// A gdalwarpFlag says what becomes of one of gdalwarp's. With neither a name nor a refusal, it asks for nothing new.
type gdalwarpFlag struct {
	values  int
	name    string // of demshep's flag
	northUp bool   // gdalwarp's grids always are
	refusal string
}

const (
	noControlPoints = "demshep takes regular grids; grid the raster with gdalwarp first"
	noEpochs        = "demshep takes the epoch from the input, or from the raster of --like; set it there with gdal_edit.py -a_coord_epoch"
	oneBand         = "demshep writes one band of heights, with a nodata value for voids; leave it out"
)

var gdalwarpFlags = map[string]gdalwarpFlag{
	"-tr":              {values: 2, name: "resolution", northUp: true},
	"-ts":              {values: 2, name: "size", northUp: true},
	"-te":              {values: 4, name: "bbox", northUp: true},
	"-tap":             {name: "target-aligned-pixels", northUp: true},
	"-t_srs":           {values: 1, name: "dst-crs", northUp: true},
	"-crop_to_cutline": {name: "crop-to-cutline", northUp: true},
	"-te_srs":          {values: 1, name: "bbox-crs"},
	"-s_srs":           {values: 1, name: "src-crs"},
	"-ct":              {values: 1, name: "operation"},
	"-cutline":         {values: 1, name: "cutline"},
	"-cutline_srs":     {values: 1, name: "cutline-crs"},
	"-cl":              {values: 1, name: "cutline-layer"},
	"-cwhere":          {values: 1, name: "cutline-where"},
	"-b":               {values: 1, name: "band"},
	"-srcband":         {values: 1, name: "band"},
	"-oo":              {values: 1, name: "oo"},
	"-ovr":             {values: 1, name: "overview"},
	"-ot":              {values: 1, name: "type"},
	"-of":              {values: 1, name: "format"},
	"-co":              {values: 1, name: "co"},
	"-srcnodata":       {values: 1, name: "src-nodata"},
	"-dstnodata":       {values: 1, name: "dst-nodata"},
	"-overwrite":       {name: "overwrite"},
	"-quiet":           {name: "quiet"},

	"-r": {values: 1}, "-wo": {values: 1}, "--config": {values: 2}, "--debug": {values: 1},
	"-multi": {}, "-wm": {values: 1}, "-et": {values: 1}, "-wt": {values: 1}, "-novshift": {}, "-novshiftgrid": {},
	"-srcalpha": {}, "-setci": {}, "-if": {values: 1}, "-cvmd": {values: 1},

	"-vshift":        {refusal: "demshep never shifts heights; shift the result with gdalwarp"},
	"-order":         {refusal: noControlPoints},
	"-tps":           {refusal: noControlPoints},
	"-rpc":           {refusal: noControlPoints},
	"-geoloc":        {refusal: noControlPoints},
	"-refine_gcps":   {refusal: noControlPoints},
	"-to":            {refusal: "demshep has no transformer options; use -s_srs, -t_srs and -ct"},
	"-s_coord_epoch": {refusal: noEpochs},
	"-t_coord_epoch": {refusal: noEpochs},
	"-dstalpha":      {refusal: oneBand},
	"-dstband":       {refusal: oneBand},
	"-nosrcalpha":    {refusal: "demshep takes what an alpha band hides for voids; pick the heights with gdal_translate -b first"},
	"-csql":          {refusal: "choose the polygons with -cl and -cwhere"},
	"-cblend":        {refusal: "fading heights into voids would falsify them; leave it out"},
	"-nomd":          {refusal: "demshep keeps the metadata that still holds; remove it with gdal_edit.py -unsetmd"},
	"-doo":           {refusal: "demshep never updates a raster in place; give the old one as the first input"},
}

// A translation is a command line in demshep's own spelling.
type translation struct {
	words []string
	notes []string
}

// translate rewrites gdalwarp's spelling of flags, with one dash and values apart, into demshep's.
func translate(arguments []string) (t translation, err error) {
	t.words = []string{}
	if !slices.Contains(arguments, "resample") && !slices.Contains(arguments, "derive") {
		return translation{words: append(t.words, arguments...)}, nil
	}
	arguments, err = withOptionFiles(arguments)
	for err == nil && len(arguments) > 0 {
		word := arguments[0]
		arguments = arguments[1:]
		flag, known := gdalwarpFlags[word]
		switch {
		case word == "--":
			t.words = slices.Concat(t.words, []string{word}, arguments)
			return t, nil
		case !known:
			t.words = append(t.words, word)
			continue
		case flag.refusal != "":
			return t, fmt.Errorf("gdalwarp's %s does not apply: %s", word, flag.refusal)
		case len(arguments) > 0 && (word == "-tr" && arguments[0] == "square" || word == "--config" && strings.Contains(arguments[0], "=")):
			flag.values = 1
		case len(arguments) < flag.values:
			return t, fmt.Errorf("%s takes %d values, as in gdalwarp", word, flag.values)
		}
		err = t.add(word, flag, slices.Clone(arguments[:flag.values]))
		arguments = arguments[flag.values:]
	}
	return t, err
}

func (t *translation) add(word string, flag gdalwarpFlag, values []string) error {
	switch word {
	case "-r":
		return t.resampling(strings.ToLower(values[0]))
	case "-wo":
		return t.warpOption(values[0])
	case "--config": // GDAL reads its configuration from the environment too
		key, value, _ := strings.Cut(strings.Join(values, "="), "=")
		return os.Setenv(strings.ToUpper(key), value)
	case "-tr":
		values[len(values)-1] = strings.TrimPrefix(values[len(values)-1], "-") // gdalwarp ignores this sign
	case "-b", "-srcband":
		if slices.ContainsFunc(t.words, func(w string) bool { return strings.HasPrefix(w, "--band=") }) {
			return fmt.Errorf("gdalwarp's %s is given twice, and demshep takes one band; run it once for each", word)
		}
	}
	if flag.values == 0 {
		values = []string{"true"}
	}
	if flag.name != "" {
		t.words = append(t.words, "--"+flag.name+"="+strings.Join(values, ","))
	}
	if flag.northUp {
		t.words = append(t.words, "--north-up")
	}
	return nil
}

func (t *translation) resampling(method string) error {
	if !slices.Contains([]string{"near", "nearest", "bilinear", "cubic", "cubicspline", "lanczos", "average"}, method) {
		return fmt.Errorf("gdalwarp's -r %s does not apply: demshep interpolates heights, and averages them when it coarsens; use gdalwarp for other statistics", method)
	}
	t.notes = append(t.notes, "-r "+method+" is taken to mean demshep's own interpolation; see --method")
	return nil
}

func (t *translation) warpOption(setting string) error {
	key, value, _ := strings.Cut(strings.ToUpper(setting), "=")
	harmless := []string{"NUM_THREADS", "OPTIMIZE_SIZE", "SKIP_NOSOURCE", "WRITE_FLUSH", "UNIFIED_SRC_NODATA", "SAMPLE_GRID", "SAMPLE_STEPS", "SOURCE_EXTRA"}
	switch {
	case key == "NUM_THREADS" && value != "ALL_CPUS":
		t.words = append(t.words, "--threads="+value)
	case key == "INIT_DEST" && value == "NO_DATA" || slices.Contains(harmless, key):
	default:
		return fmt.Errorf("gdalwarp's -wo %s does not apply: demshep has its own rules for voids and cutlines; leave it out", setting)
	}
	return nil
}
