package target

import (
	"math"
	"strings"

	"github.com/demshep/demshep/core/internal/crs"
	"github.com/demshep/demshep/core/internal/option"
	"github.com/demshep/demshep/core/internal/raster"
	"github.com/demshep/demshep/core/internal/terrain"
)

// Describe carries over into a layout, which has its grid, what still holds of the source's metadata.
func Describe(l *raster.Layout, source raster.Info, o option.Settings) {
	heights := o.Product() == option.Height
	l.Metadata = map[string]string{}
	for key, value := range source.Metadata {
		if key == "AREA_OR_POINT" || heights && !stale(key) {
			l.Metadata[key] = value
		}
	}
	l.Unit, l.Description = source.Unit, source.Description
	from, to := crs.Describe(source.CRS), crs.Describe(l.CRS)
	// A unit that only the source's CRS told of must now be told by the band.
	if assumed := from.HeightMetres("", 0); l.Unit == "" && source.CRS != "" && math.Abs(assumed/to.HeightMetres("", 0)-1) > 1e-9 {
		l.Unit = crs.UnitName(assumed)
	}
	l.Undeclared, l.Epoch = o.NoDstNodata, o.LikeEpoch
	if l.Epoch == 0 && (to.Dynamic || l.CRS == source.CRS) {
		l.Epoch = source.Epoch
	}
	if !heights {
		l.Unit, l.Description = terrain.Unit(o), string(o.Product())
	}
}

// stale finds the keys that tell of the old packing and range. Those with "#" belong to netCDF variables.
// A GeoPackage's IDENTIFIER names its table, and two tables may not share one.
func stale(key string) bool {
	return key == "IDENTIFIER" || key == "ZOOM_LEVEL" || strings.Contains(key, "#") ||
		strings.HasPrefix(key, "STATISTICS_") || strings.HasPrefix(key, "NETCDF_") || strings.HasSuffix(key, "SAMPLEVALUE")
}
