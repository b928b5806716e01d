package core

import (
	"math"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
)

// usualDrivers settles extensions that several drivers claim, or that none does.
var usualDrivers = map[string]string{
	"": "GTiff", "tif": "GTiff", "tiff": "GTiff", "asc": "AAIGrid", "nc": "netCDF", "img": "HFA",
	"bil": "EHdr", "flt": "EHdr", "grd": "GS7BG", "xyz": "XYZ", "gpkg": "GPKG",
}

// nanDrivers write formats whose readers take NaN for a void.
var nanDrivers = []string{"GTiff", "COG", "netCDF", "HFA", "ENVI", "Zarr"}

func chooseDriver(host Host, path, format string) (Driver, error) {
	extension := strings.ToLower(strings.TrimPrefix(filepath.Ext(path), "."))
	name := format
	if name == "" {
		name = usualDrivers[extension]
	}
	if strings.EqualFold(name, "GTiff") {
		return Driver{Name: "GTiff"}, nil
	}
	drivers, err := host.Drivers()
	if err != nil {
		return Driver{}, err
	}
	for _, d := range drivers {
		if name != "" && !strings.EqualFold(d.Name, name) || name == "" && !(d.Writes && slices.Contains(d.Extensions, extension)) {
			continue
		}
		if !d.Writes || d.Name == "VRT" || d.Name == "MEM" {
			return Driver{}, Errorf(CodeUsage, "the format %s cannot hold the cells of %s; write a GeoTIFF (.tif), or name another with --format", d.Name, path)
		}
		return d, nil
	}
	if format != "" {
		return Driver{}, Errorf(CodeUsage, "--format %q is not a format that this GDAL has; gdalinfo lists them, and GTiff, COG, AAIGrid and netCDF are usual", format)
	}
	return Driver{}, Errorf(CodeUsage, "the extension of %s names no format that GDAL writes; use one such as .tif, or give --format", path)
}

// suit adapts the defaults among the options to what a format can store.
func (d Driver) suit(info Info, o Options) (Options, error) {
	holds := func(t Type) bool { return len(d.Types) == 0 || slices.Contains(d.Types, t.String()) }
	cells, _ := outputType(info.Type, o)
	if o.cellType == 0 && !holds(cells) && holds(Float32) {
		o.cellType, cells = Float32, Float32
	}
	if !holds(cells) {
		return o, Errorf(CodeUsage, "the format %s cannot store %s; choose a --type from %s, or another format", d.Name, cells, strings.Join(d.Types, ", "))
	}
	nodata, err := outputNodata(info.settled(o), o, cells)
	if o.dstNodata == nil && math.IsNaN(nodata) && !slices.Contains(nanDrivers, d.Name) {
		o.dstNodata = new(float64(-32768))
	}
	return o, err
}

// checkGrid refuses a grid that GDAL would write into the wrong place.
func (d Driver) checkGrid(g Grid) error {
	turnable := []string{"GTiff", "COG", "HFA", "ENVI", "PNG", "PCIDSK"}
	if a := g.affine(); !a.upright() && !slices.Contains(turnable, d.Name) || !a.northUp() && slices.Contains([]string{"GPKG", "GS7BG", "GSBG", "GSAG", "SAGA", "EHdr"}, d.Name) {
		return Errorf(CodeUsage, "the format %s cannot store a rotated or south-up grid; add --north-up, or write a GeoTIFF", d.Name)
	}
	return nil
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
	return value != "" && value != "NONE" || slices.Contains([]string{"YES", "TRUE", "ON"}, creationValue(options, "SPARSE_OK"))
}
