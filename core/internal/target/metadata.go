package target

import (
	"maps"
	"math"
	"regexp"
	"strings"

	"github.com/demshep/demshep/core/internal/crs"
	"github.com/demshep/demshep/core/internal/datum"
	"github.com/demshep/demshep/core/internal/option"
	"github.com/demshep/demshep/core/internal/raster"
	"github.com/demshep/demshep/core/internal/terrain"
)

// Describe carries over into a layout, which has its grid, what still holds of the source's metadata.
func (c Choice) Describe(l *raster.Layout, source raster.Info, o option.Settings) {
	heights := o.Product() == option.Height
	l.Metadata = map[string]string{}
	for key, value := range source.Metadata {
		if key == "AREA_OR_POINT" || heights && !stale(key) {
			l.Metadata[key] = value
		}
	}
	l.Unit, l.Description = source.Unit, source.Description
	from := crs.Describe(source.CRS)
	to := crs.Describe(l.CRS)
	// A unit that only the source's CRS told of must now be told by the band.
	assumed := from.HeightMetres("", 0)
	if l.Unit == "" && source.CRS != "" && math.Abs(assumed/to.HeightMetres("", 0)-1) > 1e-9 {
		l.Unit = crs.UnitName(assumed)
	}
	if c.Heights != nil {
		l.Unit = crs.UnitName(c.Heights.Unit)
		l.Description = "" // It may name the old datum, or call them depths.
		maps.DeleteFunc(l.Metadata, func(key, _ string) bool { return aboutHeights.MatchString(key) })
	}
	l.Undeclared = o.NoDstNodata
	l.Epoch = epochIn(l.CRS, source, o)
	if !heights {
		l.Unit = terrain.Unit(o)
		l.Description = string(o.Product())
	}
}

// aboutHeights finds the keys that tell what the heights were measured from, in which unit, or which way.
var aboutHeights = regexp.MustCompile(`(?i)vert|geoid|^(units|positive|standard_name|long_name)$`)

// epochIn returns the epoch of the target's coordinates, or 0 if they have none.
func epochIn(system string, source raster.Info, o option.Settings) float64 {
	if o.LikeEpoch == 0 && (system == source.CRS || crs.Describe(system).Dynamic) {
		return source.Epoch
	}
	return o.LikeEpoch
}

// stale finds the keys that tell of the old packing and range. Those with "#" belong to netCDF variables.
// A GeoPackage's IDENTIFIER names its table, and two tables may not share one.
func stale(key string) bool {
	return key == "IDENTIFIER" || key == "ZOOM_LEVEL" || key == datum.OperationKey ||
		strings.Contains(key, "#") || strings.HasPrefix(key, "STATISTICS_") || strings.HasPrefix(key, "NETCDF_") ||
		strings.HasSuffix(key, "SAMPLEVALUE")
}
