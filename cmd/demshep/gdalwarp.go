package main

import (
	"fmt"
	"slices"
	"strings"
)

// gdalwarpFlags are gdalwarp's flags that mean one of demshep's.
var gdalwarpFlags = map[string]struct {
	name    string
	values  int
	northUp bool // gdalwarp's grids always are
}{
	"-tr": {"resolution", 2, true}, "-ts": {"size", 2, true}, "-te": {"bbox", 4, true},
	"-tap": {"target-aligned-pixels", 0, true}, "-t_srs": {"dst-crs", 1, true},
	"-ot": {"type", 1, false}, "-of": {"format", 1, false}, "-co": {"co", 1, false},
	"-srcnodata": {"src-nodata", 1, false}, "-dstnodata": {"dst-nodata", 1, false}, "-overwrite": {"overwrite", 0, false},
}

// gdalwarpAdvice answers gdalwarp's other common flags.
var gdalwarpAdvice = map[string]string{
	"-r":       "demshep has its own interpolation; leave it out, or see --method",
	"-multi":   "demshep uses every core already; leave it out, or see --threads",
	"-wo":      "demshep has no warp options; leave it out, or see --threads",
	"-wm":      "demshep needs no memory setting; leave it out",
	"-s_srs":   "assign the CRS first, with gdal_translate -of VRT -a_srs",
	"-te_srs":  "give -te in the output's CRS",
	"-cutline": "clip the result with gdalwarp afterwards",
}

// fromGDALWarp rewrites gdalwarp's spelling of flags, with one dash and values apart, into demshep's.
func fromGDALWarp(arguments []string) ([]string, error) {
	if !slices.Contains(arguments, "resample") && !slices.Contains(arguments, "derive") {
		return arguments, nil
	}
	rewritten := []string{}
	for i := 0; i < len(arguments); i++ {
		word := arguments[i]
		flag, known := gdalwarpFlags[word]
		switch {
		case word == "--":
			return append(rewritten, arguments[i:]...), nil
		case gdalwarpAdvice[word] != "":
			return nil, fmt.Errorf("gdalwarp's %s does not apply: %s", word, gdalwarpAdvice[word])
		case !known:
			rewritten = append(rewritten, word)
			continue
		case i+flag.values >= len(arguments):
			return nil, fmt.Errorf("%s takes %d values, as in gdalwarp", word, flag.values)
		}
		values := slices.Clone(arguments[i+1 : i+1+flag.values])
		i += flag.values
		if word == "-tr" {
			values[1] = strings.TrimPrefix(values[1], "-") // gdalwarp ignores this sign
		}
		if len(values) == 0 {
			values = []string{"true"}
		}
		rewritten = append(rewritten, "--"+flag.name+"="+strings.Join(values, ","))
		if flag.northUp {
			rewritten = append(rewritten, "--north-up")
		}
	}
	return rewritten, nil
}
