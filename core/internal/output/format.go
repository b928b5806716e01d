package output

import (
	"math"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/demshep/demshep/core/internal/heights"
	"github.com/demshep/demshep/core/internal/job"
	"github.com/demshep/demshep/core/internal/option"
	"github.com/demshep/demshep/core/internal/raster"
)

// usualDrivers settles extensions that several drivers claim, or that none does.
var usualDrivers = map[string]string{
	"": "GTiff", "tif": "GTiff", "tiff": "GTiff", "asc": "AAIGrid", "nc": "netCDF", "img": "HFA",
	"bil": "EHdr", "flt": "EHdr", "grd": "GS7BG", "xyz": "XYZ", "gpkg": "GPKG",
}

// nanDrivers write formats whose readers take NaN for a void.
var nanDrivers = []string{"GTiff", "COG", "netCDF", "HFA", "ENVI", "Zarr"}

// A Format is a driver that writes rasters.
type Format raster.Driver

// ChooseFormat goes by the name that the user gave, or else by the path's extension.
func ChooseFormat(host raster.Host, path, format string) (Format, error) {
	extension := strings.ToLower(strings.TrimPrefix(filepath.Ext(path), "."))
	name := format
	if name == "" {
		name = usualDrivers[extension]
	}
	if strings.EqualFold(name, "GTiff") {
		return Format{Name: "GTiff"}, nil
	}
	drivers, err := host.Drivers()
	if err != nil {
		return Format{}, err
	}
	for _, d := range drivers {
		if name != "" && !strings.EqualFold(d.Name, name) || name == "" && !(d.Writes && slices.Contains(d.Extensions, extension)) {
			continue
		}
		if !d.Writes || d.Name == "VRT" || d.Name == "MEM" {
			return Format{}, job.Errorf(job.CodeUsage, "the format %s cannot hold the cells of %s; write a GeoTIFF (.tif), or name another with --format", d.Name, path)
		}
		return Format(d), nil
	}
	if format != "" {
		return Format{}, job.Errorf(job.CodeUsage, "--format %q is not a format that this GDAL has; gdalinfo lists them, and GTiff, COG, AAIGrid and netCDF are usual", format)
	}
	return Format{}, job.Errorf(job.CodeUsage, "the extension of %s names no format that GDAL writes; use one such as .tif, or give --format", path)
}

// Adapt fits the defaults among the options to what a format can store.
func (d Format) Adapt(info raster.Info, o option.Settings) (option.Settings, error) {
	holds := func(t raster.Type) bool { return len(d.Types) == 0 || slices.Contains(d.Types, t.String()) }
	cells, _ := Types(info.Type, o)
	if o.CellType == 0 && !holds(cells) && holds(raster.Float32) {
		o.CellType, cells = raster.Float32, raster.Float32
	}
	if !holds(cells) {
		return o, job.Errorf(job.CodeUsage, "the format %s cannot store %s; choose a --type from %s, or another format", d.Name, cells, strings.Join(d.Types, ", "))
	}
	nodata, err := Nodata(heights.Settled(info, o), o, cells)
	if o.DstNodata == nil && !o.NoDstNodata && math.IsNaN(nodata) && !slices.Contains(nanDrivers, d.Name) {
		o.DstNodata = new(float64(-32768))
	}
	return o, err
}

func creationValue(options []string, key string) (value string) {
	for _, option := range options {
		if k, v, _ := strings.Cut(option, "="); strings.EqualFold(k, key) {
			value = strings.ToUpper(v)
		}
	}
	return value
}

// geoTIFFOptions adds demshep's defaults to the user's creation options.
func geoTIFFOptions(given []string, threads int) []string {
	options := slices.Clone(given)
	defaults := [][2]string{{"TILED", "YES"}, {"BIGTIFF", "IF_SAFER"}}
	if creationValue(given, "SPARSE_OK") == "" {
		// Every block still gets written, but a file that is given up is not first filled to its end.
		options = append(options, "SPARSE_OK=YES", "@WRITE_EMPTY_TILES_SYNCHRONOUSLY=YES")
	}
	if compressed(given) {
		defaults = append(defaults, [2]string{"NUM_THREADS", strconv.Itoa(threads)})
	}
	for _, d := range defaults {
		if creationValue(given, d[0]) == "" {
			options = append(options, d[0]+"="+d[1])
		}
	}
	return options
}

func compressed(options []string) bool {
	value := creationValue(options, "COMPRESS")
	return value != "" && value != "NONE" || switchedOn(options, "SPARSE_OK")
}

func switchedOn(options []string, key string) bool {
	return !slices.Contains([]string{"", "NO", "FALSE", "OFF", "0"}, creationValue(options, key))
}
