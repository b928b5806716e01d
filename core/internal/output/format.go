package output

import (
	"cmp"
	"math"
	"slices"
	"strings"

	"github.com/demshep/demshep/core/internal/heights"
	"github.com/demshep/demshep/core/internal/job"
	"github.com/demshep/demshep/core/internal/option"
	"github.com/demshep/demshep/core/internal/raster"
)

// usualDrivers settles extensions that several raster drivers claim, or that none does.
var usualDrivers = map[string]string{
	"": "GTiff", ".tif": "GTiff", ".tiff": "GTiff", ".asc": "AAIGrid", ".nc": "netCDF", ".img": "HFA",
	".bil": "EHdr", ".flt": "EHdr", ".grd": "GS7BG", ".xyz": "XYZ", ".gpkg": "GPKG",
}

// nanDrivers write formats whose readers take NaN for a void.
var nanDrivers = []string{"GTiff", "COG", "netCDF", "HFA", "ENVI", "Zarr"}

// nodataWithoutNaN marks voids in the other formats. It is SRTM's, and lies below all ground.
const nodataWithoutNaN float64 = -32768

// A Format is a driver that writes rasters.
type Format raster.Driver

func (f Format) isTIFF() bool { return f.Name == "GTiff" || f.Name == "COG" }

func (f Format) holds(cells raster.Type) bool {
	return len(f.Types) == 0 || slices.Contains(f.Types, cells.String())
}

// ChooseFormat goes by the name that the user gave, or else by the path's extension.
func ChooseFormat(host raster.Host, path, format string) (Format, error) {
	name := cmp.Or(format, usualDrivers[endingOf(path)])
	if strings.EqualFold(name, "GTiff") {
		return Format{Name: "GTiff"}, nil
	}
	drivers, err := host.Drivers()
	if err != nil {
		return Format{}, err
	}
	driver, found := findDriver(drivers, name, path)
	switch {
	case !found && format != "":
		return Format{}, job.Errorf(job.CodeUsage, "--format %q is not a format that this GDAL has; gdalinfo lists "+
			"them, and GTiff, COG, AAIGrid and netCDF are usual", format)
	case !found:
		return Format{}, job.Errorf(job.CodeUsage, "the extension of %s names no format that GDAL writes; use one "+
			"such as .tif, or give --format", path)
	case !driver.Writes || driver.Name == "VRT" || driver.Name == "MEM":
		return Format{}, job.Errorf(job.CodeUsage, "the format %s cannot hold the cells of %s; write a GeoTIFF "+
			"(.tif), or name another with --format", driver.Name, path)
	}
	return Format(driver), nil
}

// findDriver returns the driver of a name, or without one the first that writes files with the path's extension.
func findDriver(drivers []raster.Driver, name, path string) (raster.Driver, bool) {
	extension := strings.TrimPrefix(endingOf(path), ".")
	for _, driver := range drivers {
		if name != "" && strings.EqualFold(driver.Name, name) {
			return driver, true
		}
		if name == "" && driver.Writes && slices.Contains(driver.Extensions, extension) {
			return driver, true
		}
	}
	return raster.Driver{}, false
}

// Adapt fits the defaults among the options to what a format can store.
func (f Format) Adapt(info raster.Info, o option.Settings) (option.Settings, error) {
	cells := CellType(info.Type, o)
	wantsHalfFloats := f.isTIFF() && cells == raster.Float64 && creation(o.Creation).value("NBITS") == "16"
	if o.CellType == 0 && (wantsHalfFloats || !f.holds(cells)) && f.holds(raster.Float32) {
		cells = raster.Float32
		o.CellType = cells
	}
	if !f.holds(cells) {
		return o, job.Errorf(job.CodeUsage, "the format %s cannot store %s; choose a --type from %s, or another format",
			f.Name, cells, strings.Join(f.Types, ", "))
	}
	nodata, err := Nodata(heights.Settled(info, o), o, cells)
	if err != nil || o.NoDstNodata {
		return o, err
	}
	if narrow, isNarrow := narrowingOf(f, o.Creation, cells); isNarrow {
		nodata, err = narrow.nodata(nodata, o.DstNodata != nil)
		o.DstNodata = &nodata
		return o, err
	}
	if o.DstNodata == nil && math.IsNaN(nodata) && !slices.Contains(nanDrivers, f.Name) {
		o.DstNodata = new(nodataWithoutNaN)
	}
	return o, nil
}
