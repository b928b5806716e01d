package output

import (
	"slices"
	"strconv"
	"strings"

	"github.com/demshep/demshep/core/internal/option"
	"github.com/demshep/demshep/core/internal/raster"
)

// creation is a list of GDAL's creation options, each as KEY=VALUE.
type creation []string

// given returns the creation options that the user gave.
func (r Raster) given() creation { return r.Settings.Creation }

// value returns the last value of a key in upper case, or "" if the key is not there.
func (c creation) value(key string) string {
	for _, pair := range slices.Backward(c) {
		if name, value, _ := strings.Cut(pair, "="); strings.EqualFold(name, key) {
			return strings.ToUpper(value)
		}
	}
	return ""
}

func (c creation) switchedOn(key string) bool {
	return !slices.Contains([]string{"", "NO", "FALSE", "OFF", "0"}, c.value(key))
}

// withDefault returns the options with one more, unless they have its key.
func (c creation) withDefault(key, value string) creation {
	if c.value(key) != "" {
		return c
	}
	return append(slices.Clip(c), key+"="+value)
}

// shrinks tells whether a GeoTIFF may take less room than its cells.
func (c creation) shrinks() bool {
	method := c.value("COMPRESS")
	return method != "" && method != "NONE" || c.switchedOn("SPARSE_OK")
}

// These creation options of a GeoTIFF or COG change only how it is laid out, and these methods lose nothing.
var (
	layoutKeys = []string{
		"TILED", "BLOCKXSIZE", "BLOCKYSIZE", "BLOCKSIZE", "BIGTIFF", "NUM_THREADS", "SPARSE_OK", "INTERLEAVE",
		"COMPRESS", "PREDICTOR", "LEVEL", "ZLEVEL", "ZSTD_LEVEL", "OVERVIEWS", "OVERVIEW_RESAMPLING", "RESAMPLING",
	}
	losslessMethods = []string{"", "NONE", "LZW", "DEFLATE", "ZSTD", "LZMA", "PACKBITS"}
)

// mayAlterCells tells whether a GeoTIFF or COG might come out with other cells than it was given, or fewer files.
func (c creation) mayAlterCells() bool {
	for _, pair := range c {
		key, _, _ := strings.Cut(pair, "=")
		if !slices.Contains(layoutKeys, strings.ToUpper(key)) {
			return true
		}
	}
	return !slices.Contains(losslessMethods, c.value("COMPRESS"))
}

// forGeoTIFF adds demshep's defaults.
func (c creation) forGeoTIFF(threads int) creation {
	if c.shrinks() {
		c = c.withDefault("NUM_THREADS", strconv.Itoa(threads))
	}
	if c.value("SPARSE_OK") == "" {
		// Every block still gets written, but a file that is given up is not first filled to its end.
		c = append(slices.Clip(c), "SPARSE_OK=YES", "@WRITE_EMPTY_TILES_SYNCHRONOUSLY=YES")
	}
	return c.withDefault("TILED", "YES").withDefault("BIGTIFF", "IF_SAFER")
}

// The significant digits from which every value of a float type is read back exactly. GDAL's default is 20.
const (
	float32Digits = 9
	float64Digits = 17
)

// copyOptions returns the user's creation options with demshep's defaults for the format.
func (r Raster) copyOptions() creation {
	options := r.given()
	switch r.Format.Name {
	case "GTiff":
		return options.forGeoTIFF(r.Settings.Threads())
	case "COG":
		if method := r.overviewMethod(); method != "" && options.value("RESAMPLING") == "" {
			options = options.withDefault("OVERVIEW_RESAMPLING", method)
		}
		return options.withDefault("NUM_THREADS", strconv.Itoa(r.Settings.Threads()))
	case "AAIGrid":
		if raster.IsInteger(r.Layout.Type) || options.value("DECIMAL_PRECISION") != "" {
			return options
		}
		digits := float32Digits
		if r.Layout.Type == raster.Float64 {
			digits = float64Digits
		}
		return options.withDefault("SIGNIFICANT_DIGITS", strconv.Itoa(digits))
	}
	return options
}

// overviewMethod returns how a COG's overviews are made, or "" for GDAL's cubic convolution.
func (r Raster) overviewMethod() string {
	switch product := option.Product(r.Product); {
	case product == option.Height && !r.Settings.NoOvershoot:
		return ""
	case product == option.Aspect || option.CheckProducts([]option.Product{product}) != nil:
		// A mean of 359° and 1° would face south. What is no product of the surface holds classes.
		return "NEAREST"
	}
	return "AVERAGE" // cubic overshoots, and would make slopes negative and a hillshade's shadows void
}
