package output

import (
	"cmp"
	"maps"
	"slices"
	"strings"

	"github.com/demshep/demshep/core/internal/datum"
	"github.com/demshep/demshep/core/internal/option"
	"github.com/demshep/demshep/core/internal/warpvrt"
)

// The metadata in which a raster records how it was made.
const (
	keyPrefix  = "DEMSHEP_"
	versionKey = keyPrefix + "VERSION"
	productKey = keyPrefix + "PRODUCT"
	methodKey  = keyPrefix + "METHOD"
	optionsKey = keyPrefix + "OPTIONS"

	// netCDFPrefix marks a global attribute. GDAL would give any other key a prefix of its own.
	netCDFPrefix = "NC_GLOBAL#"
)

// metadataDrivers keep metadata inside the file. For the others GDAL would write a .aux.xml file.
var metadataDrivers = []string{"GTiff", "COG", "netCDF", "HFA", "GPKG", "PCIDSK", "KEA"}

// recorded returns an item of the record in a raster's metadata.
func recorded(metadata map[string]string, key string) string {
	if value, found := metadata[key]; found {
		return value
	}
	return metadata[netCDFPrefix+key]
}

// product returns what the cells hold. Resampling a slope gives a slope.
func (r Raster) product() string {
	if r.Product != "" {
		return r.Product
	}
	inherited := recorded(r.Layout.Metadata, productKey)
	if r.Settings.Product() == option.Height && inherited != "" {
		return inherited
	}
	return string(r.Settings.Product())
}

// metadata returns the layout's metadata with the record of this job in place of that of an earlier one.
func (r Raster) metadata() map[string]string {
	metadata := map[string]string{}
	maps.Copy(metadata, r.Layout.Metadata)
	maps.DeleteFunc(metadata, func(key, _ string) bool { return strings.Contains(key, keyPrefix) })
	// These profiles of GeoTIFF exclude GDAL's own tag for metadata.
	plainTIFF := slices.Contains([]string{"BASELINE", "GEOTIFF"}, r.given().value("PROFILE"))
	if plainTIFF || !slices.Contains(metadataDrivers, r.Format.Name) {
		return metadata
	}
	prefix := ""
	if r.Format.Name == "netCDF" {
		prefix = netCDFPrefix
	}
	metadata[prefix+versionKey] = r.Version
	metadata[prefix+productKey] = r.Product
	if operation := r.Layout.Metadata[datum.OperationKey]; operation != "" {
		metadata[prefix+datum.OperationKey] = operation
	}
	if method := r.Layout.Metadata[warpvrt.MethodKey]; method != "" {
		// GDAL has done the interpolation, and this job only copies its cells.
		metadata[prefix+methodKey] = method
		return metadata
	}
	metadata[prefix+methodKey] = cmp.Or(r.Method, r.Settings.Recorded("method"))
	if flags := strings.TrimSpace(r.Settings.RecordedFlags() + " " + r.Flags); flags != "" {
		metadata[prefix+optionsKey] = flags
	}
	return metadata
}
